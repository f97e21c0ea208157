"""The answer in a sentence or two. A target is met or missed only if the whole interval says so."""

from collections.abc import Iterator

from campaign.estimates import Summary
from campaign.estimates.printing import format_number
from campaign.html.page import Tone
from campaign.store import Results

_BY_SEVERITY: tuple[Tone, ...] = ("plain", "good", "unsure", "bad")

Remark = tuple[str, Tone]


def verdict(results: Results, summary: Summary, warnings: int) -> Remark:
    """The verdict's text, with the tone of its most serious remark."""
    target = results.study.settings.reliability.target
    remarks = [
        *_state(results),
        _against_target(summary, target, results.study.annual),
        *_with_age(summary, target),
        *_design_checks(summary),
    ]
    if warnings:
        remarks.append((f"Read the {f'{warnings} warnings' if warnings > 1 else 'warning'} below.", "unsure"))
    return " ".join(text for text, _ in remarks), max((tone for _, tone in remarks), key=_BY_SEVERITY.index)


def _state(results: Results) -> Iterator[Remark]:
    if results.failed:
        yield f"{results.failed:,} of {results.simulations:,} simulations FAILED.", "unsure"
    if not results.complete:
        yield "Provisional, as the campaign is not finished.", "unsure"


def _against_target(summary: Summary, target: float, annual: bool) -> Remark:
    interval = {figure.key: figure.interval for figure in summary.figures}.get("annual_failure_probability")
    if not summary.figures:
        return "There is no headline estimate.", "unsure"
    if not annual:
        return "These figures hold in the study's own conditions, and are not annual.", "plain"
    if interval is None:
        return "This study gives no annual failure probability to compare with a target.", "plain"
    claim, shown = "The annual probability of losing a line", format_number(target)
    if interval[1] <= target:
        return f"Meets the target. {claim} is below {shown} over its whole interval.", "good"
    if interval[0] > target:
        return f"Misses the target. {claim} is above {shown} over its whole interval.", "bad"
    return f"Undecided. {claim} may lie on either side of the target of {shown}.", "unsure"


def _with_age(summary: Summary, target: float) -> Iterator[Remark]:
    """The headline is for new lines in overload, so say if corrosion and fatigue change the verdict."""
    years = [row for table in summary.tables if table.key == "failure_by_year" for row in table.records()]
    limits: tuple[tuple[str, str, Tone], ...] = (("lower", "is", "bad"), ("upper", "may be", "unsure"))
    for limit, verb, tone in limits:
        if above := [row["year"] for row in years if float(row[limit] or 0) > target]:
            yield f"With corrosion and fatigue it {verb} above the target from year {above[0]}.", tone
            return


def _design_checks(summary: Summary) -> Iterator[Remark]:
    met = [row["met"] for table in summary.tables if table.key == "design_checks" for row in table.records()]
    if not all(met):
        yield f"Design checks not met: {sum(not one for one in met)} of {len(met)}.", "bad"
