"""What a hull's coefficients say of themselves, in waves that are much longer than the hull.

With the wave number k, the displaced mass m, and waves along x, the excitation tends to

    surge  i k g (m + A11)       heave  C33 - omega^2 (m + A33) + i omega B33 + i k (C35 + g A31)
    pitch  i k (C55 + g A51) + C53

where C is the stiffness of buoyancy. At every frequency it obeys Haskind's relation, with the group speed c:

    B_jj = k / (4 rho g c) times the mean over all headings of |X_j|^2
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.arrays import Complexes, Floats
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.sea.spectra import wave_numbers

_FEWEST = 3
_LONGEST, _SHORTEST = 1e-3, 1.5  # radius times wave number; in longer waves, damping is round-off
_DEPTHS = np.r_[np.geomspace(0.03, 3e3, 400), math.inf]  # in radii
_OUTLIER, _AS_GOOD = 0.5, 0.02  # misfits of the logarithm of damping


class Estimate(NamedTuple):
    """A value, and a generous bound on its error."""

    value: float
    error: float

    def excludes(self, value: float) -> bool:
        return abs(self.value - value) > self.error


class Haskind(NamedTuple):
    """The best fit of Haskind's relation.

    `ratio` is the damping that the excitation implies over the damping given, and `misfit` the mean scatter
    of its logarithm. `depth` (m) fits best, and each of `depths` nearly as well.
    """

    ratio: float
    misfit: float
    depth: float
    depths: Floats


@dataclass(frozen=True, eq=False)
class LongWaves:
    """Coefficients by frequency, up to the first peak of the horizontal force.

    `along` holds, for each horizontal axis that the headings cover, the (frequency, 6) part of the
    excitation that follows the cosine of the angle between the waves and that axis. `heave` is the rest of
    the heave force.
    """

    frequencies: Floats
    along: dict[int, Complexes]
    heave: Complexes
    added_mass: Floats
    damping: Floats
    hydrostatics: Floats
    density: float
    gravity: float
    radius: float

    def phase(self, axis: int) -> float:
        """The phase (degrees) of the force along an axis in the longest waves. It should be 90."""
        force = self.along[axis][:2, axis]
        return float(np.degrees(np.angle(np.sum(force / np.abs(force)))))

    @property
    def heave_lead(self) -> float:
        """The lead of the heave force over the wave, as a multiple of that which its damping gives it."""
        expected = self.frequencies * self.damping[:, 2, 2]
        kept = (expected > 0) & self._clear_heave
        return float(np.median(self.heave.imag[kept] / expected[kept])) if kept.any() else 0.0

    @property
    def _clear_heave(self) -> np.ndarray:
        # Where buoyancy and inertia cancel in heave, what is left depends on the heading.
        clear: np.ndarray = np.logical_and.accumulate(np.abs(self.heave) > 0.3 * np.abs(self.heave[0]))
        return clear

    @cached_property
    def haskind(self) -> Haskind | None:
        """None if there is too little damping to compare."""
        depths = self.radius * _DEPTHS[:, None]
        factor = _haskind_factor(self.frequencies, depths, self.gravity) / self.density
        squares = {axis: np.abs(load[:, axis]) ** 2 / 2 for axis, load in self.along.items()}
        squares[2] = np.abs(self.heave) ** 2 * self._clear_heave
        fits = [self._fit_mode(factor * square, self.damping[:, j, j]) for j, square in squares.items()]
        if not (found := [fit for fit in fits if fit is not None]):
            return None
        level, misfits = np.median(found, axis=0)[0], np.mean(found, axis=0)[1]
        if len(found) == 2:
            # A wrong scale changes every mode alike, so one mode that obeys the relation rules it out.
            level = np.where(abs(found[0][0]) < abs(found[1][0]), found[0][0], found[1][0])
        # Damping alone can suit two depths. The wrong one leaves a kink in the horizontal force.
        first, other = self._extrapolations(self._log_inertia(depths).T)
        costs = misfits + 0.3 * np.clip(np.abs(first - other) - 0.05, 0, 1)
        # In very shallow water a change of depth looks like a change of ratio; the ratio 1 is then preferred.
        costs += 0.1 * np.minimum(np.abs(level), 0.3)
        best = -1 if costs[-1] <= costs.min() + _AS_GOOD / 4 else int(costs.argmin())
        near = depths[costs <= costs.min() + _AS_GOOD, 0]
        return Haskind(math.exp(level[best]), float(misfits[best]), float(depths[best, 0]), near)

    def _fit_mode(self, implied: Floats, damping: Floats) -> tuple[Floats, Floats] | None:
        """For each depth, the median and the scatter of the logarithm of implied over given damping."""
        kept = (implied[0] > 0) & (damping > 0)
        if kept.sum() < _FEWEST:
            return None
        logs = np.log(implied[:, kept] / damping[kept])
        level = np.median(logs, axis=1)
        # Each octave counts alike, since only the lowest few frequencies may feel the seabed.
        weights = np.gradient(np.log(self.frequencies))[kept]
        return level, np.average(np.minimum(np.abs(logs - level[:, None]), _OUTLIER), axis=1, weights=weights)

    @property
    def _slender_axis(self) -> int:
        return min(self.along, key=lambda axis: self.added_mass[0, axis, axis])

    def _log_inertia(self, depth: float | Floats) -> Floats:
        """Of the displaced plus added mass that the force implies. It fades about exponentially with k."""
        axis = self._slender_axis
        logs: Floats = np.log(np.abs(self.along[axis][:, axis]) / (self.gravity * self._numbers(depth)))
        return logs

    def displaced_mass(self, depth: float) -> Estimate:
        """The mass (kg) of water that the hull displaces, if its coefficients are for that `depth` (m)."""
        axis = self._slender_axis
        total, added = self._limit(self._log_inertia(depth)), self._limit(self.added_mass[:, axis, axis])
        size = math.exp(total.value)
        return Estimate(size - added.value, size * (0.08 + total.error) + added.error)

    def heave_stiffness(self) -> Estimate:
        """The stiffness (N/m) of the waterplane."""
        limit = self._limit(self.heave.real)
        floor = 2e-3 * self.density * self.gravity * self.radius**2
        # Past the frequency at which inertia cancels buoyancy, the force says little of either.
        far = (limit.value - self.heave[0].real) ** 2 / (abs(limit.value) + floor)
        return Estimate(limit.value, limit.error + far + 0.1 * abs(limit.value) + floor)

    def excess_tilt_stiffness(self, axis: int, depth: float) -> Estimate:
        """By how much (N m/rad) the hydrostatics exceed what the moment of waves along `axis` implies."""
        mode, sign = ((4, 1), (3, -1))[axis]
        coupling, given = sign * self.gravity * self.added_mass[:, mode, axis], self.hydrostatics[mode, mode]
        limit = self._limit(sign * self.along[axis][:, mode].imag / self._numbers(depth) - coupling)
        return Estimate(given - limit.value, limit.error + 0.06 * (abs(given) + abs(coupling[0])))

    def excess_waterplane_moment(self, axis: int, depth: float) -> Estimate:
        """C33 times the distance (N) along `axis` from the origin of the phases to that of the moments."""
        mode, sign = ((4, 1), (3, -1))[axis]
        lead = self.along[axis][:, 2].imag
        coupling, given = self.gravity * self.added_mass[:, 2, axis], sign * self.hydrostatics[2, mode]
        limit = self._limit(lead / self._numbers(depth) - coupling)
        return Estimate(given - limit.value, limit.error + 0.1 * (abs(given) + abs(coupling[0])))

    def _numbers(self, depth: float | Floats) -> Floats:
        return numbers_at(self.frequencies, depth, self.gravity)

    def _limit(self, values: Floats) -> Estimate:
        first, other = self._extrapolations(values)
        return Estimate(float(first), float(abs(first - values[0]) / 3 + abs(first - other)))

    def _extrapolations(self, values: Floats) -> list[Floats]:
        """The value at zero frequency, linear in omega^2 from the lowest frequencies and from the next."""
        omega = self.frequencies
        second = min(int(np.searchsorted(omega, 1.2 * omega[0])), len(omega) - 2)
        third = min(int(np.searchsorted(omega, 1.2 * omega[second])), len(omega) - 1)
        return [
            values[i] - (values[j] - values[i]) / ((omega[j] / omega[i]) ** 2 - 1)
            for i, j in ((0, second), (second, third))
        ]


def long_waves(
    hull: Hydrodynamics, radius: float, depth: float, density: float, gravity: float
) -> LongWaves | None:
    """None if no frequencies are of waves that, at `depth` (m), are long beside a hull of `radius` (m)."""
    load, radiation = hull.excitation, hull.radiation
    if load is None:
        return None
    omega, (lowest, highest) = load.frequencies, radiation.frequencies[[0, -1]]
    kept = (radius * omega**2 / gravity >= _LONGEST) & (
        radius * numbers_at(omega, depth, gravity) <= _SHORTEST
    )
    kept &= (omega >= 0.999 * lowest) & (omega <= 1.001 * highest)
    if kept.sum() < _FEWEST:
        return None
    omega = omega[kept]
    added_mass = _at(omega, radiation.frequencies, radiation.added_mass)
    damping = _damping_at(omega, radiation.frequencies, radiation.damping)
    along, heave = _by_direction(np.radians(load.headings), load.values[:, kept], omega * damping[:, 2, 2])
    # Waves that are long beside a ship's beam may already be short beside its length.
    counts = {axis: count for axis in along if (count := _rising(along[axis][:, axis])) >= _FEWEST}
    if not counts:
        return None
    low = slice(min(counts.values()))
    along = {axis: along[axis][low] for axis in counts}
    tables = (omega[low], along, heave[low], added_mass[low], damping[low])
    return LongWaves(*tables, hull.hydrostatics, density, gravity, radius)


def _rising(force: Complexes) -> int:
    """The number of frequencies up to the force's first peak."""
    return int(np.r_[np.diff(np.abs(force)) > 0, False].argmin()) + 1 if force[0] else 0


def _by_direction(
    headings: Floats, values: Complexes, lead: Floats
) -> tuple[dict[int, Complexes], Complexes]:
    """Split the excitation. One heading cannot tell the two parts of heave apart, but theory gives `lead`."""
    patterns = np.column_stack([np.cos(headings), np.sin(headings)])
    along = {
        axis: np.tensordot(pattern, values, axes=1) / (pattern @ pattern)
        for axis, pattern in enumerate(patterns.T)
        if np.abs(pattern).max() > 0.4
    }
    varying = np.linalg.lstsq(patterns, values[..., 2].imag - lead, rcond=1e-3)[0]
    for axis, load in along.items():
        load[:, 2] = 1j * varying[axis]
    return along, values[..., 2].mean(axis=0)


def _at(wanted: Floats, known: Floats, matrices: Floats) -> Floats:
    entries = [np.interp(wanted, known, entry) for entry in matrices.reshape(-1, 36).T]
    return np.transpose(entries).reshape(-1, 6, 6)


def _damping_at(wanted: Floats, known: Floats, matrices: Floats) -> Floats:
    """Damping grows as a high power of the frequency, so logarithms are interpolated. Its diagonal only."""
    logs = _at(np.log(wanted), np.log(known), np.log(np.maximum(matrices, 1e-300)))
    return np.where(logs > -100, np.exp(logs), 0.0) * np.eye(6)


def numbers_at(frequencies: Floats, depth: float | Floats, gravity: float) -> Floats:
    """Wave numbers, for depths that may be infinite."""
    felt = np.minimum(depth, 20 * gravity / frequencies**2)
    numbers: Floats = wave_numbers(frequencies * np.sqrt(felt), 1.0, gravity) / felt
    return numbers


def _haskind_factor(frequencies: Floats, depths: Floats, gravity: float) -> Floats:
    numbers = numbers_at(frequencies, depths, gravity)
    twice = np.minimum(2 * numbers * depths, 40.0)
    group_speed = frequencies / (2 * numbers) * (1 + twice / np.sinh(twice))
    factor: Floats = numbers / (4 * gravity * group_speed)
    return factor
