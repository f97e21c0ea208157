"""The response-surface paper's own runs, through `uq` and through a study."""

from pathlib import Path

import numpy as np
import pytest

import uq
from campaign import InputError, load_study, run_study
from campaign.methods import summarise

RUNS = Path(__file__).with_name("bahregan.csv")
TABLE_7 = [2518.65, -463.48, -566.62, -25689.81, 53.23, 3288.28, -1888.32, 34.99, 867.72, 12897.36]


def summary_of(folder, text, **changes):
    (folder / "runs.csv").write_text(text)
    changes = {"method.file": str(folder / "runs.csv"), "method.directions": None} | changes
    return summarise(run_study(load_study("calm-buoy", changes), folder / "out", workers=0, progress=False))


def test_least_squares_gives_the_published_coefficients():
    table = np.loadtxt(RUNS, delimiter=",", skiprows=2)
    surface = uq.fit_surface(table[:, :3] * [1, 1, 1e-3], table[:, 3], "HVD")
    assert list(surface.coefficients) == ["1", "H", "V", "D", "H*V", "H*D", "V*D", "H*H", "V*V", "D*D"]
    assert [value for value, _ in surface.coefficients.values()] == pytest.approx(TABLE_7, rel=0.005)


def test_a_study_of_the_table_gives_the_published_indices_and_no_index_for_line_4(tmp_path):
    summary = summary_of(tmp_path, RUNS.read_text())
    lines = {row["line"]: row for row in summary.table("failure_by_line").records()}
    assert [round(lines[name]["form_index"], 3) for name in ("leg1", "leg3")] == [3.512, 5.719]
    assert np.isnan([lines["leg4"]["form_index"], lines["leg4"]["probability"]]).all()
    assert lines["leg4"]["note"].startswith("not converged")
    assert summary.figures[0].value == pytest.approx(2.49e-4, rel=0.05)
    assert "EXTRAPOLATED" in summary.figures[0].note
    assert any("sea_state.height = 9.975" in warning for warning in summary.warnings)


def test_each_direction_takes_its_own_rows(tmp_path):
    _, header, *rows = RUNS.read_text().splitlines()
    text = "\n".join([f"direction,{header},wind", *(f"{d},{row},3" for row in rows for d in (180, -90))])
    directions = [{"waves_from": 180}, {"waves_from": 270, "height": 7.5}]
    summary = summary_of(tmp_path, text, **{"method.directions": directions})
    worst, milder = (row["index_leg1"] for row in summary.table("index_by_direction").records())
    assert worst == pytest.approx(3.512, abs=1e-3)
    assert milder > worst + 0.3
    assert any("not read: wind" in warning for warning in summary.warnings)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" (kN)", "", r"read in N, line leg1 never reaches.*leg1 \(kN\)"),
        (" (mm)", "", "line 3: runs at line_types.chain.size = 62 do not suit"),
        ("leg4", "leg7", "no column 'leg4'"),
        ("1398.46", "NaN", "line 15"),
        ("8.30,0.60,62.0", "7.47,0.54,62.0", "runs.csv: These runs do not determine"),
    ],
)
def test_a_table_that_would_mislead_is_refused_before_anything_is_stored(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        summary_of(tmp_path, RUNS.read_text().replace(old, new))
    assert not (tmp_path / "out").exists()
