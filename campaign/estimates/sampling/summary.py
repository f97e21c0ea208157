"""The summary that follows from weighted samples, whichever method drew them."""

import math
from dataclasses import dataclass, field

import numpy as np

from campaign.estimates.figures import Column, Figure, Plot, Table
from campaign.estimates.loads import Loads, read_loads
from campaign.estimates.sampling import exceedance, limitations
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.storm_check import storm_warnings
from campaign.estimates.summary import Summary
from campaign.store import Results
from uq.metocean import Climate
from uq.sampling import Tail, WeightedSamples

_TENSION = Column("tension", "Tension", "N")


@dataclass(frozen=True)
class Sampling:
    """How the samples were drawn. `advice` tells the user how to make this method reach further.

    `covers_all_lines` says that the sampling explored the high tensions of every line. `climate` is the one
    that the weights stand for, when it is not the study's.
    """

    samples: WeightedSamples
    threshold: float | None
    advice: str
    covers_all_lines: bool = False
    climate: Climate | None = None


@dataclass
class _Parts:
    figures: list[Figure] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)


def summarise_samples(results: Results, sampling: Sampling) -> Summary:
    study, loads, parts = results.study, read_loads(results), _Parts()
    response = Tail(sampling.samples, loads.response)
    periods = study.settings.reliability.return_periods if loads.annual else ()
    probabilities = exceedance.return_probabilities(periods, loads.exposures)

    failure = _add_failure(parts, results, loads, sampling)
    if sampling.threshold is not None:
        _add_threshold(parts, response, sampling.threshold, loads.quantity, sampling.advice)
    _add_curves(parts, loads, response, sampling, probabilities)
    level, name = _level_of_interest(response, sampling.threshold, probabilities)
    tables, flagged = limitations.flagged_samples(loads, sampling.samples, failure, level, name)
    if (climate := sampling.climate or study.climate) is not None:
        hs = results.samples["hs"].values[: results.settled]
        parts.warnings += storm_warnings(sampling.samples, hs, loads.response >= level, climate)
    return Summary(
        study.method.name,
        parts.figures,
        [*flagged, *parts.warnings, *limitations.duration_warnings(study)],
        limitations.assumptions(study, loads, failure is not None),
        [*parts.tables, *tables],
        parts.plots,
    )


def response_plot(response: Tail, quantity: Column, marks: dict[str, float]) -> Plot:
    title = f"Exceedance: {quantity.label[0].lower()}{quantity.label[1:]}"
    return exceedance.exceedance_plot(
        "response_exceedance", title, quantity, {quantity.label: response}, marks
    )


def _add_failure(parts: _Parts, results: Results, loads: Loads, sampling: Sampling) -> Failure | None:
    settings = results.study.settings
    if settings.damage.break_at_strength:
        _add_breaks(parts, results, loads, sampling.samples)
        return None
    if not loads.has_strengths:
        if loads.lines:
            parts.warnings.append("No failure probability is given, because a line has no breaking_strength.")
        return None
    failure = Failure.estimate(loads, sampling.samples, sampling.covers_all_lines)
    parts.figures += failure.figures(settings.reliability.target)
    parts.warnings += failure.warnings(sampling.advice)
    parts.tables.append(failure.table())
    return failure


def _add_breaks(parts: _Parts, results: Results, loads: Loads, samples: WeightedSamples) -> None:
    """Lines that break in the simulation have capped tensions, which cannot be compared with a strength."""
    broken = np.isfinite(results.samples["break_time"].values[: len(loads.failed)])
    damage = results.study.settings.damage
    broken &= ~np.isin(loads.lines, [*damage.absent, *damage.break_times])
    for least, key, label in (
        (1, "one_break", "a line breaks"),
        (2, "two_breaks", "two or more lines break"),
    ):
        found = samples.probability((broken.sum(axis=1) >= least) | loads.failed)
        name = f"Probability that {label} in one simulation"
        parts.figures.append(Figure(f"{key}_probability", name, found.value, found.interval))
    parts.warnings.append(
        "Lines break in these simulations, at strengths drawn anew for each, so tensions are capped and no "
        "annual failure probability can be computed. To get one, run without damage.break_at_strength."
    )


def _add_threshold(parts: _Parts, response: Tail, threshold: float, quantity: Column, advice: str) -> None:
    found = response.exceedance(threshold)
    units = "" if quantity.units == "1" else f" {quantity.units}"
    label = f"Probability that the response exceeds {threshold:g}{units} in one simulation"
    note = f"CoV {100 * found.cov:.1f} %" if found.value else "never reached"
    parts.figures.append(Figure("exceedance_probability", label, found.value, found.interval, note=note))
    if not found.value:
        parts.warnings.append(f"No sample exceeded the threshold, so only an upper limit is known. {advice}")


def _add_curves(
    parts: _Parts, loads: Loads, response: Tail, sampling: Sampling, probabilities: dict[float, float]
) -> None:
    marks = {f"{period:,g} years": probability for period, probability in probabilities.items()}
    tails, quantity = {"": response}, loads.quantity
    if loads.lines:
        tails, quantity = loads.line_tails(sampling.samples, sampling.covers_all_lines), _TENSION
        title = "Exceedance: largest tension of each line"
        parts.plots.append(exceedance.exceedance_plot("line_exceedance", title, quantity, tails, marks))
    parts.plots.append(response_plot(response, loads.quantity, marks))
    if loads.annual:
        table = exceedance.return_table(tails, quantity, probabilities)
        parts.figures += exceedance.return_figures(table)
        parts.warnings += exceedance.return_warnings(table, sampling.advice)
    else:
        table = exceedance.quantile_table(tails, quantity)
    parts.tables.append(table)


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
