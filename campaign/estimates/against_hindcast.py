"""A campaign's curves and return values beside those of a hindcast of the same mooring."""

import math
from dataclasses import replace

from campaign.estimates.figures import Cell, Column, Curve, Plot, Table, interval_columns
from campaign.estimates.hindcast import RecordedLoads, recorded_loads
from campaign.estimates.loads import read_loads
from campaign.estimates.sampling import exceedance
from campaign.estimates.sampling.summary import tails_of
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.summary import Summary
from campaign.estimates.totals import spanning
from campaign.store import Results
from campaign.study import differences
from campaign.study.recorded_seas import SEA_STATES_A_YEAR
from uq.reading import InputError
from uq.sampling import Tail

_ITS_OWN = ("method.", "climate.", "file records/", "file climate/", "strength.")


def with_hindcast(
    summary: Summary, results: Results, sampling: Sampling | None, hindcast: Results
) -> Summary:
    if (found := recorded_loads(hindcast)) is None:
        raise InputError(
            f'{hindcast.directory} holds no hindcast. Run the study with method.name = "hindcast" and '
            "method.records."
        )
    if sampling is None or not results.study.annual:
        raise InputError(
            f"{results.directory} has no annual curve to compare with a hindcast. That needs a [climate], "
            "and the method monte-carlo, subset, guided or screened."
        )
    for change in differences(results.study, hindcast.study):
        if change.affects_samples and not change.key.startswith(_ITS_OWN):
            raise InputError(
                f"the hindcast in {hindcast.directory} is of another study: {change.text}. Run it from the "
                "campaign's study, changing only [method]."
            )
    by_storms, loads = sampling.histories is not None, read_loads(results)
    table = _compared(
        [tails_of(loads, one) for one in (sampling, *sampling.limits)], found, by_storms, results
    )
    warnings = [] if hindcast.complete else ["The hindcast is not finished."]
    if apart := [exceedance.years_label(float(row[1] or 0)) for row in table.rows if row[-1] is False]:
        periods = ", ".join(dict.fromkeys(apart))
        warnings.append(
            f"The hindcast and the campaign disagree beyond their intervals at return periods of {periods}. "
            "Compare the climate's wind, period and directions in storms with those of the record."
        )
    tail = found.tail(found.loads.response, by_storms)
    return replace(
        summary,
        warnings=[*summary.warnings, *warnings],
        tables=[*summary.tables, table],
        plots=[
            _overlaid(plot, tail) if plot.key == "response_exceedance" else plot for plot in summary.plots
        ],
    )


def _overlaid(plot: Plot, tail: Tail) -> Plot:
    x, (probability, lower, upper) = tail.curve()
    # Milder storms are not all simulated, so the count falls short of the true curve there.
    shown = probability <= 3 / SEA_STATES_A_YEAR
    points = Curve("Hindcast", x[shown], probability[shown], lower[shown], upper[shown], points=True)
    return replace(plot, curves=[*plot.curves, points])


def _compared(
    campaign: list[dict[str, Tail]], found: RecordedLoads, by_storms: bool, results: Results
) -> Table:
    """`campaign` holds the tails in the best-fit climate, and then in the mild and the severe one."""
    periods = [
        one for one in sorted({1.0, *results.study.settings.reliability.return_periods}) if one <= found.years
    ]
    rows: list[list[Cell]] = []
    for line, tail in found.tails(by_storms).items():
        for period in periods:
            ours = [one[line].quantile(1 / (period * found.loads.exposures)) for one in campaign]
            theirs = tail.quantile(1 / (period * SEA_STATES_A_YEAR))
            lower, upper = spanning(one.interval for one in ours)
            overlap = lower <= theirs.interval[1] and theirs.interval[0] <= upper
            agree = None if math.isnan(ours[0].value + theirs.value) else bool(overlap)
            rows.append([line, period, ours[0].value, lower, upper, theirs.value, *theirs.interval, agree])
    units = (exceedance.TENSION if found.loads.lines else found.loads.quantity).units
    columns = [Column("line", "Line"), Column("return_period", "Return period", "years")]
    for key in ("campaign", "hindcast"):
        limits = (replace(limit, key=f"{key}_{limit.key}") for limit in interval_columns(units))
        columns += [Column(key, key.capitalize(), units), *limits]
    columns.append(Column("agree", "Intervals overlap"))
    return Table("against_hindcast", "Return values beside the hindcast's", columns, rows)
