"""A page built block by block. Every string is escaped."""

import math
import numbers
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from bokeh.core.types import ID
from bokeh.embed import json_item
from bokeh.resources import Resources

from campaign.estimates.figures import Tone
from campaign.html.plots import place_legend
from campaign.output.terminal import format_float


class Page:
    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._blocks: list[dict[str, Any]] = []
        self._plots: list[Any] = []

    def heading(self, text: str) -> None:
        self._add("heading", text=text, anchor=f"section-{len(self._blocks)}")

    def contents(self) -> None:
        """Add links to every heading, including those that are added later."""
        self._add("contents")

    def verdict(self, text: str, tone: Tone) -> None:
        self._add("verdict", text=text, tone=tone)

    def text(self, text: str) -> None:
        self._add("text", text=text)

    def warnings(self, texts: Iterable[str]) -> None:
        self._add("warnings", texts=list(texts))

    def bullets(self, texts: Iterable[str]) -> None:
        self._add("bullets", texts=list(texts))

    def code(self, text: str, summary: str | None = None) -> None:
        """Fixed-width text, folded under `summary` if there is one. Printing unfolds it."""
        self._add("code", text=text, summary=summary)

    def facts(self, facts: Iterable[tuple[str, object, str]]) -> None:
        """Headline cards: a label, a value and a remark."""
        self._add("facts", facts=[(label, _cell(value), remark) for label, value, remark in facts])

    def table(
        self,
        columns: Sequence[str],
        rows: Iterable[Sequence[object]],
        caption: str = "",
        highlight: int | None = None,
        note: str = "",
        folded: bool = False,
    ) -> None:
        """Floats get four digits; None and NaN are dashes. Columns of words are set to the left."""
        cells = [[_cell(value) for value in row] for row in rows]
        wordy = {i for row in cells for i, cell in enumerate(row) if i == 0 or cell[:1].isalpha()}
        style = {"highlight": highlight, "wordy": wordy, "folded": folded}
        self._add("table", columns=columns, rows=cells, caption=caption, note=note, **style)

    def plots(self, *plots: Any, caption: str = "") -> None:
        """One plot fills the width; several are set side by side in pairs."""
        first = len(self._plots)
        for plot in plots:
            place_legend(plot, full_width=len(plots) == 1)
            self._plots.append(json_item(plot, ID(f"plot-{len(self._plots)}")))
        self._add("plots", numbers=range(first, len(self._plots)), caption=caption)

    def html(self) -> str:
        folder = files("campaign.html")
        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        # Bokeh's references to a model must follow its definition.
        environment.policies["json.dumps_kwargs"] = {"sort_keys": False}
        return environment.from_string(folder.joinpath("page.html").read_text("utf-8")).render(
            title=self._title,
            subtitle=self._subtitle,
            blocks=self._blocks,
            plots=self._plots,
            style=folder.joinpath("page.css").read_text("utf-8"),
            bokeh=Resources("inline", components=["bokeh"], log_level="warn").render_js()
            if self._plots
            else "",
        )

    def save(self, path: str | Path) -> Path:
        path, html = Path(path), self.html()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(html, encoding="utf-8", errors="replace")
        return path

    def _add(self, kind: str, **content: Any) -> None:
        self._blocks.append({"kind": kind, **content})


def _cell(value: object) -> str:
    if value is None or (isinstance(value, numbers.Real) and math.isnan(value)):
        return "\N{EN DASH}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, numbers.Integral):
        return f"{int(value):,}"
    if isinstance(value, numbers.Real):
        number = float(value)
        if math.isinf(number):
            return "\N{INFINITY}" if number > 0 else "-\N{INFINITY}"
        return format_float(number)
    return str(value)
