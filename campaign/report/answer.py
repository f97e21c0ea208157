"""The top of the report: the verdict, the headline figures and every warning."""

import math
from collections.abc import Sequence

from campaign.estimates import Column, Figure, Table
from campaign.estimates.printing import format_number, shown_units
from campaign.html import Page
from campaign.html.summaries import add_table
from campaign.methods import summarise
from campaign.report.subject import Subject
from campaign.report.verdict import verdict

_CARDS = 3
_FAVOURED = ("annual_failure_probability", "reliability_index", "tension_100_years")


def add_answer(page: Page, subject: Subject, warnings: Sequence[str]) -> None:
    figures = subject.summary.figures
    page.verdict(*verdict(subject.results, subject.summary, len(warnings)))
    if figures:
        page.facts((figure.label, _value(figure), _remark(figure)) for figure in _headline(figures))
    page.warnings(warnings)
    if figures:
        unknown = "the climate's tail, " if subject.climate else ""
        page.text(
            f"The 95 % intervals cover the estimator's own error. They do not cover errors in {unknown}the "
            "model or the other inputs: see the section Basis."
        )


def add_estimates(page: Page, subject: Subject) -> None:
    figures = subject.summary.figures
    if not figures:
        return
    page.heading("Estimates")
    add_table(page, _listed(figures, f"Reweighted to {subject.label}" if subject.other else ""))
    if subject.other:
        keys = {figure.key for figure in figures}
        own = [figure for figure in summarise(subject.results).figures if figure.key in keys]
        add_table(page, _listed(own, "As run, in the study's own climate"))


def _listed(figures: Sequence[Figure], title: str) -> Table:
    labels = {"quantity": "Quantity", "value": "Value", "interval": "95 % interval", "note": "Note"}
    rows = [(figure.label, _value(figure), _interval(figure), figure.note) for figure in figures]
    return Table("estimates", title, [Column(*pair) for pair in labels.items()], rows)


def _headline(figures: Sequence[Figure]) -> list[Figure]:
    first, *others = figures
    others.sort(key=lambda figure: figure.key not in _FAVOURED)
    return [first, *others][:_CARDS]


def _value(figure: Figure) -> str:
    return "not resolved" if math.isnan(figure.value) else _amount(figure.value, figure.units)


def _amount(value: float, units: str) -> str:
    shown, scale = shown_units(units)
    return f"{format_number(value * scale)} {shown}".rstrip()


def _interval(figure: Figure) -> str:
    if figure.interval is None or not any(map(math.isfinite, figure.interval)):
        return ""
    lower, upper = figure.interval
    if not math.isfinite(upper):
        return f"{_amount(lower, figure.units)} or more"
    if not math.isfinite(lower):
        return f"{_amount(upper, figure.units)} or less"
    return f"{format_number(lower * shown_units(figure.units)[1])} to {_amount(upper, figure.units)}"


def _remark(figure: Figure) -> str:
    interval = _interval(figure)
    return "; ".join(filter(None, (f"95 %: {interval}" if interval else "", figure.note)))
