import math
import shutil
import tomllib

import numpy as np
import pytest

from campaign import InputError, import_openfast, load_study, simulate
from campaign.openfast.masses import elastodyn_parts
from campaign.openfast.model import read_model
from tests.campaign.cli.commands import moorcast
from tests.campaign.openfast.models import FILES, write_model

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

BALLAST = 1025 * math.pi * 5**2 * 4


def imported(folder, *edits, **options):
    result = import_openfast(write_model(folder / "model", *edits, **options), folder / "out")
    return result, tomllib.loads(result.study.read_text("utf-8"))


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("openfast")
    found = imported(folder)
    shutil.rmtree(folder / "model")
    return found


def test_mass_and_inertia_are_those_of_rods_and_points(plain):
    floater, blades = plain[1]["floater"], 3 * 400 * (82**3 - 2**3) / 3
    # Mass, x, z and own inertia in pitch: platform, tower, nacelle, hub with blades, and ballast.
    parts = [
        (42e6, 0, -15, 3.5e10),
        (6e5, 0, 68, 6e5 * 100**2 / 12),
        (3e5, 2, 118, 0),
        (5e4 + 3 * 400 * 80, -8, 120, blades / 2),
        (BALLAST, 0, -23, BALLAST * (5**2 / 4 + 4**2 / 12)),
    ]
    mass, x, z, own = np.array(parts).T
    centre = np.array([mass @ x, 0, mass @ z]) / mass.sum()
    assert floater["mass"] == pytest.approx(mass.sum(), rel=1e-7)
    assert floater["centre_of_gravity"] == pytest.approx(centre, abs=1e-5)
    x, z = x - centre[0], z - centre[2]
    assert floater["inertia"][1][1] == pytest.approx(own.sum() + mass @ (x**2 + z**2), rel=1e-5)
    assert floater["inertia"][0][2] == pytest.approx(-mass @ (x * z), rel=1e-5)
    own_yaw = 4.6e10 + 4e6 - 3e5 * 2**2 + blades / 2 + BALLAST * 5**2 / 2
    assert floater["inertia"][2][2] == pytest.approx(own_yaw + mass @ x**2, rel=1e-6)


def test_a_tilted_and_coned_rotor_leans_upwind(tmp_path):
    cones = [text for n in "123" for text in (f"0  PreCone({n})", f"-30  PreCone({n})")]
    model = read_model(
        write_model(tmp_path, "0  ShftTilt", "-30  ShftTilt", "50000.0  HubMass", "0  HubMass", *cones)
    )
    reach = 8 + 42 / 2
    expected = [-reach * math.sqrt(3) / 2, 0, 120 + reach / 2]
    assert elastodyn_parts(model.elastodyn)["rotor"].centre == pytest.approx(expected)


def test_members_and_their_end_faces_have_hydrodyns_drag(plain):
    floater = plain[1]["floater"]
    assert floater["members"] == {
        "member1": {"a": [0, 0, -25], "b": [0, 0, -15], "diameter": 10.2, "drag_coefficient": 0.6},
        "member2": {"a": [0, 0, -15], "b": [0, 0, 10], "diameter": 6, "drag_coefficient": 0.9},
    }
    areas = {name: plate["area"] * plate["drag_coefficient"] for name, plate in floater["plates"].items()}
    assert areas == pytest.approx(
        {"joint1": 0.6 * math.pi * 10.2**2, "joint2": 0.6 * math.pi * (10.2**2 - 36)}
    )
    assert (floater["extra_stiffness"][5][5], floater["quadratic_damping"][2][2]) == (1e8, 4e6)


def test_the_controller_is_referred_to_the_rotors_shaft(plain):
    turbine = plain[1]["turbine"]
    control = turbine["control"]
    assert (turbine["state"], turbine["hub_height"], turbine["rotor_diameter"]) == ("auto", 120, 164)
    assert (control["rated_speed"], control["efficiency"]) == pytest.approx((30 / math.pi, 0.95 * 0.98))
    assert control["proportional_gains"] == [1, 0.5, 0.25]
    assert (control["gain_pitches"][2], control["floating_feedback"]) == pytest.approx((22.918312, 9))
    assert turbine["tower"] == {"heights": [18, 118], "diameters": [8, 5], "drag_coefficient": 0.7}
    assert [text for text in plain[0].left_out if "individual pitch" in text]


def test_the_weather_travels_as_in_the_model(plain):
    study = plain[1]
    sea, current = study["sea_state"], study["current"]
    # OpenFAST turns waves anticlockwise from x, and wind clockwise. x points east.
    assert (sea["waves_from"], sea["wind_from"], current["towards"]) == (240, 290, 60)
    assert sea["wind_speed"] * 12 ** study["turbine"]["shear_exponent"] == pytest.approx(12, rel=1e-4)
    assert sea["gamma"] == pytest.approx(math.exp(5.75 - 1.15 * 4.5), rel=1e-4)
    assert current["speed"] * np.interp(100, current["depths"], current["shares"]) == pytest.approx(
        0.4 * 0.5 ** (1 / 7), rel=1e-3
    )
    assert study["site"] | {"x_bearing": 90} == study["site"]
    assert (current["speed"], study["site"]["gravity"], study["site"]["air_density"]) == (0.6, 9.81, 1.2)


def test_the_study_runs_without_the_model_and_says_what_it_lacks(plain):
    result = plain[0]
    study = load_study(result.study, {"simulation.duration": 30, "simulation.transient": 30})
    assert simulate(study).outcome.mean_tension.argmax() == 1
    comments = " ".join(line.lstrip("#- ") for line in result.study.read_text("utf-8").splitlines())
    assert all(text in comments for text in (*result.to_give, *result.left_out))
    assert "strength of each line type (chain)" in result.to_give[0]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.upper().replace("  ", "\t").replace("E+", "D+").encode("utf-8-sig"),
        lambda text: text.replace("  - what", " ! a note - ").replace("\n-", "\n\n! 5 Gravity\n-").encode(),
    ],
)
def test_however_the_files_were_saved(tmp_path, plain, save):
    assert imported(tmp_path, save=save)[1] == plain[1]


def test_the_layout_of_fast_v8_gives_the_same_study(tmp_path, plain):
    sea = (
        FILES["sea.dat"]
        .replace('"default"  WtrDens', "1025  WtrDens")
        .replace('"default"  WtrDpth', "200  WtrDpth")
    )
    edits = (
        *("1  CompSeaSt", "", "9.81  Gravity", "", "1025  WtrDens", "", "200  WtrDpth", ""),
        *("3  NumBl", "9.81  Gravity\n3  NumBl", "BldFile(2)", "BldFile2"),
        *("0  AddF0  - a preload\n0\n0\n0\n0\n0\n", "0 0 0 0 0 0  AddF0\n" + sea.split("\n", 2)[2]),
    )
    assert imported(tmp_path, *edits)[1] == plain[1]


def test_without_a_rotor_table_the_turbine_is_parked_and_that_is_said(tmp_path):
    result, study = imported(tmp_path, '"rotor.txt"', '"gone.txt"')
    assert study["turbine"]["state"] == "parked"
    assert [text for text in result.to_give if "PARKED" in text]


def test_a_stiffness_that_stands_for_the_ballast_is_not_counted_twice(tmp_path):
    spring = f"{BALLAST * 9.81 * 23:g}"
    old = "0 0 0 0 0 0\n0 0 0 0 0 0\n0 0 0 0 0 1e+08"
    result, study = imported(tmp_path, old, f"0 0 0 {spring} 0 0\n0 0 0 0 {spring} 0\n0 0 0 0 0 1e+08")
    assert np.diag(study["floater"]["extra_stiffness"]).tolist() == [0, 0, 0, 0, 0, 1e8]
    assert [text for text in result.left_out if "AddCLin" in text]


def test_a_member_outside_the_panel_model_and_a_preload_add_buoyancy(tmp_path):
    result, study = imported(
        tmp_path, "2 2 3 2 2 3 TRUE", "2 2 3 2 2 3 False", "preload\n0\n0", "preload\n0\n-1005525"
    )
    assert study["floater"]["displacement"] == pytest.approx(43000 + math.pi * 3**2 * 15 - 100)
    assert [text for text in result.left_out if "added mass" in text]


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (
            ("1  PotMod", "0  PotMod"),
            "hydro.dat, line 3: PotMod is 0, so the model has no potential-flow files",
        ),
        (("1  PotMod", "1  PotMod\n2  NBody"), "several potential-flow bodies"),
        (("43000  PtfmVol0", "2000  PtfmVol0", "1 TRUE", "1 FALSE"), "make up 29% of the displacement"),
        (("3  CompMooring", "2  CompMooring"), "name it with --mooring"),
        (("0  CompSub", "1  CompSub", "42000000.0  PtfmMass", "0  PtfmMass"), "SubDyn's mass is not read"),
        (('"tower.dat"', '"mast.dat"'), "TwrFile names 'mast.dat', which does not exist"),
        (("Panels/Semi", "Panels/Spar"), "no file 'Spar.1'"),
        (("300000.0  NacMass", ""), "ElastoDyn.dat has no NacMass"),
        (("300000.0  NacMass", "300000,5  NacMass"), "NacMass has a comma"),
        (("1 3000\n", ""), "tower.dat, line 6: the table needs 2 rows"),
        (("2 2 3 2 2 3", "2 2 9 2 2 3"), "MJointID2 is 9"),
        (("0 0 0 0 0 1e+08\n", "0 0 0 0 1e+08\n"), "AddCLin needs 36 numbers"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(tmp_path, edits, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, *edits)
    assert not (tmp_path / "out").exists()


def test_the_command_lists_what_is_missing_and_never_overwrites(tmp_path):
    model, out = write_model(tmp_path / "model", "3  CompMooring", "4  CompMooring"), tmp_path / "out"
    words = ("import", "openfast", model, "--out", out, "--mooring", model.with_name("lines.dat"))
    first = moorcast(*words)
    assert first.code == 0
    assert "You must still give" in first.out and "Left out" in first.out
    again = moorcast(*words, "--json")
    assert again.code == 2
    assert "exists already" in again.err
