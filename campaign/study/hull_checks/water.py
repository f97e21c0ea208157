"""Whether the coefficients are for the site's depth and gravity."""

import math

import numpy as np

from campaign.study.hull_checks.hull import TABLE, Hull, warning_or_refusal
from campaign.study.schema import StudySettings
from solvers.floater.long_waves import numbers_at
from solvers.sea.state import ElevationRecord
from uq.metocean import Climate

# Relative changes of the wave number, and so of the horizontal wave load.
_NOTABLE, _LARGE = 0.04, 0.25
_SHORTEST_WAVE = 10.0  # radii; the seabed changes the added mass even where the study's waves do not feel it
_SAME_GRAVITY, _OTHER_UNITS = 0.005, 0.05
_STORM_PERIOD, _PEAK_OVER_MEAN = 4.3, 1.3  # Tp over the root of Hs, and over Tz


def severe_period(settings: StudySettings, climate: Climate | None, record: ElevationRecord | None) -> float:
    """Roughly the peak period (s) of the waves that decide the study's answer; 0 if it has none."""
    if climate:
        return _STORM_PERIOD * math.sqrt(float(climate.hs.return_level(100.0)))
    if record:
        crossings = np.count_nonzero(np.diff(record.elevation > record.elevation.mean()))
        return _PEAK_OVER_MEAN * 2 * float(np.ptp(record.time)) / int(crossings) if crossings else 0.0
    sea = settings.sea_state
    return (sea.tp or sea.period or _PEAK_OVER_MEAN * (sea.tz or 0.0)) if sea else 0.0


def gravity(hull: Hull) -> str | None:
    site = hull.mooring.gravity
    difference = abs((hull.read.gravity or site) / site - 1)
    if difference <= _SAME_GRAVITY:
        return None
    return warning_or_refusal(
        f"{TABLE} was computed for a gravity of {hull.read.gravity:g} m/s2, but the site's is {site:g} m/s2. "
        "Check site.gravity, or compute the coefficients again in SI units.",
        certain=difference > _OTHER_UNITS,
    )


def stated_depth(hull: Hull) -> str | None:
    stated = hull.read.depth
    if stated is None or (change := _change(hull, stated)) <= _NOTABLE:
        return None
    return warning_or_refusal(_message(hull, f"was computed for {_water(stated)}", change), change > _LARGE)


def implied_depth(hull: Hull) -> str | None:
    if hull.long is None:
        return None
    fit = hull.long[1]
    if fit.misfit > 0.15 or min(_change(hull, each) for each in fit.depths) <= _NOTABLE:
        return None
    guess = _water(float(f"{fit.depth:.2g}"))
    return _message(hull, f"seems, by Haskind's relation, to be for {guess}", _change(hull, fit.depth))


def _change(hull: Hull, depth: float) -> float:
    site = hull.mooring
    omega = np.array([2 * math.pi / _period(hull)])
    ratio = numbers_at(omega, depth, site.gravity)[0] / numbers_at(omega, site.depth, site.gravity)[0]
    return float(max(ratio, 1 / ratio)) - 1


def _period(hull: Hull) -> float:
    return max(hull.period, math.sqrt(2 * math.pi * _SHORTEST_WAVE * hull.radius / hull.mooring.gravity))


def _water(depth: float) -> str:
    return f"a depth of {depth:g} m" if math.isfinite(depth) else "deep water"


def _message(hull: Hull, finding: str, change: float) -> str:
    return (
        f"{TABLE} {finding}, but the site's depth is {hull.mooring.depth:g} m. In waves of "
        f"{_period(hull):.3g} s, the wavelength and the horizontal wave load differ by about {change:.0%} "
        "between the two. Check site.depth, or compute the coefficients for this depth."
    )
