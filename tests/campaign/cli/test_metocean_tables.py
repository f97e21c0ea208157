"""`metocean fit --years` and `metocean from-returns`, as a user runs them."""

from pathlib import Path

import pytest

from tests.campaign.cli.commands import moorcast
from tests.campaign.report.reading import text_of
from tests.docs.own_files import write_buoy, write_tables
from tests.docs.pages import blocks
from uq.metocean import load_climate, parse_climate


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_tables(tmp_path)


def test_a_design_basis_gives_a_model_a_page_and_its_assumptions():
    finished = moorcast("metocean", "from-returns", "basis.csv", "--out", "site.toml", "--json")
    result = finished.json
    assert result["hs"][:2] == pytest.approx([9.6, 11.6], rel=1e-3)
    assert result["hs_interval"][1] == pytest.approx([11.6 / 1.216, 11.6 * 1.216], rel=0.01)
    assert load_climate("site.toml").notes == tuple(result["assumptions"])
    for text in (finished.err, text_of(Path("site.html"))):
        assert "body of the distribution" in " ".join(text.split())


def test_a_scatter_table_gives_a_model_that_follows_its_classes():
    result = moorcast("metocean", "fit", "scatter.csv", "--years", 20, "--out", "site.toml", "--json").json
    assert [one["climate"] for one in result["comparisons"][:6]] == pytest.approx(range(1, 7), rel=0.03)
    assert load_climate("site.toml").uncertainty and not result["warnings"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("fit scatter.csv", "--years N"),
        ("fit scatter.csv basis.csv --years 5", "one scatter table"),
        ("fit scatter.csv --years 5 --tail weibull", "--tail is for records"),
        ("fit scatter.csv --years 5 --period peak", "period cannot be"),
        ("fit buoy/42040h2001.txt --years 5", "leave out --years"),
        ("from-returns scatter.csv", "not a table of return values"),
    ],
)
def test_the_wrong_command_for_a_file_names_the_cure(tmp_path, words, message):
    if "buoy" in words:
        write_buoy(tmp_path / "buoy", years=[2001])
    finished = moorcast("metocean", *words.split(), "--out", "site.toml")
    assert finished.code and message in " ".join(finished.err.split()) and not Path("site.toml").exists()


def test_the_manuals_published_models_describe_the_same_site():
    levels = [parse_climate(text, "").hs.return_level(1) for text in blocks("metocean-published", "toml")]
    assert levels[0] == pytest.approx(levels[1], rel=0.1)
