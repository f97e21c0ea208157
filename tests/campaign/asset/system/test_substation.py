"""The example against Schoefs et al. (ICASP14, 2023), Table 3."""

import csv

import numpy as np
import pytest

from campaign.asset.system import assess_system, load_system
from tests.campaign.cli.commands import moorcast
from tests.campaign.html.browser import open_page

TONNE = 9806.65


@pytest.fixture(scope="module")
def summary():
    return assess_system(load_system("substation"))


def column(summary, table, key):
    return [row[key] for row in summary.table(table).records()]


@pytest.mark.parametrize(
    ("key", "printed"),
    [
        ("strength", TONNE * np.array([1115.977, 1115.977, 745.968, 745.968])),
        ("load_cov", [0.301, 0.452, 0.344, 0.507]),
        ("further_lines", [0.140, 0.204, 0.0506, 0.101]),
    ],
)
def test_a_normal_load_gives_the_papers_table(summary, key, printed):
    assert column(summary, "moorings", key) == pytest.approx(printed, rel=0.01)


def test_a_normal_load_gives_the_papers_mooring_probabilities(summary):
    *first, last = column(summary, "moorings", "annual_probability")
    assert first == pytest.approx([0.0014, 0.00818, 5.06e-4], rel=0.01)
    # The last is printed with one digit. The paper's own factors give it to three.
    assert round(last, 3) == 0.004
    assert last == pytest.approx(2 * 0.02 * 0.101, rel=0.01)


def test_a_lognormal_load_gives_the_values_recomputed_from_the_papers_text():
    overrides = {f"moorings.{count} lines.load_distribution": "lognormal" for count in (8, 12)}
    summary = assess_system(load_system("substation", overrides))
    assert column(summary, "moorings", "load_cov") == pytest.approx([0.253, 0.379, 0.282, 0.418], rel=0.005)
    assert column(summary, "moorings", "further_lines") == pytest.approx(
        [0.117, 0.16, 0.0402, 0.0772], rel=0.005
    )


def test_the_moorings_wear_out(summary):
    assert column(summary, "results", "mttf")[:4] == pytest.approx([33.6, 16.6, 35.4, 18.4], abs=0.06)


def test_the_whole_is_the_mooring_in_series_with_the_electrical_system(summary):
    mooring, electrical, whole = (summary.plot(f"failure_rate_{number}").curves[0] for number in (1, 2, 3))
    np.testing.assert_allclose(whole.y, mooring.y + electrical.y)
    down = -np.expm1(-0.005 * electrical.x)
    np.testing.assert_allclose(electrical.lower, 2 / 40 + 2 * 0.002 + 2 * 0.005 * down / (1 + down))
    np.testing.assert_allclose(electrical.upper, 2 / 15 + 2 / 50 + 2 * 0.005 * down / (1 + down))


def test_the_switchgears_contradiction_and_the_assumed_parts_are_pointed_out(summary):
    assert [warning.split(":")[0] for warning in summary.warnings] == [
        "66 kV switchgear",
        "225 kV switchgear",
    ]
    assert "rate of 0.002 a year contradicts the MTTF of 50 years" in summary.warnings[0]
    assert any(text.startswith("Assumed, electrical system: the layout") for text in summary.assumptions)


def test_run_and_a_copy_of_the_example_give_the_same_as_system(tmp_path):
    expected = moorcast("system", "substation", "--json").json["tables"]
    assert moorcast("run", "substation", "--out", tmp_path / "run", "--json").json["tables"] == expected
    assert moorcast("init", "substation", tmp_path / "copy").code == 0
    assert moorcast("system", tmp_path / "copy", "--json").json["tables"] == expected
    with (tmp_path / "run" / "curves.csv").open() as file:
        last = list(csv.DictReader(file))[-1]
    assert float(last["failure_rate (1/year)"]) == expected["results"]["rows"][-1]["failure_rate"]


def test_the_page_draws_six_plots_and_keeps_names_as_text(tmp_path):
    name = "<img src=x onerror=alert(1)> $$x$$"
    assert moorcast("system", "substation", "--out", tmp_path, "--set", f"name={name}").code == 0
    with open_page(tmp_path / "system.html") as (page, errors):
        page.wait_for_function("window.Bokeh && Bokeh.documents.length === 6")
        assert page.inner_text("h1") == name
        assert not errors
