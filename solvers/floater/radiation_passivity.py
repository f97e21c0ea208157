"""The least change to a fitted matrix that keeps it from feeding energy to the floater.

Radiation damping must be positive semi-definite at every frequency. Each violation found adds one linear
condition on the coefficients (a cutting plane), and the nearest coefficients that meet all are solved for.
"""

import numpy as np
from scipy.optimize import nnls

from solvers.arrays import Floats
from solvers.errors import ConvergenceError
from solvers.floater.radiation_poles import Basis

_ROUNDS = 20


def make_passive(basis: Basis, coefficients: Floats, metric: Floats, margin: float) -> Floats:
    """Correct `coefficients` (function, n, n) by the change whose product with `metric` is least.

    Conditions ask for a `margin` above zero, so that they hold between the frequencies checked too.
    """
    frequencies = _check_frequencies(basis)
    # Any passive fit's damping falls like this towards both ends, so dividing by it makes all rows alike.
    envelope = frequencies / (1 + frequencies**4)
    damping = -basis(frequencies).imag / envelope[:, None]
    inverse = np.linalg.inv(metric).astype(np.float64)
    corrected = _cut(coefficients, damping, inverse, margin)
    # Cuts close in slowly where several modes hardly radiate. Damping all modes alike makes up the rest.
    lowest = np.linalg.eigvalsh(np.tensordot(damping, corrected, axes=1))[:, 0]
    if lowest.min() < margin / 4:
        extra = inverse @ _least_distance(damping @ inverse, margin / 2 - lowest)[0]
        corrected = corrected + extra[:, None, None] * np.eye(corrected.shape[1])
        if not (lowest + damping @ extra).min() > 0:
            raise ConvergenceError("the fit of radiation damping could not be made passive.")
    return corrected


def _cut(coefficients: Floats, damping: Floats, inverse: Floats, margin: float) -> Floats:
    cuts, needs, corrected = np.empty((0, coefficients.size)), np.empty(0), coefficients
    for _ in range(_ROUNDS):
        values, vectors = np.linalg.eigh(np.tensordot(damping, corrected, axes=1))
        at, mode = np.nonzero((values < margin / 4) & _local_minima(values))
        if not len(at):
            break
        worst = vectors[at, :, mode]
        rows = np.einsum("cf,ci,cj->cfij", damping[at] @ inverse, worst, worst).reshape(len(at), -1)
        present = np.einsum("cf,ci,cj,fij->c", damping[at], worst, worst, coefficients, optimize=True)
        cuts, needs = np.vstack([cuts, rows]), np.r_[needs, margin - present]
        change, binding = _least_distance(cuts, needs)
        cuts, needs = cuts[binding], needs[binding]
        corrected = coefficients + np.tensordot(inverse, change.reshape(coefficients.shape), axes=1)
    return corrected


def _check_frequencies(basis: Basis) -> Floats:
    poles = basis.poles
    around = poles.imag[:, None] + poles.real[:, None] * np.tan(np.linspace(-1.5, 1.5, 101))
    wide = np.geomspace(np.abs(poles).min() / 100, np.abs(poles).max() * 100, 800)
    return np.unique(np.r_[around[around > wide[0]], wide])


def _local_minima(values: Floats) -> np.ndarray:
    padded = np.pad(values, ((1, 1), (0, 0)), constant_values=np.inf)
    minima: np.ndarray = (values <= padded[:-2]) & (values < padded[2:])
    return minima


def _least_distance(rows: Floats, needs: Floats) -> tuple[Floats, np.ndarray]:
    """The shortest x with rows x >= needs, and which rows bind (Lawson and Hanson's reduction to NNLS)."""
    sizes = np.linalg.norm(rows, axis=1)
    scale = (needs / sizes).max()
    system = np.vstack([rows.T, needs / scale]) / sizes
    target = np.r_[np.zeros(rows.shape[1]), 1.0]
    multipliers, _ = nnls(system, target, maxiter=30 * len(needs))
    residual = system @ multipliers - target
    return -scale * residual[:-1] / residual[-1], multipliers > 0
