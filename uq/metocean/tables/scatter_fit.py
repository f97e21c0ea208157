"""From a scatter table of Hs and period to a climate."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from uq.metocean.climate import Climate
from uq.metocean.curves import TabulatedPeriod
from uq.metocean.fitting.posterior import Posterior, slowed
from uq.metocean.fitting.settings import FitSettings
from uq.metocean.heights import HeightModel, Tabulated
from uq.metocean.parts import HOURS_A_YEAR, Floats
from uq.metocean.periods import steepness, tz_over_tp
from uq.metocean.tables import scatter_tail
from uq.metocean.tables.classes import Labels
from uq.metocean.tables.result import Comparison, TableFit, far_warnings
from uq.metocean.tables.scatter import Scatter, read_scatter
from uq.metocean.tables.scatter_periods import over_peak_period, period_curve
from uq.metocean.uncertainty import SHARES
from uq.reading import InputError, validated

_POSTERIOR_DRAWS = 2000
_SHORT_YEARS = 10
_LARGEST_MISFIT = 0.1
_MOST_TOO_STEEP = 0.01
_FOR_RECORDS = ("tail", "anemometer_height", "linear_wind", "depth")
_PERIOD_NAMES = {"te": "energy period", "tm01": "mean period Tm01"}


class ScatterSettings(FitSettings):
    """The options of `fit_scatter`, which describes each."""

    years: Annotated[float, Field(ge=0.5, le=100_000)]
    period: Literal["tp", "tz", "te", "tm01"] | None = None
    labels: Labels | None = None


def fit_scatter(path: str | Path, years: float, **options: Any) -> TableFit:
    """Fit a climate to a scatter table of Hs and wave period.

    Ordinary seas follow the table. Above its high classes the exceedance is generalised Pareto, `(1 + shape x
    / scale)^(-1/shape)` at x metres over a threshold, with 18 hours counted as one independent storm. The
    period is lognormal, with the moments of each row.

    Args:
        path: A text table of counts, per cent or hours. It has classes of Hs along one side and of period
            along the other, or the columns `Hs`, `Tp` and `count`.
        years: The length of the record behind the table (years), which sets the uncertainty of the tail.
        **options: Any of these keywords.

            - `period`: The period that the table holds, if it does not say: `"tp"`, `"tz"`, `"te"`, `"tm01"`.
            - `labels`: What a label of one number is: the `"lower"` limit, `"centre"` or `"upper"` limit.
            - `name`, `upper_bound`, `shape`, `return_values`, `gamma`, `max_steepness`, `resamples`, `seed`:
              As for `fit_climate`.

    Returns:
        The climate, what was assumed, and the table's values beside the climate's.

    Raises:
        InputError: If the table cannot be read or holds impossible seas, or an option needs records.
    """
    settings = validated(ScatterSettings, options | {"years": years}, "The options")
    for key in _FOR_RECORDS:
        if getattr(settings, key) != FitSettings.model_fields[key].default:
            raise InputError(f"--{key.replace('_', '-')} is for records, not a scatter table. Leave it out.")
    table = read_scatter(path, settings.period, settings.labels)
    found = _posterior(table, settings)
    hs = _through_the_edges(found.best_fit(), table, settings.years)
    curve = period_curve(table, settings.years, _medians_of_classes(table, hs), settings.gamma)
    period = TabulatedPeriod(curves=(curve,), gamma=settings.gamma, max_steepness=settings.max_steepness)
    document: dict[str, Any] = {"hs": hs, "tz" if table.period == "tz" else "tp": period}
    if settings.resamples:
        mean, std = settings.shape
        basis = (
            f"the highest classes of a scatter table of {settings.years:g} years, and a prior for the Pareto "
            f"shape with mean {mean:g} and standard deviation {std:g}"
        )
        best = hs.with_bound(None).exceeded(SHARES)
        document["uncertainty"] = found.uncertainty(best, settings.resamples, basis)
    climate = validated(Climate, document, f"{table.source} gives no usable climate")

    assumed = tuple(_assumptions(table, settings))
    warnings = (*table.warnings, *_warnings(table, climate, settings), *far_warnings(climate))
    source = f"Fitted to the scatter table {Path(path).name}, of {settings.years:g} years."
    climate = climate.model_copy(
        update={"name": settings.name, "source": source, "notes": assumed + warnings}
    )
    heights, shares = scatter_tail.known_exceedance(table)
    compared = tuple(
        Comparison(f"Hs exceeded {100 * share:.3g} % of the time", "m", edge, float(hs.exceeded(share)))
        for edge, share in zip(heights.tolist(), shares, strict=True)
    )
    return TableFit(climate, assumed, warnings, compared, heights, shares)


def _posterior(table: Scatter, settings: ScatterSettings) -> Posterior:
    highest, bound = table.hs.edges[:-1][table.hs_shares > 0].max(), settings.upper_bound
    if bound is not None and bound <= highest:
        raise InputError(f"The upper bound must be above {highest:g} m, where the highest class begins.")
    count = max(_POSTERIOR_DRAWS, 2 * settings.resamples)
    drawn = slowed(
        scatter_tail.drawn_heights(table, settings.years, settings.shape, bound, count, settings.seed)
    )
    return Posterior(drawn, np.full(len(drawn), 1 / len(drawn)), bound).knowing(settings.return_values)


def _through_the_edges(hs: Tabulated, table: Scatter, years: float) -> Tabulated:
    """Below the tail, each class gets the table's own share of the time."""
    edges, above = scatter_tail.known_exceedance(table)
    body = edges <= scatter_tail.thresholds(table, years)[0]
    edges, above = edges[body], above[body]
    heights, shares = np.array(hs.heights), np.array(hs.shares)
    lower = (heights < 0.98 * edges[0]) & (shares > above[0])
    higher = (heights > 1.02 * edges[-1]) & (shares < 0.8 * above[-1])
    return Tabulated(
        upper_bound=hs.upper_bound,
        shares=np.r_[shares[lower], above, shares[higher]].tolist(),
        heights=np.r_[heights[lower], edges, heights[higher]].tolist(),
    )


def _medians_of_classes(table: Scatter, hs: HeightModel) -> Floats:
    above = hs.with_bound(None).exceedance(table.hs.edges)
    medians = hs.with_bound(None).exceeded(np.maximum((above[:-1] + above[1:]) / 2, 1e-300))
    return np.asarray(np.clip(medians, table.hs.edges[:-1], table.hs.edges[1:]))


def _assumptions(table: Scatter, settings: ScatterSettings) -> Iterator[str]:
    yield (
        f"ASSUMPTION: a table does not show its storms, so every {scatter_tail.STORM_HOURS:g} hours in a "
        "high class count as one independent storm. That sets the uncertainty of the tail."
    )
    yield (
        "ASSUMPTION: every sea state is a separate chance to fail. Counting each storm once needs records, "
        "and gives a lower failure probability."
    )
    if name := _PERIOD_NAMES.get(table.period):
        ratio = over_peak_period(table.period, settings.gamma)
        yield f"ASSUMPTION: the table's {name} is {ratio:.3f} Tp, as in a JONSWAP spectrum."
    yield f"ASSUMPTION: the JONSWAP peak factor is {settings.gamma:g}."


def _warnings(table: Scatter, climate: Climate, settings: ScatterSettings) -> Iterator[str]:
    years = settings.years
    if years < _SHORT_YEARS:
        yield f"The table covers only {years:g} years, so its storms say little about the tail of Hs."
    if scatter_tail.is_cut_short(table, years):
        hours = table.hs_shares[-1] * years * HOURS_A_YEAR
        yield (
            f"The table ends at Hs = {table.hs.edges[-1]:g} m, but its last class holds {hours:,.0f} hours, "
            "so higher seas must have occurred. The class is taken to hold them too. Use the whole table if "
            "you have it."
        )
    elif scatter_tail.storms_in(np.array(table.step), years) > 1:
        yield (
            f"The table's last digit stands for {table.step * years * HOURS_A_YEAR:,.0f} hours, so rounding "
            "hides the highest storms. A table of counts or hours would give a surer tail."
        )
    edges, above = scatter_tail.known_exceedance(table)
    sound = (scatter_tail.storms_in(above, years) >= 10) & (above < 0.5) & (above > 5 * table.step)
    misfit = np.max(np.abs(climate.hs.exceeded(above[sound]) / edges[sound] - 1), initial=0.0)
    if misfit > _LARGEST_MISFIT:
        yield f"The fitted Hs is up to {misfit:.0%} away from the table's own quantiles."
    ratio = 1.0
    if table.period != "tz":
        ratio = tz_over_tp(settings.gamma) / over_peak_period(table.period, settings.gamma)
    slopes = steepness(table.hs.edges[:-1, None], ratio * table.periods.middles())
    if (steep := table.shares[slopes > settings.max_steepness].sum()) > _MOST_TOO_STEEP:
        yield (
            f"{steep:.0%} of the table's seas are steeper than --max-steepness, so the climate lengthens "
            "their periods. Check which period the table holds."
        )
