"""What storm peaks say about the tail of Hs, as draws from a posterior distribution.

The peaks above a threshold follow a generalised Pareto distribution. The threshold is uncertain too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.storm_peaks import FRACTIONS, RecordedStorms
from uq.metocean.heights import Tabulated
from uq.metocean.parts import HOURS_A_YEAR, Floats, exceedance_for
from uq.metocean.uncertainty import SHARES, Uncertainty
from uq.reading import InputError

FEWEST_STORMS = 6
MOST_STORMS_A_YEAR = 6
SHAPE_PRIOR = (0.0, 0.15)

_BODY = (0.999, 0.99, 0.97, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1, 0.06, 0.03, 0.02)
_TAIL = tuple(factor * 10.0**-power for power in range(2, 11) for factor in (1, 0.3))[:-1]
TABULATED_SHARES = np.array([float(f"{share:.3g}") for share in _BODY + _TAIL])

_THRESHOLDS = 7
_SHAPES = np.linspace(-0.59, 0.89, 75)
_LOG_SCALES = np.linspace(-1.5, 1.5, 61)  # about the mean excess
_DEPTHS = np.r_[0, np.geomspace(0.3, 26, 23)]  # -ln of the share of storms above a height
_SHARPENING_PRIOR = (0.0, 0.3)  # The time near its peak falls as this power of a storm's height.
# No measured sea comes near this Hs, so a Pareto tail means little there. It goes on growing, but slowly.
_SLOWING_HS, _SLOWING_SCALE = 25.0, 5.0
_FEWEST_EFFECTIVE_DRAWS = 40


@dataclass(frozen=True)
class Knowledge:
    """What is known beside the record: the mean and standard deviation of the Pareto shape in the region,
    the highest possible Hs, and for some return periods an Hs with its CoV.
    """

    shape: tuple[float, float] = SHAPE_PRIOR
    upper_bound: float | None = None
    return_values: Mapping[float, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Weighted draws of the Hs that is exceeded for each of `TABULATED_SHARES`, without the bound."""

    heights: Floats
    weights: Floats
    upper_bound: float | None

    def best_fit(self) -> Tabulated:
        """Each return level is the mean of the draws', so the tail has no end point."""
        heights = (self.weights @ self.heights).round(4)
        heights = np.maximum.accumulate(heights - (ramp := 1e-3 * np.arange(len(heights)))) + ramp
        shares, rounded = tuple(TABULATED_SHARES.tolist()), tuple(heights.round(4).tolist())
        return Tabulated(upper_bound=self.upper_bound, shares=shares, heights=rounded)

    def uncertainty(self, best: Floats, count: int, basis: str) -> Uncertainty:
        """`count` draws, evenly spread by their 1,000-year Hs, as factors on the `best` Hs at `SHARES`."""
        order = np.argsort(self._level(1000))
        chosen = order[np.searchsorted(np.cumsum(self.weights[order]), (np.arange(count) + 0.5) / count)]
        columns = [TABULATED_SHARES.tolist().index(share) for share in SHARES]
        return Uncertainty.of(self.heights[chosen][:, columns] / best, basis)

    def knowing(self, return_values: Mapping[float, tuple[float, float]]) -> "Posterior":
        """The draws weighted by return values from another source, whose errors move together."""
        if not return_values:
            return self
        misfits = [
            np.log(self._level(years) / hs) ** 2 / np.log1p(cov**2)
            for years, (hs, cov) in return_values.items()
        ]
        weights = self.weights * special.softmax(-0.5 * np.mean(misfits, axis=0))
        weights /= weights.sum()
        if 1 / (weights @ weights) < _FEWEST_EFFECTIVE_DRAWS:
            best = self.best_fit()
            found = ", ".join(
                f"{best.return_level(years):.1f} m in {years:g} years" for years in return_values
            )
            raise InputError(
                f"The stated return values contradict the records, which give {found}. Check that they are "
                "the Hs of 3-hour sea states at this site, or give them a larger CoV."
            )
        return Posterior(self.heights, weights, self.upper_bound)

    def _level(self, years: float) -> Floats:
        place = np.interp(
            -np.log(exceedance_for(years)), -np.log(TABULATED_SHARES), range(len(TABULATED_SHARES))
        )
        below = min(int(place), len(TABULATED_SHARES) - 2)
        return np.asarray(self.heights[:, below : below + 2] @ [below + 1 - place, place - below])


def posterior(
    blocks: Blocks, storms: RecordedStorms, knowledge: Knowledge, draws: int, seed: int
) -> Posterior:
    random = np.random.default_rng(seed)
    counts = _storm_counts(len(storms.peaks), blocks.hours.sum() / HOURS_A_YEAR)
    grids = [_Grid.of(storms.peaks, count, knowledge) for count in counts]
    heights = []
    for grid, share in zip(grids, _threshold_weights(grids, storms.peaks), strict=True):
        if size := round(draws * share):
            heights.append(_draws(blocks, storms, grid, size, random))
    found = np.vstack(heights)
    even = np.full(len(found), 1 / len(found))
    return Posterior(slowed(found), even, knowledge.upper_bound).knowing(knowledge.return_values)


def slowed(heights: Floats) -> Floats:
    beyond = np.maximum(heights - _SLOWING_HS, 0)
    return np.minimum(heights, _SLOWING_HS + _SLOWING_SCALE * np.log1p(beyond / _SLOWING_SCALE))


def _storm_counts(storms: int, years: float) -> list[int]:
    """The number of peaks above each threshold, from a few a year down to the highest handful."""
    most = int(min(storms - 1, max(MOST_STORMS_A_YEAR * years, 2 * FEWEST_STORMS)))
    fewest = min(most, max(FEWEST_STORMS, round(0.4 * years)))
    return np.unique(np.geomspace(fewest, most, _THRESHOLDS).round().astype(int)).tolist()  # type: ignore[no-any-return]


@dataclass(frozen=True, eq=False)
class _Grid:
    """The posterior probability of each Pareto shape and scale, for the `count` peaks above `threshold`."""

    count: int
    threshold: float
    room: float
    scales: Floats
    log_probability: Floats

    @classmethod
    def of(cls, peaks: Floats, count: int, knowledge: Knowledge) -> "_Grid":
        # Records are rounded, so peaks tie. The threshold lies halfway to the next distinct peak.
        lower = peaks[peaks < peaks[count - 1]]
        threshold = float(peaks[count - 1] + (lower[0] if len(lower) else 0.95 * peaks[-1])) / 2
        excess = peaks[peaks > threshold] - threshold
        scales, room = excess.mean() * np.exp(_LOG_SCALES), (knowledge.upper_bound or np.inf) - threshold
        mean, std = knowledge.shape
        prior = -0.5 * ((_SHAPES[:, None] - mean) / std) ** 2
        log_probability = prior + sum(_log_density(x, room, scales) for x in excess)
        return cls(len(excess), threshold, room, scales, log_probability - special.logsumexp(log_probability))


def _log_survival(excess: float, scales: Floats) -> Floats:
    """By shape and scale."""
    z = excess * _SHAPES[:, None] / scales
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(np.maximum(z, -1.0)) / _SHAPES[:, None])


def _log_density(excess: float, room: float, scales: Floats) -> Floats:
    """Of an excess that can be no more than `room`, by shape and scale."""
    within = -np.expm1(_log_survival(room, scales))
    return np.asarray((1 + _SHAPES[:, None]) * _log_survival(excess, scales) - np.log(scales * within))


def _threshold_weights(grids: list[_Grid], peaks: Floats) -> Floats:
    """By how well each threshold's fit predicts the highest peaks, each left out of the fit in turn.

    This follows Northrop, Attalides and Jonathan (2017), with the peaks taken as a Poisson process. So few
    peaks can favour a threshold by chance, so half of the weight is shared equally.
    """
    scores = []
    for grid in grids:
        excess = peaks[: grids[0].count] - grid.threshold
        possible = np.isfinite(grid.log_probability)
        log_probability = grid.log_probability[possible]
        densities = np.array([_log_density(x, grid.room, grid.scales)[possible] for x in excess])
        left_out = -special.logsumexp(log_probability - densities, axis=1)
        beyond = [
            np.exp(_log_survival(x, grid.scales))[possible]
            for x in (grids[0].threshold - grid.threshold, grid.room)
        ]
        expected = grid.count * np.exp(log_probability) @ ((beyond[0] - beyond[1]) / (1 - beyond[1]))
        scores.append(np.sum(left_out + np.log(grid.count)) - expected)
    return np.asarray((special.softmax(scores) + 1 / len(scores)) / 2)


def _draws(
    blocks: Blocks, storms: RecordedStorms, grid: _Grid, size: int, random: np.random.Generator
) -> Floats:
    """A draw is the record, with its years weighted at random, and a Pareto tail above the threshold."""
    cells = np.searchsorted(
        np.cumsum(np.exp(grid.log_probability)), (np.arange(size) + random.random()) / size
    )
    shape_cell, scale_cell = np.divmod(np.minimum(cells, grid.log_probability.size - 1), len(grid.scales))
    shape, scale = _SHAPES[shape_cell, None], grid.scales[scale_cell, None]
    heights = grid.threshold + scale * _DEPTHS * special.exprel(shape * _DEPTHS)
    hours, sharpening = _durations(storms, grid.count, size, random)
    # Hs is above h whenever a storm of peak h / r or more is at the fraction r of its peak.
    peaks = heights[:, :, None] / FRACTIONS
    with np.errstate(divide="ignore"):
        z = np.maximum(shape[:, None] * (peaks - grid.threshold) / scale[:, None], -1.0)
        above = np.exp(-np.log1p(z) / shape[:, None] - sharpening[:, None, None] * np.log(peaks)) @ hours
    tail_depth = -np.log(np.maximum(above / above[:, :1], 1e-300))

    known, body_depth = _body(blocks, grid.threshold, size, random)
    depth = np.hstack([body_depth, body_depth[:, -1:] + tail_depth[:, 1:]])
    wanted = -np.log(TABULATED_SHARES)
    return np.array([np.interp(wanted, d, np.r_[known, h[1:]]) for d, h in zip(depth, heights, strict=True)])


def _durations(
    storms: RecordedStorms, count: int, size: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """The mean hours at each fraction of the peak, and draws of the power of the peak that shortens them."""
    usable = np.flatnonzero(storms.whole[:count]) if storms.whole[:count].sum() >= 3 else np.arange(count)
    hours, x = storms.hours[usable], np.log(storms.peaks[usable])
    x, y = x - x.mean(), -np.log(hours @ FRACTIONS**8)
    mean, std = _SHARPENING_PRIOR
    variance = max(float(y.var()), 1e-4)
    precision = x @ x / variance + std**-2
    centre = (x @ y / variance + mean * std**-2) / precision
    return hours.mean(axis=0), np.maximum(random.normal(centre, precision**-0.5, size), -0.5)


def _body(blocks: Blocks, threshold: float, size: int, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Heights up to the threshold, and for each draw -ln of the share of the time above them."""
    whole = blocks.sample()
    known = whole.exceeded(special.ndtr(-np.linspace(-3.2, 5.0, 83)))
    known = np.r_[np.unique(known[known < threshold]), threshold]
    above = np.cumsum(blocks.hours[:, ::-1], axis=1)[:, ::-1] - blocks.hours / 2
    above = np.array([np.interp(known, whole.heights, row[blocks.hours.any(axis=0)]) for row in above])
    weights = random.dirichlet(np.ones(len(blocks)), size)
    return known, -np.log(weights @ above / (weights @ blocks.hours.sum(axis=1))[:, None])
