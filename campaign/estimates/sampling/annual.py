"""The failure probability with all that is known of its uncertainty, and the verdict that follows."""

from dataclasses import replace

from campaign.estimates.sampling import lasting, plausible, sensitivity
from campaign.estimates.sampling.limit_states import counted_limits
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.summary import Summary
from campaign.estimates.totals import table_with_totals
from campaign.estimates.verdict import LINE_FAILURE, against_target
from campaign.store import Results

_OTHER_COUNT = {
    "storms": ("storm_failure_probability", "The same, with each storm counted once"),
    "sea states": (
        "sea_state_failure_probability",
        "The same, with every sea state counted, as in design codes",
    ),
}


def summarise_failure(results: Results, of_lines: Failure) -> Summary:
    study, sampling = results.study, of_lines.sampling
    by_line = [of_lines, *of_lines.in_limits()]
    target, advice = study.settings.reliability.target, sampling.advice
    tables = [table_with_totals(of_lines.table(), [one.table() for one in by_line[1:]])]
    (failure, *limits), beside = by_line, []
    if counted := counted_limits(results, of_lines.loads, sampling):
        failure = Failure.estimate(of_lines.loads.with_limits(counted), sampling)
        limits = failure.in_limits()
        label = f"{'Annual probability' if failure.loads.annual else 'Probability'} that a line breaks"
        beside = [of_lines.beside(LINE_FAILURE, label, by_line[1:])]
    if not failure.loads.annual:
        return Summary("", [*failure.figures(target), *beside], failure.warnings(advice), tables=tables)
    kept = lasting.kept_over_redrawn(results, failure)
    figures = failure.figures(target, limits, kept)
    warnings = [*failure.warnings(advice), *lasting.lasting_warnings(study, kept)]

    counts = _both_counts(results, failure)
    for name, other in zip(_OTHER_COUNT, counts, strict=False):
        if other is not failure:
            figures.insert(-1, other.beside(*_OTHER_COUNT[name], other.in_limits()))
    if limits:
        predictive = plausible.predictive_failure(failure)
        label = "Predictive annual failure probability (the mean over the plausible climates)"
        mean = predictive.beside("predictive_failure_probability", label)
        # These two hold the climate's uncertainty already, so only sampling is left in their intervals.
        for figure in (mean, plausible.chance_of_meeting(predictive, target)):
            figures.append(replace(figure, total_interval=figure.interval))
        warnings += plausible.range_warnings(predictive, study)
        warnings += plausible.failure_coverage_warnings(limits[1], target)
    if failure.value > 0 and not failure.unresolved:
        tables.append(sensitivity.sensitivity_table(failure, limits, counts, kept))

    summary = Summary("", [*figures, *beside], warnings, tables=tables)
    by_records = bool(limits) and limits[0].value <= target < limits[1].value
    verdict = against_target(summary, target, kept=1.0 if limits else kept, by_records=by_records)
    if limits or verdict.outcome != "undecided":
        advice = sensitivity.narrowing_advice(failure, limits)
    return replace(summary, verdict=replace(verdict, advice=advice))


def _both_counts(results: Results, failure: Failure) -> list[Failure]:
    """The failure by storms and by sea states, or nothing if the climate describes no storms."""
    sampling = failure.sampling
    if sampling.histories:
        return [failure, Failure.estimate(failure.loads, sampling.by_sea_states())]
    by_storms = sampling.by_storms(results.study)
    return [Failure.estimate(failure.loads, by_storms), failure] if by_storms.histories else []
