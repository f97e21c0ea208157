"""What every method reports, in SI units and in a form that the terminal, JSON, CSV and report all read."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from campaign.estimates.figures import Figure, Plot, Table
from campaign.estimates.printing import describe, show_table
from campaign.output.terminal import plain, say


@dataclass(frozen=True)
class Summary:
    """The answer comes first in `figures`. Warnings are about this run; assumptions hold for any like it."""

    method: str
    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()

    def figure(self, key: str) -> Figure:
        return {figure.key: figure for figure in self.figures}[key]

    def table(self, key: str) -> Table:
        return {table.key: table for table in self.tables}[key]

    def plot(self, key: str) -> Plot:
        return {plot.key: plot for plot in self.plots}[key]

    def to_json(self) -> dict[str, Any]:
        """Everything but the plots as strict JSON, in which NaN and infinity are null."""
        return {
            "method": self.method,
            "estimates": {figure.key: _figure(figure) for figure in self.figures},
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "tables": {table.key: _table(table) for table in self.tables},
        }

    def show(self) -> None:
        """Print to the terminal."""
        for table in self.tables:
            if not table.detail:
                show_table(table)
        for assumption in self.assumptions:
            say(assumption, style="dim")
        if self.assumptions:
            say()
        for index, figure in enumerate(self.figures):
            say(describe(figure), style=None if index else "bold")
        for warning in self.warnings:
            say(f"Warning: {warning}", style="yellow")


def _figure(figure: Figure) -> dict[str, Any]:
    return {name: plain(value) for name, value in asdict(figure).items() if name != "key"}


def _table(table: Table) -> dict[str, Any]:
    return {
        "title": table.title,
        "units": {column.key: column.units for column in table.columns if column.units},
        "rows": plain(table.records()),
        "note": table.note,
    }
