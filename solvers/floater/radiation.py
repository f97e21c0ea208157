"""Radiation memory in recursive form: a sum of damped oscillations that never feeds energy in.

The fit is to the complex added mass A + B / (i omega), in coordinates where the floater's whole inertia is
the identity. An error there is the same share of the floater's impedance, whatever the units or origin.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.csgraph import connected_components

from solvers.arrays import Complexes, Floats
from solvers.errors import ConvergenceError, ModelWarning
from solvers.floater.hydrodynamics import Radiation
from solvers.floater.radiation_passivity import make_passive
from solvers.floater.radiation_poles import Basis, Samples, add_pole
from uq.reading import InputError

MAX_POLES = 12
MIN_FREQUENCIES = 8

# Errors as fractions of the inertia: no pole is added below the first; the others warn and refuse.
_TARGET_ERROR, _WARNING_ERROR, _MAX_ERROR = 0.002, 0.02, 0.1
_NO_COUPLING, _NO_MEMORY = 5e-3, 1e-5


@dataclass(frozen=True, eq=False)
class RadiationModel:
    """The load is -added_mass a(t) less the convolution of K(t) = Re sum residues exp(poles t) with v(t).

    `error` is the misfit in the worst direction of motion as a share of the floater's inertia, as a root
    mean square over the wave band.
    """

    added_mass: Floats
    poles: Complexes
    residues: Complexes
    error: float

    def kernel(self, times: Floats) -> Floats:
        """K by (time, 6, 6)."""
        return np.tensordot(np.exp(np.outer(times, self.poles)), self.residues, axes=1).real

    def coefficients(self, frequencies: Floats) -> tuple[Floats, Floats]:
        """The added mass and damping, by (frequency, 6, 6), that the model has at frequencies above zero."""
        s = 1j * np.asarray(frequencies)[:, None]
        transform = np.tensordot(0.5 / (s - self.poles), self.residues, axes=1)
        transform += np.tensordot(0.5 / (s - self.poles.conj()), self.residues.conj(), axes=1)
        return self.added_mass + transform.imag / s.imag[..., None], transform.real


def fit_radiation(
    radiation: Radiation, inertia: Floats | None = None, wave_band: tuple[float, float] = (0.15, 2.5)
) -> RadiationModel:
    """Fit with the fewest poles that reach the target error. `inertia` is the rigid-body mass matrix.

    The model's added mass at infinite frequency is fitted too, so the file need not give it. Use that one:
    it is the one that goes with the kernel. Frequencies above the wave band help to find it, but nothing
    drives the floater there, so they are left out if they spoil the fit.
    """
    _check(radiation, wave_band)
    top = wave_band[1]
    model = None
    if radiation.frequencies[-1] > top:
        with suppress(InputError, ConvergenceError):
            model = _fit_model(radiation, inertia, top / 2)
    if model is None or not model.error <= _WARNING_ERROR:
        within = _fit_model(_up_to(radiation, top), inertia, top / 2)
        model = model if model and model.error < within.error else within
    _check_fit(model)
    return model


def _up_to(radiation: Radiation, top: float) -> Radiation:
    kept = radiation.frequencies <= top
    return replace(
        radiation,
        frequencies=radiation.frequencies[kept],
        added_mass=radiation.added_mass[kept],
        damping=radiation.damping[kept],
    )


def _fit_model(radiation: Radiation, inertia: Floats | None, unit: float) -> RadiationModel:
    frequencies, values, weights = _samples(radiation, unit)
    mean = np.average(values.real, axis=0, weights=weights**2)
    total = mean + (_stand_in_inertia(mean) if inertia is None else inertia)
    if np.linalg.eigvalsh(total).min() <= 0:
        raise InputError("mass plus added mass is not positive. Check the inertia and the added mass.")
    groups = _coupled_groups(values, weights, total)
    weights = weights * _damping_weights(values, total)
    factor = _modal_factor(total, -np.average(values.imag, axis=0, weights=weights**2), groups)
    whiten = np.linalg.inv(factor)
    values = whiten @ values @ whiten.T
    constant, poles, residues = _fit(Samples(frequencies, values, weights), groups, radiation, unit)
    model = RadiationModel(
        factor @ constant @ factor.T, unit * poles, unit**2 * factor @ residues @ factor.T, 0
    )
    added_mass, damping = model.coefficients(unit * frequencies)
    fitted = whiten @ (added_mass - 1j * damping / (unit * frequencies[:, None, None])) @ whiten.T
    return replace(model, error=_error(fitted - values, weights))


def _check(radiation: Radiation, band: tuple[float, float]) -> None:
    frequencies = radiation.frequencies
    if not (np.isfinite(radiation.added_mass).all() and np.isfinite(radiation.damping).all()):
        raise InputError("the added mass or damping holds values that are not finite. Remove those rows.")
    inside = np.count_nonzero((frequencies >= band[0] / 2) & (frequencies <= band[1]))
    given = f"added mass and damping are given from {frequencies[0]:.3g} to {frequencies[-1]:.3g} rad/s"
    if inside < MIN_FREQUENCIES:
        raise InputError(
            f"{given}, with {inside} frequencies in the wave band ({band[0]:g} to {band[1]:g} rad/s). "
            f"Give at least {MIN_FREQUENCIES}, and check that periods were not taken for frequencies."
        )
    if frequencies[0] > 3 * band[0] or frequencies[-1] < band[1] / 2:
        message = f"{given}, and are extrapolated over the rest of {band[0]:g} to {band[1]:g} rad/s."
        warnings.warn(message, ModelWarning, stacklevel=3)


def _samples(radiation: Radiation, unit: float) -> tuple[Floats, Complexes, Floats]:
    """Scaled frequencies, symmetric complex added mass, and weights that favour the waves of storms."""
    frequencies = radiation.frequencies / unit
    values = radiation.added_mass - 1j * radiation.damping / radiation.frequencies[:, None, None]
    weights = np.sqrt(np.gradient(frequencies)) * np.minimum(10 * frequencies, 1) / (0.3 + frequencies**2)
    weights /= np.linalg.norm(weights)
    if radiation.added_mass_infinite is not None:
        frequencies, weights = np.r_[frequencies, 100 * frequencies[-1]], np.r_[weights, 0.03]
        values = np.concatenate([values, radiation.added_mass_infinite[None]])
    return frequencies, np.asarray(values + values.swapaxes(1, 2), dtype=np.complex128) / 2, weights


def _stand_in_inertia(added_mass: Floats) -> Floats:
    """A compact body as heavy as the mean added mass. Real floaters have more, so the fit is no worse."""
    mass = float(np.trace(added_mass[:3, :3])) / 3
    return mass * np.diag(np.repeat([1.0, 0.25 * abs(mass / 1025) ** (2 / 3)], 3))


def _coupled_groups(values: Complexes, weights: Floats, total: Floats) -> np.ndarray:
    """A label for each mode, shared by modes that are coupled."""
    scale = np.sqrt(np.outer(np.diag(total), np.diag(total)))
    size = np.sqrt(np.average(np.abs(values) ** 2, axis=0, weights=weights**2)) + np.abs(total)
    labels: np.ndarray = connected_components(size > _NO_COUPLING * scale)[1]
    return labels


def _modal_factor(total: Floats, damping: Floats, groups: np.ndarray) -> Floats:
    """F with F F' the inertia, whose columns separate the motions that radiate from those that hardly do."""
    factor = np.zeros((6, 6))
    for group in np.unique(groups):
        block = np.ix_(groups == group, groups == group)
        factor[block] = total[block] @ eigh(damping[block], total[block])[1]
    return factor


def _damping_weights(values: Complexes, total: Floats) -> Floats:
    """Weights that nearly drop frequencies with clearly negative damping, such as irregular frequencies."""
    damping = -np.diagonal(values.imag, axis1=1, axis2=2) / np.diag(total)
    unphysical = (damping < -0.05 * np.quantile(np.abs(damping), 0.9, axis=0) - _TARGET_ERROR).any(axis=1)
    if unphysical.mean() > 0.3:
        raise InputError("radiation damping is negative at many frequencies. Check its sign and the mesh.")
    return np.where(unphysical, 0.01, 1.0)


def _fit(
    data: Samples, groups: np.ndarray, radiation: Radiation, unit: float
) -> tuple[Floats, Complexes, Complexes]:
    damping = np.diagonal(data.values.imag, axis1=1, axis2=2)
    peaks = np.abs(damping[data.weights > 0.02 * np.median(data.weights)]).max(axis=0)
    noise = np.quantile(np.abs(np.diff(damping, 6, axis=0)), 0.75, axis=0) / 35
    constant = np.average(data.values.real, axis=0, weights=data.weights**2)
    active = peaks > _NO_MEMORY
    if not active.any():
        return constant, np.empty(0, complex), np.empty((0, 6, 6), complex)
    # A mode that radiates little is fitted to a share of its own damping, as far as its noise allows.
    scales = np.sqrt(np.clip(np.maximum(10 * peaks, 5 * noise / _TARGET_ERROR), 0.01, 1.0))
    scales = np.outer(scales, scales)
    span = (max(radiation.frequencies[0] / unit, 0.05), 2 * radiation.frequencies[-1] / unit)
    entries = (groups[:, None] == groups) & np.outer(active, active)
    basis, samples = _find_poles(replace(data, values=(data.values / scales)[:, entries]), span)
    coefficients = np.zeros((2 * len(basis.poles), 6, 6))
    coefficients[:, entries], _, metric = samples.project(basis)
    for group in np.unique(groups[active]):
        modes = np.flatnonzero(active & (groups == group))
        block = (slice(None), modes[:, None], modes)
        coefficients[block] = make_passive(basis, coefficients[block], metric, margin=_TARGET_ERROR / 20)
    coefficients *= scales
    residues = basis.kernel_residues(coefficients.reshape(-1, 36)).reshape(-1, 6, 6)
    return np.where(entries, coefficients[0], constant), basis.poles, residues


def _find_poles(data: Samples, span: tuple[float, float]) -> tuple[Basis, Samples]:
    basis, samples = add_pole(None, data, span), data
    fits = []
    while len(basis.poles) < min(MAX_POLES, len(data.frequencies) // 3):
        basis = add_pole(basis, samples, span)
        misfit = np.abs(samples.misfit(basis)).max(axis=1) * data.weights
        # Huber's weights: an isolated spike must not drag the whole curve, nor be given a pole of its own.
        limit = 4 * np.median(misfit) + 1e-12
        samples = replace(data, weights=data.weights * np.sqrt(limit / np.maximum(misfit, limit)))
        # The first few poles cost the solver little, so the target is tighter for them.
        if np.linalg.norm(misfit) < _TARGET_ERROR * min(1, len(basis.poles) / 8) ** 8:
            return basis, samples
        fits.append((np.linalg.norm(misfit) * np.exp(3 * len(basis.poles) / len(misfit)), basis, samples))
    # The target error cannot be reached. Keep no pole that gains less than it would by fitting noise.
    return min(fits, key=lambda fit: fit[0])[1:]


def _error(misfit: Complexes, weights: Floats) -> float:
    return float(
        np.linalg.norm(np.linalg.norm(misfit, ord=2, axis=(1, 2)) * weights) / np.linalg.norm(weights)
    )


def _check_fit(model: RadiationModel) -> None:
    message = (
        f"the radiation memory fits the added mass and damping only within {model.error:.1%} of the "
        "floater's inertia. Look for irregular frequencies or undamped resonances in them, and for "
        "added mass and damping in different units. If a resonance lies above the waves that matter, end "
        "simulation.wave_band below it."
    )
    if not model.error < _MAX_ERROR:
        raise InputError(message)
    if model.error > _WARNING_ERROR:
        warnings.warn(message, ModelWarning, stacklevel=3)
