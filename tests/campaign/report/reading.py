"""Reading a report back: as text, and as Chromium draws it."""

import csv
import html
import re

from tests.campaign.html.browser import open_page

# For each plot, its labels and the number of points that fall inside its frame.
_PLOTS = """() => [...Bokeh.index].filter(view => view.frame).map(view => {
    const {x0, x1, y0, y1} = view.frame.bbox;
    const inside = view.model.renderers.map(renderer => {
        const glyph = view.views.get_one(renderer).glyph;
        const x = glyph.sx ?? glyph.sright, y = glyph.sy ?? glyph.sy2 ?? glyph.stop;
        const shown = i => x[i] >= x0 - 1 && x[i] <= x1 + 1 && y[i] >= y0 - 1 && y[i] <= y1 + 1;
        return [...x].filter((_, i) => shown(i)).length;
    });
    const label = axes => axes.find(axis => axis.axis_label).axis_label.text;
    const {title, below, left} = view.model;
    const points = inside.reduce((a, b) => a + b, 0);
    return {title: title.text.text, x: label(below), y: label(left), points};
})"""


def text_of(path):
    page = path.read_text("utf-8")
    main = page[page.index("<header>") : page.index("</main>")]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def drawn_plots(path, inspect=lambda page: None):
    """The plots by title, having checked that each shows something and that the page raised no error."""
    with open_page(path) as (page, errors):
        plots = page.evaluate(_PLOTS)
        assert len(plots) == page.locator(".plot").count()
        assert [plot["title"] for plot in plots if not (plot["points"] and plot["x"] and plot["y"])] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        inspect(page)
        assert errors == []
    return {plot["title"]: plot for plot in plots}
