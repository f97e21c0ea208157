"""What every method reports, in SI units and in a form that the terminal, JSON, CSV and report all read."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from campaign.estimates.figures import Figure, Plot, Table, Verdict
from campaign.estimates.printing import describe, show_table
from campaign.output.terminal import plain, say


@dataclass(frozen=True)
class Summary:
    """The estimates of a campaign or a system, in SI units, with their warnings and assumptions.

    Args:
        method: The name of the method that gave the estimates, such as "subset".
        figures: The headline numbers. The main result comes first.
        warnings: Problems with this particular run, which must be read with its figures.
        assumptions: What the estimates assume, which holds for any run of this kind.
        tables: Tables of results, such as the failure probability by line.
        plots: The data of plots, such as exceedance curves.
        verdict: How a campaign stands against its target.
    """

    method: str
    figures: Sequence[Figure] = ()
    warnings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    verdict: Verdict | None = None

    def figure(self, key: str) -> Figure:
        """Look up a figure by its key.

        Args:
            key: The figure's key, such as "annual_failure_probability".

        Returns:
            The figure, with its `value`, 95 % `interval` and `total_interval`, `units` and `note`.

        Raises:
            KeyError: If the summary has no such figure.
        """
        return {figure.key: figure for figure in self.figures}[key]

    def table(self, key: str) -> Table:
        """Look up a table by its key.

        Args:
            key: The table's key, such as "failure_by_line".

        Returns:
            The table. Its `records()` gives each row as a dictionary.

        Raises:
            KeyError: If the summary has no such table.
        """
        return {table.key: table for table in self.tables}[key]

    def plot(self, key: str) -> Plot:
        """Look up a plot by its key.

        Args:
            key: The plot's key, such as "response_exceedance".

        Returns:
            The plot, with its axes and `curves`.

        Raises:
            KeyError: If the summary has no such plot.
        """
        return {plot.key: plot for plot in self.plots}[key]

    def to_json(self) -> dict[str, Any]:
        """Convert everything but the plots to the types of strict JSON, with None for NaN and infinity.

        Returns:
            A dictionary of `method`, `verdict`, `estimates`, `warnings`, `assumptions` and `tables`.
        """
        return {
            "method": self.method,
            "verdict": self.verdict and asdict(self.verdict),
            "estimates": {figure.key: _figure(figure) for figure in self.figures},
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "tables": {table.key: _table(table) for table in self.tables},
        }

    def show(self) -> None:
        """Print the tables, assumptions, figures, warnings and verdict to the terminal, with forces in kN."""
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
        if self.verdict and self.verdict.outcome != "none":
            say(f"\n{self.verdict.text}", style="bold")
            say(self.verdict.advice)


def _figure(figure: Figure) -> dict[str, Any]:
    return {name: plain(value) for name, value in asdict(figure).items() if name != "key"}


def _table(table: Table) -> dict[str, Any]:
    return {
        "title": table.title,
        "units": {column.key: column.units for column in table.columns if column.units},
        "rows": plain(table.records()),
        "note": table.note,
    }
