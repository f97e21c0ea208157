"""A rotor's table gives the same coefficients in every layout."""

import numpy as np
import pytest

from solvers import InputError, read_rotor_coefficients
from tests.solvers.turbines import table


def rosco_text():
    given = table()
    blocks = {
        "Pitch angle vector, 27 entries - x axis (matrix columns) (deg)": [given.pitches],
        "TSR vector, 30 entries - y axis (matrix rows) (-)": [given.tip_speed_ratios],
        "Wind speed vector - z axis (m/s)": [[11.0]],
        "Power coefficient": given.torque * given.tip_speed_ratios[:, None],
        " Thrust coefficient": given.thrust,
        "Torque coefficient": given.torque,
    }
    rows = {
        name: "\n".join("   ".join(f"{x:.6f}" for x in row) for row in block)
        for name, block in blocks.items()
    }
    return "# ----- Rotor performance tables -----\n\n" + "".join(
        f"# {name}\n\n{text}\n\n" for name, text in rows.items()
    )


def points_text():
    given = table()
    ratios, pitches = np.meshgrid(given.tip_speed_ratios, np.radians(given.pitches), indexing="ij")
    rows = np.column_stack(
        [column.ravel() for column in (pitches, ratios, given.torque * ratios, given.thrust)]
    )
    return "Pitch [rad];TSR;Cp;Ct\n" + "\n".join(";".join(map(str, row)) for row in rows[::-1]).replace(
        ".", ","
    )


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "rotor.txt").write_bytes(text.encode(encoding))
    return read_rotor_coefficients(tmp_path / "rotor.txt")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (rosco_text(), "utf-8"),
        (rosco_text().upper().replace("\n", "\r\n").replace("   ", "\t"), "utf-16"),
        (points_text(), "utf-8-sig"),
    ],
    ids=["rosco", "rosco-from-windows", "points"],
)
def test_every_layout_gives_the_same_table(tmp_path, text, encoding):
    found = read(tmp_path, text, encoding)
    for name in ("tip_speed_ratios", "pitches", "thrust", "torque"):
        np.testing.assert_allclose(getattr(found, name), getattr(table(), name), atol=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rosco_text().partition("# Torque")[0], "no values under '# Torque coefficient'"),
        (rosco_text()[:-30], r"line \d+: this row of 'Torque coefficient' has"),
        (rosco_text().strip().rpartition("\n")[0], "has 29 rows"),
        (points_text().rpartition("\n")[0], "exactly one row for each pair"),
    ],
    ids=["block", "row", "rows", "point"],
)
def test_a_table_that_is_cut_short_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
