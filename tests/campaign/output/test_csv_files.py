import csv

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from campaign.output.csv_files import write_csv


def read(path, delimiter=","):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def test_numbers_keep_their_sign_and_digits(tmp_path):
    write_csv(tmp_path / "t.csv", ["a", "b", "c", "d"], [[np.float64(-1 / 3), -2, np.nan, "leg-1"]])
    assert read(tmp_path / "t.csv")[1] == [repr(-1 / 3), "-2", "", "leg-1"]


@given(text=st.text('=+-@;, \t\r\n"a1', max_size=8))
@example(text="=HYPERLINK(1)")
def test_no_text_starts_a_formula_under_either_separator(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "text.csv"
    write_csv(path, [text], [["x", text]])
    cells = [cell for delimiter in ",;" for row in read(path, delimiter) for cell in row]
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
