"""A system's results as a page of plots, and as CSV files."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from campaign.asset.system.schema import BlockSettings, SystemSettings
from campaign.estimates import Summary
from campaign.html import Page
from campaign.html.summaries import add_table, draw
from campaign.report.export import notes_table, write_table

_DEEPEST_INDENT = 20


def write_results(settings: SystemSettings, summary: Summary, folder: Path) -> Path:
    """Write system.html and one CSV file a table, and give the page's path."""
    for table in (*summary.tables, notes_table(summary)):
        write_table(folder, table)
    return _page(settings, summary).save(folder / "system.html")


def _page(settings: SystemSettings, summary: Summary) -> Page:
    page = Page(settings.name, f"System reliability over {settings.service_life:g} years")
    results = summary.table("results")
    add_table(page, results)
    page.warnings(summary.warnings)
    page.heading("Over the service life, without repair")
    caption = "Thick lines are the upper estimate of risk. Shading reaches to the lower estimate."
    figures = [draw(plot) for plot in summary.plots]
    for figure in figures:
        figure.y_range.start = 0
    page.plots(*figures, caption=caption)
    page.heading("Where the risk comes from")
    for table in reversed(summary.tables):
        if table is not results and not table.detail:
            add_table(page, table)
    page.heading("Diagram and assumptions")
    page.code("\n".join(_outline(settings, list(dict.fromkeys(str(row[0]) for row in results.rows)))))
    page.bullets(summary.assumptions)
    return page


def _outline(settings: SystemSettings, tops: Sequence[str]) -> Iterator[str]:
    """Each block above its members, opened only the first time."""
    opened: set[str] = set()
    stack = [(name, 0) for name in reversed(tops)]
    while stack:
        name, depth = stack.pop()
        block = settings.blocks.get(name)
        item = block or settings.parts.get(name) or settings.moorings[name]
        kind = "" if block is None else ": as above" if name in opened else f": {_kind(block)}"
        yield (
            "    " * min(depth, _DEEPEST_INDENT) + name + kind + (" [partly assumed]" if item.assumed else "")
        )
        if block and name not in opened:
            opened.add(name)
            stack += [(member, depth + 1) for member in reversed(block.members)]


def _kind(block: BlockSettings) -> str:
    kind = "in series" if block.series else "in parallel" if block.parallel else f"at least {block.at_least}"
    return f"{kind}, {block.copies} of each" if block.copies > 1 else kind
