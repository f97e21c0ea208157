"""The summary of a TPELM campaign."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table
from campaign.estimates.figures import Cell, interval_columns
from campaign.estimates.loads import response_column
from campaign.estimates.surrogates.instants import stored_result
from campaign.estimates.surrogates.runs import run_warnings, stored_rows
from campaign.store import Results
from campaign.study.schema.methods import TpelmSettings
from uq.tpelm_method import LinearSystem, TpelmResult

_PROBABILITY = Column("probability", "Probability at one instant", "1")


def summarise_tpelm(method: TpelmSettings, results: Results) -> Summary:
    if (table := results.tables.get("planes")) is None:
        return Summary(method.name, warnings=["Too few simulations have finished for any estimate."])
    found, frequencies, quantity = stored_result(table), table["frequency"].values, response_column(results)
    if riser := results.study.settings.response.riser:
        quantity = replace(
            quantity, label="Vessel's surge" if riser.output == "vessel" else "Riser's deflection"
        )
    warnings = [*found.warnings, *run_warnings(results.study, stored_rows(results), count=0)]
    if not found.secants:
        return Summary(method.name, _figures(found, None, method, quantity), warnings)
    timed = bool(np.isfinite(frequencies).all())
    systems = [found.linear_system(frequencies, k) for k in range(len(found.secants))] if timed else []
    assumptions = [
        "Probabilities are conditional on the study's sea state, and are not annual. Intervals cover "
        "sampling error alone."
    ]
    if timed:
        assumptions.append(
            "Crossing rates are those of the equivalent linear system, and first passage takes crossings "
            "as independent. Both are overestimates when slow drift or uncertain parameters drive the "
            "response."
        )
    return Summary(
        method.name,
        _figures(found, systems[-1] if systems else None, method, quantity),
        warnings,
        assumptions,
        [_threshold_table(found, systems, method.exposure, quantity)],
        [_tail_plot(found, quantity), *map(_spectrum_plot, systems[-1:])],
    )


def _figures(
    found: TpelmResult, system: LinearSystem | None, method: TpelmSettings, quantity: Column
) -> list[Figure]:
    key, label = "instant_exceedance_probability", "Probability above the last threshold, at one instant"
    if found.stalled:
        return [Figure(key, label, math.nan, note=f"no estimate: {found.stalled}")]
    short = method.threshold is not None and found.threshold < method.threshold
    figures = [
        Figure(key, label, found.pf, found.interval, note="method.threshold is not reached" * short),
        Figure("threshold", f"{quantity.label}: last threshold", found.threshold, units=quantity.units),
    ]
    if system is None:
        return figures
    low, high = (replace(system, beta=float(-ndtri(end))) for end in found.interval)
    rates = low.crossing_rate, high.crossing_rate
    chance, *chances = (each.first_passage(method.exposure) for each in (system, low, high))
    label = f"Probability of exceeding the last threshold within {method.exposure:,.0f} s"
    return [
        *figures,
        Figure(
            "crossing_rate",
            "Upcrossing rate of the last threshold",
            system.crossing_rate,
            (min(rates), max(rates)),
            "1/s",
        ),
        Figure("first_passage_probability", label, chance, (min(chances), max(chances))),
    ]


def _threshold_table(
    found: TpelmResult, systems: list[LinearSystem], exposure: float, quantity: Column
) -> Table:
    rows: list[list[Cell]] = [
        [each.threshold, each.pf, *each.interval, *each.bounds, each.held] for each in found.secants
    ]
    columns = [
        Column("threshold", "Threshold", quantity.units),
        Column("probability", "Probability", "1"),
        *interval_columns(),
        Column("margin_lower", "Margins from", "1"),
        Column("margin_upper", "to", "1"),
        Column("held", "Tail held", "1"),
    ]
    if systems:
        columns += [
            Column("crossing_rate", "Crossings", "1/s"),
            Column("first_passage", "First passage", "1"),
        ]
        for row, system in zip(rows, systems, strict=True):
            row += [system.crossing_rate, system.first_passage(exposure)]
    note = (
        "The margins are the classifier's credible bounds. The tail held is the fraction of the tail that "
        "lies beyond the plane. Where it is small, the bounds are too low."
    )
    return Table("thresholds", quantity.label, columns, rows, note)


def _tail_plot(found: TpelmResult, quantity: Column) -> Plot:
    levels, values, lower, upper, *bounds = np.transpose(
        [(each.threshold, each.pf, *each.interval, *each.bounds) for each in found.secants]
    )
    gaussian = ndtr((found.mean - levels) / found.deviation)
    shown = gaussian > 0.01 * lower.min()
    curves = [
        Curve("TPELM", levels, values, lower, upper),
        Curve("credible bounds", np.tile(levels, 2), np.concatenate(bounds), points=True),
        Curve("Gaussian of the same variance", levels[shown], gaussian[shown]),
    ]
    return Plot("tail", "The tail of the response", quantity, _PROBABILITY, curves, log_y=True)


def _spectrum_plot(system: LinearSystem) -> Plot:
    frequencies, variances = system.variances()
    curve = Curve("last threshold", frequencies, variances / variances.sum())
    axes = (
        Column("frequency", "Frequency of the load", "rad/s"),
        Column("share", "Share of the variance", "1"),
    )
    return Plot("linear_system", "The equivalent linear system", *axes, [curve])
