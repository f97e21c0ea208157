"""The top of the report: the verdict, the headline figures and every warning."""

import math
from collections.abc import Sequence

from campaign.estimates import Column, Figure, Table, Verdict
from campaign.estimates.printing import format_number, shown_units
from campaign.estimates.verdict import with_remarks, with_verdict
from campaign.html import Page
from campaign.html.summaries import add_table
from campaign.methods import summarise
from campaign.report.sensitivity import add_sensitivity
from campaign.report.subject import Subject

_CARDS = 3
_FAVOURED = ("annual_failure_probability", "reliability_index", "tension_100_years")


def add_answer(page: Page, subject: Subject, warnings: Sequence[str]) -> None:
    figures, verdict = subject.summary.figures, pointing_to_warnings(subject, len(warnings))
    page.verdict(verdict.text, verdict.tone)
    if figures:
        page.facts((figure.label, _value(figure), _remark(figure)) for figure in _headline(figures))
    add_sensitivity(page, subject)
    if verdict.advice:
        page.text(verdict.advice)
    page.warnings(warnings)
    if any(figure.total_interval for figure in figures):
        page.text(
            "The 95 % intervals cover sampling error and the climate's distribution of Hs. They do not cover "
            "errors in the model or the other inputs: see the section Basis."
        )
    elif figures:
        unknown = "the climate's tail, " if subject.climate else ""
        page.text(
            f"The 95 % intervals cover the estimator's own error. They do not cover errors in {unknown}the "
            "model or the other inputs: see the section Basis."
        )


def pointing_to_warnings(subject: Subject, count: int) -> Verdict:
    verdict = subject.summary.verdict or with_verdict(subject.summary, subject.results).verdict
    assert verdict is not None
    text = f"Read the {f'{count} warnings' if count > 1 else 'warning'} below."
    return with_remarks(verdict, [], [(text, "unsure")] if count else [])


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
    labels = {"quantity": "Quantity", "value": "Value", "interval": "95 % interval"}
    rows = [
        [figure.label, _value(figure), _interval(figure.widest_interval, figure.units)] for figure in figures
    ]
    if any(figure.total_interval for figure in figures):
        labels["sampling"] = "From sampling alone"
        rows = [[*row, _interval(one.interval, one.units)] for row, one in zip(rows, figures, strict=True)]
    columns = [*(Column(*pair) for pair in labels.items()), Column("note", "Note")]
    return Table(
        "estimates", title, columns, [[*row, one.note] for row, one in zip(rows, figures, strict=True)]
    )


def _headline(figures: Sequence[Figure]) -> list[Figure]:
    first, *others = figures
    others.sort(key=lambda figure: figure.key not in _FAVOURED)
    return [first, *others][:_CARDS]


def _value(figure: Figure) -> str:
    return "not resolved" if math.isnan(figure.value) else _amount(figure.value, figure.units)


def _amount(value: float, units: str) -> str:
    shown, scale = shown_units(units)
    return f"{format_number(value * scale)} {shown}".rstrip()


def _interval(limits: tuple[float, float] | None, units: str) -> str:
    if limits is None or not any(map(math.isfinite, limits)):
        return ""
    lower, upper = limits
    if not math.isfinite(upper):
        return f"{_amount(lower, units)} or more"
    if not math.isfinite(lower):
        return f"{_amount(upper, units)} or less"
    return f"{format_number(lower * shown_units(units)[1])} to {_amount(upper, units)}"


def _remark(figure: Figure) -> str:
    interval = _interval(figure.widest_interval, figure.units)
    return "; ".join(filter(None, (f"95 %: {interval}" if interval else "", figure.note)))
