"""Fitting directions."""

import numpy as np
from scipy import optimize, special

from uq.metocean import sgld
from uq.metocean.directions import Component, Components, WaveDirection
from uq.metocean.parts import Floats

_SECTORS, _RINGS, _POINTS_A_SECTOR = 36, 24, 3
_TOP_SPEED = 0.999
_PULL_TO_MOMENTS = 2e-5
_KNOTS, _KNOT_BANDWIDTH = 6, 0.25
_STRONGEST_PULL = 300.0


def fit_components(speed: Floats, bearing: Floats, hours: Floats, skewed: bool) -> tuple[Components, bool]:
    """Normal components or, if `skewed`, SGLDs; and whether SGLDs exist with the components' four moments.

    Moments on the axes of zero correlation come first. They describe speed and direction together, but the
    model takes its speed from elsewhere, so they are then moved to make direction given speed most likely.
    """
    north, east = speed * np.cos(np.radians(bearing)), speed * np.sin(np.radians(bearing))
    (nn, ne), (_, ee) = np.cov(north, east, aweights=hours)
    axis = float(np.degrees(np.arctan2(2 * ne, nn - ee) / 2))
    turn = np.radians(bearing - axis)
    along, along_fits = _component(speed * np.cos(turn), hours, skewed)
    across, across_fits = _component(speed * np.sin(turn), hours, skewed)
    top = max(float(np.quantile(speed, _TOP_SPEED)), 1e-3)
    start = Components(axis=axis, along=along, across=across, held_above=top)
    return _most_likely(start, speed, bearing, hours, skewed), along_fits and across_fits


def _component(values: Floats, hours: Floats, skewed: bool) -> tuple[Component, bool]:
    mean = float(np.average(values, weights=hours))
    std = max(float(np.sqrt(np.average((values - mean) ** 2, weights=hours))), 1e-3)
    z = (values - mean) / std
    s, r, fits = (
        sgld.solve(*(float(np.average(z**k, weights=hours)) for k in (3, 4))) if skewed else (0, 2, True)
    )
    return Component(mean=mean, deviation=std, s=s, r=r), fits


def _most_likely(
    start: Components, speed: Floats, bearing: Floats, hours: Floats, skewed: bool
) -> Components:
    speeds, shares = _rose(np.minimum(speed, start.held_above), bearing, hours)
    width = 360 / _SECTORS
    bearings = (np.arange(_SECTORS * _POINTS_A_SECTOR) + 0.5) * width / _POINTS_A_SECTOR - width / 2

    def build(x: Floats) -> Components:
        along, across = (
            _moved(c, steps)
            for c, steps in zip((start.along, start.across), x[1:].reshape(2, -1), strict=True)
        )
        axis = (start.axis + float(np.degrees(x[0]))) % 360
        return Components(axis=axis, along=along, across=across, held_above=start.held_above)

    def cost(x: Floats) -> float:
        density = special.softmax(np.maximum(build(x).log_density(speeds, bearings), -1e300), axis=1)
        sectors = density.reshape(-1, _SECTORS, _POINTS_A_SECTOR).sum(axis=2)
        return float(_PULL_TO_MOMENTS * x @ x - np.sum(shares * np.log(sectors + 1e-4 / _SECTORS)))

    count = 9 if skewed else 5
    return build(
        optimize.minimize(cost, np.zeros(count), bounds=[(-3, 3)] * count, options={"maxiter": 150}).x
    )


def _moved(component: Component, steps: Floats) -> Component:
    shift, stretch, skew, flatten = np.pad(steps, (0, 4 - len(steps))).tolist()
    return Component(
        mean=component.mean + shift * component.deviation,
        deviation=component.deviation * float(np.exp(stretch)),
        s=float(np.clip(component.s + 0.3 * skew, -sgld.MAX_SKEW, sgld.MAX_SKEW)),
        r=float(np.clip(component.r * np.exp(flatten), *sgld.EXPONENTS)),
    )


def _rose(speed: Floats, bearing: Floats, hours: Floats) -> tuple[Floats, Floats]:
    """Each ring's mean speed, and the share of the time in each ring and sector. Calms have no direction."""
    ring = np.minimum((speed / speed.max() * _RINGS).astype(np.intp), _RINGS - 1)
    sector = np.floor(bearing / 360 * _SECTORS + 0.5).astype(np.intp) % _SECTORS
    hours = hours * (speed > 0)
    time = np.bincount(ring * _SECTORS + sector, hours, _RINGS * _SECTORS).reshape(_RINGS, _SECTORS)
    speeds = np.bincount(ring, hours * speed, _RINGS) / np.maximum(time.sum(axis=1), 1e-9)
    return speeds, time / time.sum()


def fit_wave_direction(
    hs: Floats, waves_from: Floats, wind_from: Floats | None, hours: Floats, storm_hs: float
) -> WaveDirection:
    """Maximum likelihood at a few heights up to `storm_hs`, with Gaussian weights in ln Hs."""
    angles = [waves_from] if wind_from is None else [waves_from, waves_from - wind_from]
    seen = np.exp(1j * np.radians(angles))
    wind = np.exp(1j * np.radians(0 * hs if wind_from is None else wind_from))
    lowest = float(np.quantile(hs, 0.1))
    knots = np.geomspace(lowest, max(min(storm_hs, hs.max()), 1.5 * lowest), _KNOTS)
    pulls = np.zeros((_KNOTS, 2), dtype=complex)
    sector = np.round(np.angle(wind) / (2 * np.pi) * 360).astype(np.intp) % 360
    for row, knot in enumerate(knots):
        weights = hours * np.exp(-0.5 * (np.log(hs / knot) / _KNOT_BANDWIDTH) ** 2) + 1e-300
        weights /= weights.sum()
        pulls[row, : len(seen)] = _pulls(seen @ weights, np.bincount(sector, weights, 360).astype(float))
    sizes, bearings = np.abs(pulls).T.tolist(), np.degrees(np.angle(pulls)).T
    return WaveDirection(
        hs=knots.tolist(),
        site_pull=sizes[0],
        site_from=(bearings[0] % 360).tolist(),
        wind_pull=sizes[1],
        veer=bearings[1].tolist(),
    )


def _pulls(means: Floats, wind_shares: Floats) -> Floats:
    """Fit the two vectors of a WaveDirection, as complex numbers.

    `means` are the mean unit vectors of the wave direction and of its angle to the wind.
    """
    bases = np.exp(1j * np.radians(np.arange(360)) * np.arange(len(means))[:, None])

    def cost(x: Floats) -> float:
        pulls = x[0::2] + 1j * x[1::2]
        concentration = np.abs(pulls @ bases)
        log_norm = np.log(special.i0e(concentration)) + concentration
        return float(wind_shares @ log_norm - np.real(pulls.conj() @ means))

    count = 2 * len(means)
    x = optimize.minimize(cost, np.zeros(count), bounds=[(-_STRONGEST_PULL, _STRONGEST_PULL)] * count).x
    return np.asarray(x[0::2] + 1j * x[1::2])
