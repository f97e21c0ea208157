"""The answer in a sentence or two. A target is met or missed only if the whole interval says so."""

import math
from collections.abc import Iterator
from dataclasses import replace

from campaign.estimates.figures import Tone, Verdict, total_key
from campaign.estimates.printing import format_number
from campaign.estimates.summary import Summary
from campaign.store import Results

_BY_SEVERITY: tuple[Tone, ...] = ("plain", "good", "unsure", "bad")

LINE_FAILURE = "line_failure_probability"
"""The figure that stands beside the headline when that holds other limits too."""

Remark = tuple[str, Tone]


def with_verdict(summary: Summary, results: Results) -> Summary:
    """Complete the verdict with the state of the run, ageing and the design checks."""
    target = results.study.settings.reliability.target
    if not summary.figures:
        verdict = Verdict("none", "There is no headline estimate.", tone="unsure")
    elif not results.study.annual:
        verdict = Verdict("none", "These figures hold in the study's own conditions, and are not annual.")
    else:
        verdict = summary.verdict or against_target(summary, target)
    after = [*_with_age(summary, target), *_design_checks(summary)]
    return replace(summary, verdict=with_remarks(verdict, list(_state(results)), after))


def with_remarks(verdict: Verdict, before: list[Remark], after: list[Remark]) -> Verdict:
    """The verdict between other remarks, in the tone of the most serious."""
    texts, tones = zip(*before, (verdict.text, verdict.tone), *after, strict=True)
    return replace(verdict, text=" ".join(texts), tone=max(tones, key=_BY_SEVERITY.index))


def against_target(
    summary: Summary, target: float, *, kept: float = 1.0, by_records: bool = False
) -> Verdict:
    """`kept` lowers the lower limit. `by_records` says that the plausible climates lie on both sides."""
    figures = {figure.key: figure for figure in summary.figures}
    headline, chance = figures.get("annual_failure_probability"), figures.get("chance_of_meeting_target")
    if headline is None or headline.widest_interval is None:
        return Verdict("none", "This study gives no annual failure probability to compare with a target.")
    lower, upper = kept * headline.widest_interval[0], headline.widest_interval[1]
    value = "lies" if math.isnan(headline.value) else f"is {format_number(headline.value)},"
    event = "losing a line or passing a limit" if LINE_FAILURE in figures else "losing a line"
    facts = (
        f"The annual probability of {event} {value} between {format_number(lower)} and "
        f"{format_number(upper)}. The target is {format_number(target)}."
    )
    if headline.total_interval is None:
        facts += " That range leaves out the uncertainty of the climate."
    if upper <= target:
        return Verdict("meets", f"Meets the target. {facts}", tone="good")
    if lower > target:
        return Verdict("misses", f"Misses the target. {facts}", tone="bad")
    opening = "The records cannot tell whether the target is met" if by_records else "Undecided"
    if chance and not math.isnan(chance.value):
        opening += f": the chance {'' if by_records else 'of meeting the target '}is {_percent(chance.value)}"
    return Verdict("undecided", f"{opening}. {facts}", tone="unsure")


def _percent(chance: float) -> str:
    return "under 1 %" if chance < 0.01 else "over 99 %" if chance > 0.99 else f"{100 * chance:.0f} %"


def _state(results: Results) -> Iterator[Remark]:
    if results.failed:
        yield f"{results.failed:,} of {results.simulations:,} simulations FAILED.", "unsure"
    if not results.complete:
        yield "Provisional, as the campaign is not finished.", "unsure"


def _with_age(summary: Summary, target: float) -> Iterator[Remark]:
    """The headline is for new lines in overload, so say if corrosion and fatigue change the verdict."""
    years = [row for table in summary.tables if table.key == "failure_by_year" for row in table.records()]
    limits: tuple[tuple[str, str, Tone], ...] = (("lower", "is", "bad"), ("upper", "may be", "unsure"))
    for limit, verb, tone in limits:
        if above := [
            row["year"] for row in years if float(row.get(total_key(limit), row[limit]) or 0) > target
        ]:
            first = above[0]
            yield (
                f"With corrosion and fatigue, the probability {verb} above the target from year {first}.",
                tone,
            )
            return


def _design_checks(summary: Summary) -> Iterator[Remark]:
    met = [row["met"] for table in summary.tables if table.key == "design_checks" for row in table.records()]
    if not all(met):
        yield f"Design checks not met: {sum(not one for one in met)} of {len(met)}.", "bad"
