"""First-order and slow-drift loads of a wave train on the floater.

Below a file's lowest frequency its first value holds. Above its highest, excitation is zero and drift keeps
its last value, since short waves are wholly reflected.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import sparse

from solvers.arrays import Floats, Singles
from solvers.floater.headings import at_heading, heading_weights
from solvers.floater.hydrodynamics import Qtf, WaveLoad
from solvers.sea.synthesis import Amplitudes, Harmonics


def interpolation(known: Floats, wanted: Floats) -> sparse.csr_array:
    """The (wanted, known) matrix of linear interpolation, level beyond the ends. Do not change it."""
    return _interpolation(*(np.asarray(values, dtype=float).tobytes() for values in (known, wanted)))


@lru_cache(maxsize=8)
def _interpolation(known_bytes: bytes, wanted_bytes: bytes) -> sparse.csr_array:
    known, wanted = np.frombuffer(known_bytes), np.frombuffer(wanted_bytes)
    place = np.interp(wanted, known, np.arange(len(known)))
    below = place.astype(np.int64)
    columns = np.column_stack([below, np.minimum(below + 1, len(known) - 1)])
    weights = np.column_stack([1 - (place - below), place - below]).astype(np.float32)
    rows = np.arange(0, 2 * len(wanted) + 1, 2)
    return sparse.csr_array((weights.ravel(), columns.ravel(), rows), shape=(len(wanted), len(known)))


def excitation_transfer(excitation: WaveLoad, degrees: float, frequencies: Floats) -> Amplitudes:
    parts = at_heading(excitation, degrees).astype(np.complex64, order="C").view(np.float32)
    transfer: Amplitudes = (interpolation(excitation.frequencies, frequencies) @ parts).view(np.complex64)
    transfer[frequencies > excitation.frequencies[-1] * 1.001] = 0
    return transfer


def newman_drift(drift: WaveLoad, degrees: float, harmonics: Harmonics, amplitudes: Amplitudes) -> Singles:
    """(time, 6), taking the transfer function of two waves as the mean of their mean drifts."""
    values = at_heading(drift, degrees).real.astype(np.float32)
    acting = np.flatnonzero(values.any(axis=0))
    weights = interpolation(drift.frequencies, harmonics.frequencies) @ values[:, acting]
    histories = harmonics.analytic(np.column_stack([amplitudes, amplitudes[:, None] * weights]))
    load, envelope = np.zeros((6, len(histories)), np.float32), histories[:, 0].conj()
    for column, dof in enumerate(acting, start=1):
        load[dof] = (histories[:, column] * envelope).real
    return load.T


def full_drift(qtf: Qtf, degrees: float, harmonics: Harmonics, amplitudes: Amplitudes) -> Singles:
    """(time, 6): the double sum over the bilinear QTF, as a quadratic form of a few histories."""
    hats = interpolation(qtf.frequencies, harmonics.frequencies).toarray()
    used = hats.any(axis=0)
    histories = np.ascontiguousarray(harmonics.analytic(amplitudes[:, None] * hats[:, used]))
    values = at_heading(qtf, degrees)[used][:, used].astype(np.complex64)
    load = np.zeros((len(histories), 6), np.float32)
    for dof in np.flatnonzero(values.any(axis=(0, 1))):
        mixed = histories @ np.ascontiguousarray(values[:, :, dof])
        load[:, dof] = np.einsum("ij,ij->i", mixed.view(np.float32), histories.view(np.float32))
    return load


class MeanDrift:
    """Mean drift by direction, and its change with the flow past the hull by Aranha's formula."""

    def __init__(self, drift: WaveLoad, degrees: Floats, gravity: float) -> None:
        self.frequencies, values = drift.frequencies, drift.values.real
        omega = drift.frequencies[:, None]
        slope = np.gradient(values, drift.frequencies, axis=1) if len(omega) > 1 else 0 * values
        self._values = np.stack(
            [values, omega / gravity * (4 * values + omega * slope), 2 * omega / gravity * values]
        )
        weights = heading_weights(drift.headings, degrees)
        turning = heading_weights(drift.headings, degrees + 0.5) - heading_weights(
            drift.headings, degrees - 0.5
        )
        self._weights = np.stack([weights, weights, turning / math.radians(1)])

    def tables(self, frequencies: Floats, amplitudes: Amplitudes) -> Floats:
        """(3, direction, 6): the load, and its change for each m/s of flow along and across the waves."""
        energy = interpolation(self.frequencies, frequencies).T @ np.abs(amplitudes) ** 2
        tables: Floats = self._weights @ (energy @ self._values)
        return tables
