"""What the highest classes of a scatter table say about the tail of Hs, as draws from a posterior.

A table holds hours, not storms. The hours of one storm are not separate evidence, so each class counts as
the number of storms that its hours would make.
"""

import numpy as np
from scipy import special

from uq.metocean.fitting.posterior import TABULATED_SHARES
from uq.metocean.heights import along_lines
from uq.metocean.parts import HOURS_A_YEAR, Floats
from uq.metocean.tables.scatter import Scatter

STORM_HOURS = 18.0
"""The time in high seas that is taken to be worth one independent observation."""

_FEWEST_STORMS = 15.0
_MOST_SHARE = 0.02  # of the time above a threshold, unless the classes are too wide to allow it
_SHAPES = np.linspace(-0.59, 0.89, 75)
_LOG_SCALES = np.linspace(-1.8, 1.5, 67)  # about the mean excess
_EMPTY_CLASSES = 6  # above the table, in which rounding may hide a little time
_LONGEST_ROW_HOURS = 6.5  # A last digit that stands for more time than this is rounded, not counted.
_SUSPECT_STORMS = 5.0


def storms_in(share: Floats, years: float) -> Floats:
    return share * years * HOURS_A_YEAR / STORM_HOURS


def is_rounded(table: Scatter, years: float) -> bool:
    return table.step * years * HOURS_A_YEAR > _LONGEST_ROW_HOURS


def is_cut_short(table: Scatter, years: float) -> bool:
    """Whether the last printed class has an upper limit, but is too full for nothing to lie above it."""
    last = table.hs_shares[-1]
    full = storms_in(last, years) > _SUSPECT_STORMS and last > 5 * table.step
    return bool(full and np.isfinite(table.hs.edges[-1]))


def known_exceedance(table: Scatter) -> tuple[Floats, Floats]:
    """The edges that have time on both sides, and the strictly falling share of the time above each."""
    edges, above = table.hs.edges[:-1], table.exceedance()
    keep = (table.hs_shares > 0) & (above < 1 - 1e-6) & (edges > 0)
    return edges[keep], above[keep]


def thresholds(table: Scatter, years: float) -> Floats:
    """The edges above which a Pareto tail is fitted: high, yet with enough storms and classes above them."""
    edges, above = known_exceedance(table)
    enough = storms_in(above, years) >= _FEWEST_STORMS
    if is_rounded(table, years):
        enough &= above >= (5 if table.has_sums else 20) * table.step
    usable = max(1, min(int(enough.sum()), len(edges) - 1))
    high = np.flatnonzero(above[:usable] <= _MOST_SHARE)
    return edges[high] if len(high) else edges[usable - 1 : usable]


def drawn_heights(
    table: Scatter, years: float, prior: tuple[float, float], bound: float | None, count: int, seed: int
) -> Floats:
    """Equally likely draws of the Hs that is exceeded for each of `TABULATED_SHARES`, before any bound."""
    random, levels = np.random.default_rng(seed), thresholds(table, years)
    edges, above = known_exceedance(table)
    wanted, draws = -np.log(TABULATED_SHARES), []
    for threshold in levels:
        size = count // len(levels)
        shapes, scales = _pareto_draws(table, years, threshold, prior, bound, size, random)
        body = edges <= threshold
        # The time above each edge is uncertain too, by as much as a count of that many storms.
        depth = -np.log(above[body])
        spread = np.minimum(np.sqrt((1 - above[body]) / storms_in(above[body], years)) / depth, 0.3)
        for shape, scale, error in zip(shapes, scales, random.standard_normal(size), strict=True):
            known = np.maximum.accumulate(depth * np.exp(spread * error)) + 1e-9 * np.arange(len(depth))
            beyond = np.maximum(wanted - known[-1], 0.0)
            low = _body(np.minimum(wanted, known[-1]), known, edges[body])
            draws.append(low + scale * beyond * special.exprel(shape * beyond))
    return np.array(draws)


def _body(depths: Floats, known: Floats, edges: Floats) -> Floats:
    """Straight lines on Weibull paper. Below a single edge, the distribution is Rayleigh's."""
    if len(edges) == 1:
        return np.asarray(edges[0] * np.sqrt(depths / known[0]))
    return np.exp(along_lines(np.log(depths), np.log(known), np.log(edges))[0])


def _pareto_draws(
    table: Scatter,
    years: float,
    threshold: float,
    prior: tuple[float, float],
    bound: float | None,
    size: int,
    random: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Shapes and scales, from their posterior probabilities on a grid."""
    edges, least, most = _classes_above(table, years, threshold)
    excess, middles = np.minimum(edges, bound or np.inf) - threshold, table.hs.middles()
    upper = middles > threshold
    scales = np.average(middles[upper] - threshold, weights=table.hs_shares[upper]) * np.exp(_LOG_SCALES)
    with np.errstate(divide="ignore", invalid="ignore"):
        z = np.maximum(np.multiply.outer(excess, _SHAPES[:, None] / scales), -1.0)
        survival = np.exp(-np.log1p(z) / _SHAPES[:, None])
    chances = -np.diff(survival, axis=0) / (1 - survival[-1])
    expected = storms_in(table.hs_shares[upper].sum(), years) * np.maximum(chances, 1e-300)
    # Any count that would have been rounded to the printed one fits equally well.
    seen = np.clip(expected, least[:, None, None], most[:, None, None])
    mean, std = prior
    log_probability = (
        -special.kl_div(seen, expected).sum(axis=0) - 0.5 * ((_SHAPES[:, None] - mean) / std) ** 2
    )
    cumulative = np.cumsum(special.softmax(log_probability))
    cells = np.searchsorted(cumulative, (np.arange(size) + random.random()) / size * cumulative[-1])
    shape, scale = np.divmod(cells, len(scales))
    return _SHAPES[shape], scales[scale]


def _classes_above(table: Scatter, years: float, threshold: float) -> tuple[Floats, Floats, Floats]:
    """Their edges, up to infinity, and the fewest and the most storms that each may stand for."""
    first = int(np.searchsorted(table.hs.edges, threshold))
    last = int(np.flatnonzero(table.hs_shares)[-1]) + 1
    edges, shares = table.hs.edges[first : last + 1].copy(), table.hs_shares[first:last]
    cells = np.count_nonzero(table.shares[first:last], axis=1)
    if is_cut_short(table, years) or np.isinf(edges[-1]):
        edges[-1] = np.inf
    else:
        further = edges[-1] + (edges[-1] - edges[-2]) * np.arange(1, _EMPTY_CLASSES)
        edges = np.r_[edges, further, np.inf]
        shares, cells = np.pad(shares, (0, _EMPTY_CLASSES)), np.pad(cells, (0, _EMPTY_CLASSES))
    step = table.step * is_rounded(table, years)
    # A row's sum is rounded once. Its cells are each rounded, and those at its ends are rounded to nothing.
    error, hidden = (step / 2, 0.0) if table.has_sums else (step * np.sqrt(cells / 12), step)
    return edges, storms_in(np.maximum(shares - error, 0.0), years), storms_in(shares + error + hidden, years)
