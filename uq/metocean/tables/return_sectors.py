"""The distributions of one sector of a design basis: through its return values, and assumed below them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from uq.metocean.curves import Curve, Lognormal
from uq.metocean.heights import HeightModel, Tabulated
from uq.metocean.parts import Floats, exceedance_for
from uq.metocean.tables.result import rounded
from uq.metocean.tables.returns import Values
from uq.metocean.tables.sectors import OMNI, Arc

# The line through hurricanes' return values would leave almost no waves on ordinary days.
BODY_SHAPES = (1.3, 2.2)
# The power of Hs with which each quantity grows below the table, and the range of that above it.
GROWTH = {
    "tp": (0.3, (0.3, 0.5)),
    "tz": (0.3, (0.3, 0.5)),
    "wind_speed": (0.75, (0.5, 1.2)),
    "current_speed": (0.5, (0.0, 1.0)),
}

_BELOW = np.array([0.05, 0.1, 0.2, 0.4, 0.7])  # Curves are given at these fractions of the lowest Hs.
_EDGES = np.linspace(-5.0, 8.0, 5201)
_WIDEST_SPREAD = 0.35
_CLEARANCE = 5.5  # standard deviations between an ordinary speed and the lowest return value


@dataclass(frozen=True, eq=False)
class SectorValues:
    """A sector's return values by quantity, and its share of the time."""

    arc: Arc
    share: float
    values: dict[str, Values]

    def _exceedances(self, name: str) -> Floats:
        """Of each return value, as a share of this sector's time."""
        return exceedance_for(list(self.values[name])) / self.share

    def assumed_median(self) -> float:
        """The median Hs on the Weibull line through the two lowest return values, within `BODY_SHAPES`."""
        heights, depths = np.array(list(self.values["hs"].values())), -np.log(self._exceedances("hs"))
        shape = np.log(depths[1] / depths[0]) / np.log(heights[1] / heights[0])
        return float(heights[0] * (np.log(2) / depths[0]) ** (1 / np.clip(shape, *BODY_SHAPES)))

    def heights(self, median: float) -> Tabulated:
        shares, heights = (0.5, *self._exceedances("hs")), (median, *self.values["hs"].values())
        return Tabulated(shares=rounded(shares), heights=rounded(heights))

    def curve(self, name: str, heights: Tabulated) -> Curve:
        """The quantity given Hs. Each of its return values comes with the Hs of the same return period."""
        hs, values = heights.exceeded(self._exceedances(name)), np.array(list(self.values[name].values()))
        below, above = GROWTH[name]
        last = np.log(values[-1] / values[-2]) / np.log(hs[-1] / hs[-2]) if len(hs) > 1 else below
        knots = np.r_[_BELOW * hs[0], hs, 2 * hs[-1]]
        median = np.r_[values[0] * _BELOW**below, values, values[-1] * 2 ** np.clip(last, *above)]
        if name in ("tp", "tz"):
            spread = _period_spread(knots / heights.exceeded(min(float(exceedance_for(1)) / self.share, 0.1)))
        else:
            spread = _speed_spread(median, values, np.array(list(self.values[name])))
            median = _through(knots, median, spread, heights, self._exceedances(name), values)
        sector = None if self.arc == OMNI else self.arc
        return Curve(sector=sector, hs=rounded(knots), median=rounded(median), log_deviation=rounded(spread))


def seas_of(heights: HeightModel) -> tuple[Floats, Floats]:
    """Finely spaced values of Hs, and the share of the time that each stands for."""
    return heights.from_normal((_EDGES[1:] + _EDGES[:-1]) / 2), -np.diff(special.ndtr(-_EDGES))


def exceeded_speed(speeds: Sequence[tuple[Lognormal, Floats]], share: float) -> float:
    """The speed that is exceeded for this share of the time, from its distribution and time in each sea."""

    def excess(log_speed: float) -> float:
        above = sum(
            time @ special.ndtr((one.log_mean - log_speed) / one.log_deviation) for one, time in speeds
        )
        return float(np.log(max(above, 1e-300) / share))

    return float(np.exp(optimize.brentq(excess, -12, 8, xtol=1e-5)))


def _through(
    knots: Floats, median: Floats, spread: Floats, heights: Tabulated, shares: Floats, values: Floats
) -> Floats:
    """The medians, lowered by as much as the scatter about them raises the speed's return values."""
    (hs, time), at = seas_of(heights), heights.exceeded(shares)
    for _ in range(2):
        curve = Curve(hs=rounded(knots), median=rounded(median), log_deviation=rounded(spread))
        found = [exceeded_speed([(Lognormal(*curve.log_moments(hs)), time)], share) for share in shares]
        median = median * np.interp(knots, at, values / found)
    return median


def _period_spread(relative_hs: Floats) -> Floats:
    """The standard deviation of ln Tp against Hs over the 1-year Hs, as in the northern North Sea."""
    return np.asarray(0.07 + 0.25 * np.exp(-3.3 * relative_hs)).round(3)


def _speed_spread(median: Floats, values: Floats, years: Floats) -> Floats:
    """Wide in ordinary seas, and so narrow in storms that the speed's own return values stay the table's.

    A spread s raises them by s^2 / (2 b), where b is their relative growth per unit of ln years.
    """
    growth = np.min(np.diff(np.log(values)) / np.diff(np.log(years)), initial=0.04)
    in_storms = np.clip(np.sqrt(2 * growth * 0.002), 0.002, 0.02)
    spread = in_storms + np.maximum(np.log(values[0] / median), 0.0) / _CLEARANCE
    return np.asarray(np.minimum(spread, _WIDEST_SPREAD)).round(4)
