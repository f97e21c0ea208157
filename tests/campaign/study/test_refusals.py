import math

import pytest

from campaign import InputError, load_study
from solvers import ModelWarning
from tests.campaign.study.studies import CLIMATE, FROM_MOORDYN, moored, normal, write_study

HYDRO = "floater.hydrodynamics"
TABLE = {"directions": [0, 90, 180], "loads": [[1, 0, 0], [0, 1, 0], [-1, 0, 0]]}
TWO_NORMALS = {"site.depth": normal(200, 2), "sea_state.hs": normal(6, 1)}


def pair(first, second, coefficient):
    return {"between": [first, second], "coefficient": coefficient}


REFUSED = [
    ({"site.dept": 3}, "unknown key site.dept. Did you mean 'depth'"),
    ({"lines.leg.sections.2.lenght": 3}, "lines.leg.sections.2.lenght. Did you mean 'length'"),
    ({"method.sample": 3}, "unknown key method.sample. Did you mean 'samples'"),
    ({"site.duration": 3}, r"belong under \[simulation\]"),
    ({"method.name": "subsit"}, "method.name cannot be 'subsit'. Did you mean 'subset'"),
    ({"floater.mass": None}, "floater.mass is missing"),
    ({"floater.mass": math.nan}, "floater.mass must be a finite number"),
    ({"floater.mass": math.inf}, "floater.mass must be a finite number"),
    ({"floater.mass": 43_400}, "not tonnes"),
    ({"floater.mass": True}, "floater.mass must be a number"),
    ({"site.depth": "200 m"}, "site.depth must be a number, without quotes or units"),
    ({"site.depth": -200}, "site.depth must be above 0"),
    ({"site.depth": None}, "site.depth is missing"),
    ({"floater.centre_of_gravity": [0, 0]}, "centre_of_gravity has too few values"),
    ({"floater.linear_damping": [1, 2, 3]}, "give 6 numbers"),
    ({"floater.inertia": [1, 2, 3]}, "only one of inertia and radii_of_gyration"),
    ({"simulation.duration": 1e9}, "at most 86,400"),
    ({"format": 2}, "Upgrade moorcast"),
    ({"sea_state": None}, r"add \[climate\]"),
    ({"climate.file": "x.toml"}, "not both"),
    ({"sea_state.tz": 8}, "only one of tp and tz"),
    ({"sea_state.waves_from": None}, "hs needs waves_from"),
    ({"sea_state.hs": 11, "sea_state.tp": 6}, "swapped"),
    ({"current": {"speed": 1}}, "one of towards, relative_direction"),
    ({"line_types.chain.size": 160}, "in metres; 160 mm is 0.16"),
    ({"line_types.chain.material": "studles chain"}, "Did you mean 'studless-chain'"),
    ({"line_types.chain.grade": None}, "line_types.chain: studless-chain needs a grade"),
    ({"line_types.chain.breaking_strength": 22_000}, "not kN"),
    ({"line_types.chain": {"diameter": 0.16, "mass": 512, "stiffness": 2e9}}, "volume-equivalent"),
    ({"line_types.chain": {"diameter": 0.3}}, "needs mass, stiffness"),
    ({"lines.leg.sections.1.type": "chian"}, "Did you mean 'chain'"),
    ({"lines.leg.anchor": [840, 0, -260]}, "below the seabed"),
    ({"lines.leg.anchor": [840, 0, 200]}, "z is upwards"),
    ({"junctions.j.position": [0, 0, -50]}, "on no line"),
    ({"damage.absent": "leg4"}, "no line is named 'leg4'"),
    ({"damage.absent": "leg1", "response.line": "leg1"}, "is absent"),
    ({"damage.break_times.leg1": 700}, "after simulation.duration"),
    ({f"{HYDRO}.extend_headings": None}, "extend_headings: the wave excitation has no heading between 45"),
    ({f"{HYDRO}.hst_includes_weight": None}, "add hst_includes_weight"),
    ({f"{HYDRO}.wamit": "nowhere/hull"}, "hull.1 does not exist"),
    (FROM_MOORDYN | {"mooring.file": "line.dat"}, "Did you mean 'lines.dat'"),
    (FROM_MOORDYN | {"line_types.chains.mass": 3}, "Did you mean 'chain'"),
    ({"floater.wind": None, "sea_state.wind_speed": 20}, "nothing for it to act on"),
    (CLIMATE | {"floater.wind": None}, "has wind"),
    (CLIMATE | {"floater.current": None}, "has a current"),
    ({"floater.wind.centre": None}, "area needs centre"),
    ({"floater.wind": TABLE}, "mirror = true"),
    ({"floater.wind": TABLE | {"directions": [180, 270, 0], "mirror": True}}, "against the flow"),
    ({"site.depth": normal(200, -1)}, "site.depth: .*deviation"),
    ({"site.depth": {"mean": 200, "cov": 0.1}}, "site.depth: distribution is missing"),
    ({"site.depth": normal(200, 1) | {"sigma": 1}}, "unknown key sigma"),
    ({"site.depth": {"distribution": "scipy.describe"}}, "no continuous distribution"),
    ({"site.depth": {"distribution": "scipy.cauchy"}}, "mean"),
    ({"simulation.duration": normal(600, 1)}, "cannot be a distribution"),
    (TWO_NORMALS | {"correlations": [pair("site.depth", "sea_state.h", 0.5)]}, "Did you mean 'sea_state.hs'"),
    (TWO_NORMALS | {"correlations": [pair("site.depth", "sea_state.hs", 1.2)]}, "must be below 1"),
    (
        TWO_NORMALS
        | {
            "sea_state.tp": normal(11, 1),
            "correlations": [
                pair("site.depth", "sea_state.hs", 0.9),
                pair("site.depth", "sea_state.tp", 0.9),
                pair("sea_state.hs", "sea_state.tp", -0.9),
            ],
        },
        "correlations: ",
    ),
    ({"response.function": "model.py:run"}, "remove floater and line_types and lines"),
    ({"response.normals": 3}, "no effect without a function"),
]


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
@pytest.mark.parametrize(("changes", "message"), REFUSED)
def test_a_fault_is_named_with_its_file_and_cure(tmp_path, changes, message):
    with pytest.raises(InputError, match=message) as refusal:
        moored(tmp_path, changes)
    assert str(refusal.value).startswith(str(tmp_path / "study.toml"))


def test_a_floater_without_drift_loads_runs_only_when_the_study_accepts_that(tmp_path):
    for name, data in moored(tmp_path).files.items():
        if not name.endswith(".8"):
            (tmp_path / name.rpartition("/")[2]).write_bytes(data)
    with pytest.raises(InputError, match="no mean drift loads"):
        moored(tmp_path, {f"{HYDRO}.wamit": "semi"})
    with pytest.warns(ModelWarning, match="leaves out wave drift"):
        moored(tmp_path, {f"{HYDRO}.wamit": "semi", f"{HYDRO}.slow_drift": "none"})


def test_an_unused_line_type_is_pointed_out(tmp_path):
    with pytest.warns(ModelWarning, match="line_types.rope is used by no line"):
        moored(tmp_path, {"line_types.rope": {"material": "polyester", "size": 0.2}})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"[site]\ndepth = 200,5\n", "line 2"),
        (b"PK\x03\x04" + bytes(40), "not text"),
        (b"#" * 1_000_001, "over 1 MB"),
        (b"a = " + b"[" * 50 + b"]" * 50, "nests"),
        (b"[parts.pump]\nmttf = 3\n", "moorcast system"),
    ],
    ids=["empty", "decimal comma", "workbook", "huge", "nested", "system"],
)
def test_a_file_that_is_no_study_is_named_as_such(tmp_path, content, message):
    (tmp_path / "study.toml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_study(tmp_path)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("method.samples", "key=value"),
        ("site.depth.x=1", "single value"),
        ("lines.leg.sections.0.length=1", "1 to 2"),
    ],
)
def test_a_malformed_override_is_refused(tmp_path, override, message):
    with pytest.raises(InputError, match=message):
        load_study(write_study(tmp_path), [override])


def test_a_misspelt_example_is_offered():
    with pytest.raises(InputError, match="Did you mean 'gulf-subset'"):
        load_study("gulf_subset")
