import pytest

from tests.campaign.cli.commands import moorcast
from tests.campaign.html.browser import open_page
from tests.uq.metocean.known import frame, known
from uq.metocean import fit_climate, load_climate, read_records


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """As a German spreadsheet saves it."""
    path = tmp_path_factory.mktemp("site") / "<b>site.csv"
    table = frame(known(), 3000).round(2).rename(columns={"hs": "Höhe (m)"})
    table.to_csv(path, sep=";", decimal=",", index=False, encoding="cp1252", date_format="%d.%m.%Y %H:%M")
    return path, table


def test_inspect_reports_the_rows_as_read(site):
    path, table = site
    result = moorcast("metocean", "inspect", path, path, "--column", "hs=Höhe", "--json").json
    assert (result["rows"], result["max_hs"]) == (6000, table["Höhe (m)"].max())
    assert result["mean_wind_speed"] == pytest.approx(table["wind_speed"].mean())
    assert "hs = Höhe" in moorcast("metocean", "inspect", path, "--column", "hs=Höhe").out


def test_fit_writes_the_model_and_its_page_and_keeps_an_edited_file(site, tmp_path):
    out = tmp_path / "site.toml"
    out.write_text("# edited")
    options = ["--column", "hs=Höhe", "--anemometer-height", 5, "--anemometer-height", "1990-06-01=8"]
    result = moorcast("metocean", "fit", site[0], "--out", out, *options, "--resamples", 20, "--json").json
    heights = {"1900-01-01": 5, "1990-06-01": 8}
    same = fit_climate(
        read_records(site[0], {"hs": "Höhe"}), name="site", anemometer_height=heights, resamples=20
    )
    assert load_climate(out) == same.climate
    assert result["hs_interval"][1][0] < result["hs"][1] < result["hs_interval"][1][1]
    assert (tmp_path / "site.toml.1.bak").read_text() == "# edited"
    with open_page(tmp_path / "site.html") as (page, errors):
        assert page.locator(".plot").count() == page.locator(".plot:has(canvas)").count() == 17
        assert "<b>site.csv" in page.inner_text("header")
        assert errors == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "m.csv"], "ends in .toml"),
        (["--out", "m.toml", "--column", "hs"], "QUANTITY=NAME"),
        (["--out", "m.toml", "--anemometer-height", "high"], "write metres"),
        (["--out", "m.toml", "--anemometer-height", "2010-01-01=5"], "without a date"),
        (["--out", "m.toml"], "0 usable rows of Hs"),
    ],
)
def test_bad_input_exits_with_two_and_writes_nothing(site, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    finished = moorcast("metocean", "fit", site[0], *options)
    assert (finished.code, list(tmp_path.iterdir())) == (2, [])
    assert message in finished.err
