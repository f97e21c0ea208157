import numpy as np

from campaign.html import Page, band, colour, new_plot
from tests.campaign.html.browser import open_page

NAME = "$$x$$ </script><b id='bold'>&amp; {{ 1 + 1 }}</b><!--"


def test_a_page_draws_offline_and_users_text_stays_text(tmp_path):
    page = Page(NAME, NAME)
    page.heading(NAME)
    page.warnings([NAME])
    page.facts([(NAME, NAME, NAME)])
    page.table([NAME], [[NAME]], caption=NAME)
    page.code(NAME, summary=NAME)
    plots = [new_plot(NAME, NAME, "$$y$$", log_y=True) for _ in range(2)]
    for plot in plots:
        plot.line([1, 2, 3], [1, np.nan, 100], legend_label=NAME, color=colour(9))
        band(plot, [1, 2, 3], [0.5, 5, 50], [2, 20, np.inf], colour(0), "95 %")
    page.plots(*plots, caption=NAME)
    with open_page(page.save(tmp_path / "page.html")) as (browser, errors):
        assert browser.title() == browser.inner_text("h1") == browser.inner_text("td") == NAME
        assert browser.locator("#bold").count() == 0
        assert all(browser.locator(f"#plot-{i} canvas").first.bounding_box()["width"] > 400 for i in (0, 1))
        assert errors == []


def test_numbers_are_rounded_and_missing_ones_are_dashes():
    page = Page("t")
    page.table("abcde", [[np.float32(1.23456), 2437123.4, np.int64(41000), float("nan"), 3.42e-7]])
    html = page.html()
    assert all(
        f">{cell}</td>" in html for cell in ("1.235", "2,437,123", "41,000", "\N{EN DASH}", "3.42e-07")
    )
    assert len(html) < 10_000
