"""The summary that follows from weighted samples, whichever method drew them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from campaign.estimates.figures import Column, Curve, Figure, Plot, Table, Verdict
from campaign.estimates.loads import Loads, read_loads
from campaign.estimates.sampling import exceedance, limitations
from campaign.estimates.sampling.annual import summarise_failure
from campaign.estimates.sampling.limit_states import summarise_limits
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.plausible import return_coverage_warnings
from campaign.estimates.sampling.regimes import regime_tables
from campaign.estimates.sampling.storm_check import storm_warnings
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.summary import Summary
from campaign.estimates.totals import with_totals
from campaign.store import Results
from uq.sampling import Tail, WeightedSamples


@dataclass
class _Parts:
    figures: list[Figure] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    verdict: Verdict | None = None

    def add(self, part: Summary) -> None:
        self.figures += part.figures
        self.warnings += part.warnings
        self.assumptions += part.assumptions
        self.tables += part.tables
        self.plots += part.plots
        self.verdict = self.verdict or part.verdict

    def add_with_totals(self, estimate: Callable[[Sampling], Summary], sampling: Sampling) -> None:
        self.add(with_totals(estimate(sampling), [estimate(one) for one in sampling.limits]))


def summarise_samples(results: Results, sampling: Sampling) -> Summary:
    study, loads, parts = results.study, read_loads(results), _Parts()
    periods = study.settings.reliability.return_periods if loads.annual else ()
    probabilities = exceedance.return_probabilities(periods, loads.exposures)

    failure = _add_failure(parts, results, loads, sampling)
    parts.add_with_totals(lambda one: summarise_limits(results, loads, one, probabilities), sampling)
    if (threshold := sampling.threshold) is not None:
        parts.add_with_totals(lambda one: _threshold(loads, one, threshold), sampling)
    parts.add(_curves(loads, sampling, probabilities))
    parts.warnings += return_coverage_warnings(parts.figures, sampling.advice)
    response = Tail(sampling.samples, loads.response, storms=sampling.storms)
    level, name = _level_of_interest(response, sampling.threshold, probabilities)
    tables, flagged = limitations.flagged_samples(loads, sampling.samples, failure, level, name)
    if seas := sampling.seas:
        parts.warnings += storm_warnings(sampling.samples, seas.hs, loads.response >= level, seas.climate)
    return Summary(
        study.method.name,
        parts.figures,
        list(dict.fromkeys([*flagged, *parts.warnings, *limitations.climate_warnings(study, sampling)])),
        [*limitations.assumptions(study, loads, sampling, failure is not None), *parts.assumptions],
        [*parts.tables, *tables],
        parts.plots,
        parts.verdict,
    )


def response_plot(response: Tail, quantity: Column, marks: dict[str, float]) -> Plot:
    title = f"Exceedance: {quantity.label[0].lower()}{quantity.label[1:]}"
    return exceedance.exceedance_plot(
        "response_exceedance", title, quantity, {quantity.label: response}, marks
    )


def _add_failure(parts: _Parts, results: Results, loads: Loads, sampling: Sampling) -> Failure | None:
    settings = results.study.settings
    if settings.damage.break_at_strength:
        parts.add_with_totals(lambda one: _breaks(results, loads, one.samples), sampling)
        return None
    if not loads.has_strengths:
        if loads.lines:
            parts.warnings.append("No failure probability is given, because a line has no breaking_strength.")
        return None
    failure = Failure.estimate(loads, sampling)
    parts.add(summarise_failure(results, failure))
    parts.tables += regime_tables(results, failure)
    return failure


def _breaks(results: Results, loads: Loads, samples: WeightedSamples) -> Summary:
    """Lines that break in the simulation have capped tensions, which cannot be compared with a strength."""
    broken = np.isfinite(results.samples["break_time"].values[: len(loads.failed)])
    damage = results.study.settings.damage
    broken &= ~np.isin(loads.lines, [*damage.absent, *damage.break_times])
    figures = []
    for least, key, label in (
        (1, "one_break", "a line breaks"),
        (2, "two_breaks", "two or more lines break"),
    ):
        found = samples.probability((broken.sum(axis=1) >= least) | loads.failed)
        name = f"Probability that {label} in one simulation"
        figures.append(Figure(f"{key}_probability", name, found.value, found.interval))
    warning = (
        "Lines break in these simulations, at strengths drawn anew for each, so tensions are capped and no "
        "annual failure probability can be computed. To get one, run without damage.break_at_strength."
    )
    return Summary("", figures, [warning])


def _threshold(loads: Loads, sampling: Sampling, threshold: float) -> Summary:
    found = Tail(sampling.samples, loads.response).exceedance(threshold)
    units = "" if loads.quantity.units == "1" else f" {loads.quantity.units}"
    label = f"Probability that the response exceeds {threshold:g}{units} in one simulation"
    note = f"CoV {100 * found.cov:.1f} %" if found.value else "never reached"
    figure = Figure("exceedance_probability", label, found.value, found.interval, note=note)
    warning = f"No sample exceeded the threshold, so only an upper limit is known. {sampling.advice}"
    return Summary("", [figure], [] if found.value else [warning])


def _curves(loads: Loads, sampling: Sampling, probabilities: dict[float, float]) -> Summary:
    marks = {exceedance.years_label(period): probability for period, probability in probabilities.items()}
    tails, quantity = tails_of(loads, sampling), exceedance.TENSION if loads.lines else loads.quantity
    plots = [_response_curves(loads, sampling, marks)]
    if loads.lines:
        title = "Exceedance: largest tension of each line"
        plots.insert(0, exceedance.exceedance_plot("line_exceedance", title, quantity, tails, marks))
    if not loads.annual:
        return Summary("", tables=[exceedance.quantile_table(tails, quantity)], plots=plots)

    def returns(tails: dict[str, Tail], best_fit: Table | None = None) -> Summary:
        table = exceedance.return_table(tails, quantity, probabilities)
        warnings = exceedance.return_warnings(table, sampling.advice)
        return Summary("", exceedance.return_figures(table, best_fit), warnings, tables=[table])

    best = returns(tails)
    summary = with_totals(best, [returns(tails_of(loads, one), best.tables[0]) for one in sampling.limits])
    if sampling.storms is None:
        return replace(summary, plots=plots)
    table = exceedance.with_sea_state_count(
        summary.tables[0], tails_of(loads, sampling.by_sea_states()), quantity, probabilities
    )
    return replace(summary, tables=[table], plots=[replace(plot, y=exceedance.BY_STORMS) for plot in plots])


def tails_of(loads: Loads, sampling: Sampling) -> dict[str, Tail]:
    if loads.lines:
        return loads.line_tails(sampling.samples, sampling.covers_all_lines, sampling.storms)
    return {"": Tail(sampling.samples, loads.response, storms=sampling.storms)}


def _response_curves(loads: Loads, sampling: Sampling, marks: dict[str, float]) -> Plot:
    best, *limits = (
        Tail(one.samples, loads.response, storms=one.storms) for one in (sampling, *sampling.limits)
    )
    plot = response_plot(best, loads.quantity, marks)
    curves = list(plot.curves)
    for label, tail in zip(("In a mild climate", "In a severe climate"), limits, strict=False):
        x, (probability, _, _) = tail.curve()
        shown = probability >= min((curve.y.min() for curve in plot.curves), default=1.0)
        curves.append(Curve(label, x[shown], probability[shown]))
    return replace(plot, curves=curves)


def _level_of_interest(
    response: Tail, threshold: float | None, probabilities: dict[float, float]
) -> tuple[float, str]:
    """The threshold, or else the rarest response of those reported that the samples reach."""
    if threshold is not None:
        return threshold, "the threshold"
    named = {f"the {period:,g}-year response": probability for period, probability in probabilities.items()}
    for name, probability in [*reversed(named.items()), ("the response's 99th percentile", 0.01)]:
        if not math.isnan(level := response.level(probability)):
            return level, name
    return math.nan, "the response"
