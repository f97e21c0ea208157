"""Hull files that are easily misread: each is named, and gives the clean files' result once it is cured.

`data` holds Capytaine's results for a barge and a buoy. Tensions (kN) are those of the clean files.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from campaign import InputError, load_study, simulate
from campaign.examples import ROOT
from solvers import read_wamit
from tests.campaign.study.studies import write_study

DATA = Path(__file__).with_name("data")
SOURCE = "floater.hydrodynamics"

BARGE = {
    "site": {"depth": 100, "gravity": 9.81},
    "sea_state": {"height": 4.0, "period": 9.0, "waves_from": 270},
    "floater": {
        "mass": 2.952e6,
        "centre_of_gravity": [0, 0, -3],
        "radii_of_gyration": [6, 9, 10],
        "quadratic_damping": [1e5, 1e5, 3e5, 1e8, 1e9, 1e9],
        "hydrodynamics": {"slow_drift": "none", "extend_headings": ["mirror-xz", "mirror-yz"]},
    },
    "line_types": {"chain": {"material": "studless-chain", "grade": "R3", "size": 0.08}},
    "lines": {"leg": {"angles": [0, 90, 180, 270], "anchor": [410, 0], "fairlead": [8, 0, -5]}},
    "simulation": {"duration": 90, "transient": 300, "wave_band": [0.15, 1.5]},
}
BUOY = {
    "site": {"depth": 60, "gravity": 9.81},
    "sea_state": {"hs": 2.0, "tp": 6.0, "waves_from": 270},
    "floater": {
        "mass": 25.1e3,
        "centre_of_gravity": [0, 0, -1.2],
        "radii_of_gyration": [1.2, 1.2, 1.4],
        "quadratic_damping": [4e3, 4e3, 1e4, 1e5, 1e5, 1e4],
        "hydrodynamics": {"hst_includes_weight": True, "extend_headings": "axisymmetric"},
    },
    "line_types": {"chain": {"material": "studless-chain", "grade": "R3", "size": 0.02}},
    "lines": {"leg": {"angles": [0, 120, 240], "anchor": [-200, 0], "fairlead": [-2, 0, -1]}},
    "simulation": {"duration": 300, "transient": 100},
}

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def chain(length):
    return {"lines.leg.sections": [{"type": "chain", "length": length, "segments": 12}]}


def barge(folder, path, changes=None, **keys):
    keys |= {"capytaine": str(path)} if path.suffix else {"wamit": str(path), "hst_includes_weight": True}
    source = {f"{SOURCE}.{key}": value for key, value in keys.items()}
    return load_study(write_study(folder, chain(425) | source | (changes or {}), BARGE))


def alarms(study):
    return [text for text in study.warnings if "slow_drift" not in text]


def leg1(study):
    return simulate(study).outcome.max_tension[0] / 1e3


def rewritten(folder, change):
    """The clean barge's WAMIT files, after `change(extension, rows)` has changed their rows in place."""
    for extension in ("1", "3", "hst"):
        lines = (DATA / f"origin.{extension}").read_text("utf-8").splitlines()
        # The rows of the two limits of added mass have no damping.
        rows = np.loadtxt([line + " 0" * (extension == "1" and len(line.split()) == 4) for line in lines])
        change(extension, rows)
        np.savetxt(folder / f"hull.{extension}", rows, "%.7g")
    return folder / "hull"


def test_a_run_for_deep_water_is_refused_in_12_m(tmp_path):
    shallow = chain(403) | {"site.depth": 12}
    with pytest.raises(InputError, match=r"computed for deep water, but the site's depth is 12 m"):
        barge(tmp_path, DATA / "origin.nc", shallow)
    study = barge(tmp_path, DATA / "depth12.nc", shallow)
    assert alarms(study) == []
    assert simulate(study).outcome.max_tension.max() == pytest.approx(3698e3, rel=0.02)


def test_a_run_for_fresh_water_is_named_and_scaled(tmp_path):
    fresh = xr.load_dataset(DATA / "origin.nc")
    for name in fresh.data_vars:
        if any(word in name for word in ("mass", "damping", "force", "stiffness", "inertia")):
            fresh[name] = fresh[name] / (1 if name == "center_of_mass" else 1.025)
    fresh.assign_coords(rho=1000.0).to_netcdf(tmp_path / "fresh.nc")
    study, clean = barge(tmp_path, tmp_path / "fresh.nc"), barge(tmp_path, DATA / "origin.nc")
    [alarm] = alarms(study)
    assert "1000 kg/m3" in alarm and "site.water_density" in alarm
    assert study.hydrodynamics.excitation.values == pytest.approx(clean.hydrodynamics.excitation.values)
    assert study.hydrodynamics.hydrostatics == pytest.approx(clean.hydrodynamics.hydrostatics, abs=1)


def test_moments_about_the_centre_of_gravity(tmp_path):
    [alarm] = alarms(barge(tmp_path, DATA / "cog"))
    assert "[0, 0, -3]: set rotation_centre" in alarm
    study = barge(tmp_path, DATA / "cog", rotation_centre=[0, 0, -3])
    assert alarms(study) == []
    assert abs(simulate(study).series.motion[:, 4]).max() == pytest.approx(5.97, rel=0.02)


def test_the_other_time_convention(tmp_path):
    def conjugate(extension, rows):
        if extension == "3":
            rows[:, [4, 6]] *= -1

    files = rewritten(tmp_path, conjugate)
    with pytest.raises(InputError, match=r'set time_convention = "exp\(-iwt\)"'):
        barge(tmp_path, files)
    assert leg1(barge(tmp_path, files, time_convention="exp(-iwt)")) == pytest.approx(598, rel=0.02)


def test_a_length_scale_that_was_forgotten(tmp_path):
    def by_ten_metres(extension, rows):
        modes, values, power = {"1": ([1, 2], [3, 4], 3), "3": ([2], [3, 5, 6], 2), "hst": ([0, 1], [2], 2)}[
            extension
        ]
        rows[:, values] /= 10.0 ** (power + (rows[:, modes] > 3).sum(axis=1, keepdims=True))

    files = rewritten(tmp_path, by_ten_metres)
    with pytest.raises(InputError, match=r"length_scale is 1, but .* about 10 m"):
        barge(tmp_path, files)
    heave = simulate(barge(tmp_path, files, length_scale=10)).series.motion[:, 2]
    assert abs(heave).max() == pytest.approx(2.155, rel=0.02)


def test_frequencies_in_the_first_column(tmp_path):
    path = write_study(tmp_path, chain(218) | {f"{SOURCE}.wamit": str(DATA / "buoyw")}, BUOY)
    with pytest.raises(InputError, match='Set first_column = "frequency"'):
        load_study(path)
    cured = load_study(path, {f"{SOURCE}.first_column": "frequency"})
    # These figures are of a mass matrix that does not tilt. The buoy tilts by 9 degrees, and then by 17.
    assert leg1(cured.changed({"sea_state.hs": 1.0})) == pytest.approx(16.16, rel=0.01)
    assert leg1(cured) == pytest.approx(27.9, rel=0.06)


def test_the_haskind_file_serves_if_there_is_no_other(tmp_path):
    for old, new in (("1", "1"), ("3", "2"), ("hst", "hst")):
        shutil.copy(DATA / f"origin.{old}", tmp_path / f"hull.{new}")
    assert leg1(barge(tmp_path, tmp_path / "hull")) == pytest.approx(598, rel=0.02)
    shutil.copy(DATA / "cog.3", tmp_path / "hull.3")
    found, wanted = (read_wamit(stem).excitation.values for stem in (tmp_path / "hull", DATA / "cog"))
    assert np.array_equal(found, wanted)


def test_a_spars_poor_heave_damping_is_not_taken_for_a_length_scale(tmp_path):
    folder = shutil.copytree(ROOT / "hulls" / "spar", tmp_path / "spar")
    rows = [line.split() for line in (folder / "spar.1").read_text().splitlines()]
    for row in rows:
        if row[1:3] == ["3", "3"] and len(row) == 5:
            row[4] = str(3 * float(row[4]))
    (folder / "spar.1").write_text("\n".join(map(" ".join, rows)))
    study = load_study("floating-wind", {f"{SOURCE}.wamit": str(folder / "spar")})
    assert not [text for text in study.warnings if "length_scale" in text]
    with pytest.raises(InputError, match="length scale of about 1 m"):
        load_study("floating-wind", {f"{SOURCE}.length_scale": 2.0})
