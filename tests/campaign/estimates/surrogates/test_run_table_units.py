"""A table of runs, its threshold and its distributions meet in one unit."""

import math

import pytest
from scipy import stats

from campaign import InputError, run_study, summarise
from campaign.study.assembly.drag import read_drag_table
from tests.campaign.study.studies import normal, write_study

# The response is 100 a + 40 b, which is normal with a mean of 1200.
BETA = 200 / math.hypot(100, 20)


def summary_of(folder, heading, units, scale=1.0, threshold=1400.0, first="a"):
    rows = [f"{a},{b},{scale * (100 * a + 40 * b)}" for a in (9, 10, 11) for b in (4.5, 5, 5.5)]
    (folder / "runs.csv").write_text("\n".join([f"{first},b,{heading}", *rows]))
    response = {"parameters": {"a": normal(10, 1), "b": normal(5, 0.5)}} | ({"units": units} if units else {})
    method = {"name": "response-surface", "file": "runs.csv", "threshold": threshold}
    path = write_study(folder, base={"response": response, "method": method})
    return summarise(run_study(path, folder / "out", workers=0, progress=False))


@pytest.mark.parametrize(
    ("heading", "units", "scale"),
    [
        ("response (kN)", "kN", 1),
        ("response", "kN", 1),
        ("response [MN]", "kN", 1e-3),
        ("response_kN", None, 1e-3),
        ("response (t)", "kN", 1 / 9.80665),
        ("response (m)", "mm", 1e-3),
        ("response (kPa)", "MPa", 1e3),
        ("response (N/mm2)", "MPa", 1),
        ("response (MN m)", "kNm", 1e-3),
    ],
)
def test_the_runs_are_converted_to_the_unit_of_the_threshold(tmp_path, heading, units, scale):
    summary = summary_of(tmp_path, heading, units, scale)
    assert summary.figure("form_reliability_index").value == pytest.approx(BETA, rel=1e-4)
    assert summary.figure("exceedance_probability").value == pytest.approx(stats.norm.sf(BETA), rel=0.05)
    assert not any("unit" in text for text in summary.warnings)


def test_a_length_is_not_taken_for_a_force(tmp_path):
    with pytest.raises(InputError, match=r"cannot be converted to response\.units"):
        summary_of(tmp_path, "response (m)", "kN")


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"heading": "response (kN)", "units": None}, "method.threshold is 1400, far from every response"),
        ({"heading": "response", "units": "kN", "threshold": 1.4e6}, "method.threshold is 1.4e+06"),
        ({"heading": "response (psi)", "units": "MPa"}, "cannot be converted to response.units"),
        ({"heading": "response", "units": "kN", "first": "a (ft)"}, "Give its distribution in SI"),
    ],
)
def test_units_that_probably_differ_give_a_warning(tmp_path, given, named):
    assert any(named in text for text in summary_of(tmp_path, **given).warnings)


@pytest.mark.parametrize("heading", ["fx_kN", "fx (kN)", "fx (N/kn2)", "fx (N s2/ft2)", "fx (N mm)"])
def test_a_drag_table_in_other_units_is_refused(heading):
    with pytest.raises(InputError, match="in N or N m"):
        read_drag_table(f"direction,{heading},fy\n0,1,0\n90,0,1\n".encode(), "wind.csv")


@pytest.mark.parametrize("heading", ["fx", "fx_N", "fx (N s2/m2)", "fx (N per m2/s2)"])
def test_a_drag_table_in_si_is_read(heading):
    assert read_drag_table(f"direction,{heading},fy\n0,7,0\n90,0,1\n".encode(), "wind.csv")[1][0, 0] == 7
