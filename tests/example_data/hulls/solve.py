"""Radiation, diffraction and far-field mean drift of a hull, in Capytaine's time factor exp(-i omega t)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import capytaine as cpt
import numpy as np
from capytaine.bem.airy_waves import froude_krylov_force
from capytaine.post_pro.kochin import compute_kochin

from solvers.arrays import Complexes, Floats
from tests.example_data.hulls.shapes import Hull

DENSITY, GRAVITY = 1025.0, 9.80665
_ANGLES = np.radians(np.arange(0, 360, 2.5))


@dataclass(frozen=True, eq=False)
class Solution:
    """At one frequency. Loads are by (heading, mode)."""

    added_mass: Floats
    damping: Floats
    excitation: Complexes
    drift: Floats


class Panels:
    """A hull with a lid against irregular frequencies, floating freely with this inertia and weight."""

    def __init__(self, hull: Hull, inertia: Floats, weight_stiffness: Floats) -> None:
        self.hull, self.inertia = hull, inertia
        self.body = cpt.FloatingBody(
            _whole(hull.panels),
            cpt.rigid_body_dofs(rotation_center=(0, 0, 0)),
            lid_mesh=_whole(hull.lid),
            center_of_mass=(0, 0, 0),
        )
        self.buoyancy = self.body.compute_hydrostatic_stiffness(rho=DENSITY, g=GRAVITY).values
        self.stiffness = self.buoyancy + weight_stiffness
        self.by_sources, self.by_potential = cpt.BEMSolver(), cpt.BEMSolver(method="direct")

    def solve(self, omega: float) -> Solution:
        """The drift loads always come from the sources, which the direct method does not have."""
        solution = self._with_drift(omega)
        if not self.hull.direct:
            return solution
        return replace(self._first_order(self.by_potential, omega)[0], drift=solution.drift)

    def _first_order(self, solver: Any, omega: float) -> tuple[Solution, list[Any]]:
        depth, run = self.hull.depth, partial(solver.solve, keep_details=True)
        case = {"body": self.body, "omega": omega, "water_depth": depth, "rho": DENSITY, "g": GRAVITY}
        radiated = [run(cpt.RadiationProblem(radiating_dof=dof, **case)) for dof in self.body.dofs]
        headings = np.radians(self.hull.headings)
        diffracted = [run(cpt.DiffractionProblem(wave_direction=beta, **case)) for beta in headings]
        added_mass = np.array([self._six(result.added_mass) for result in radiated]).T
        damping = np.array([self._six(result.radiation_damping) for result in radiated]).T
        excitation = np.array([self._six(r.forces) + self._six(froude_krylov_force(r)) for r in diffracted])
        return Solution(added_mass, damping, excitation, np.empty(0)), radiated + diffracted

    def _with_drift(self, omega: float) -> Solution:
        found, results = self._first_order(self.by_sources, omega)
        mass, headings = self.inertia + found.added_mass, np.radians(self.hull.headings)
        viscous = 2 * self.hull.damping_ratio * np.sqrt(np.abs(np.diag(mass) * np.diag(self.stiffness)))
        impedance = self.stiffness - omega**2 * mass - 1j * omega * (found.damping + np.diag(viscous))
        motion = np.linalg.solve(impedance, found.excitation.T).T
        kochin = np.array([compute_kochin(result, _ANGLES) for result in results])
        absorbed = omega**2 / 2 * np.abs(motion) ** 2 @ viscous
        far_field = 1j * (kochin[6:] + motion @ kochin[:6])
        k = float(results[0].wavenumber)
        return replace(found, drift=_mean_drift(far_field, absorbed, headings, omega, k, self.hull.depth))

    def _six(self, by_mode: dict[str, complex]) -> np.ndarray:
        return np.array([by_mode[dof] for dof in self.body.dofs])


def _whole(quarter: Floats) -> Any:
    mesh = cpt.Mesh(quarter.reshape(-1, 3), np.arange(quarter.size // 3).reshape(-1, 4))
    return cpt.ReflectionSymmetricMesh(cpt.ReflectionSymmetricMesh(mesh, plane="xOz"), plane="yOz")


def _mean_drift(
    kochin: Complexes, absorbed: Floats, headings: Floats, omega: float, k: float, depth: float
) -> Floats:
    """Maruo's forces and Newman's yaw moment from the Kochin function by (heading, angle).

    The force is the momentum that the scattered waves turn aside plus that of the power absorbed. Unlike
    the form with the forward-scattered wave, it has no difference of large terms for a mesh to spoil.
    """
    deep = omega**2 / GRAVITY
    flux = 2 * np.pi * DENSITY * k * (k if np.isinf(depth) else deep**2 / (depth * (k**2 - deep**2) + deep))
    scattered = flux * np.abs(kochin) ** 2 * _ANGLES[1]
    taken = scattered.sum(axis=1) + absorbed * k / omega
    force = taken * np.exp(1j * headings) - scattered @ np.exp(1j * _ANGLES)
    slope = np.fft.ifft(1j * np.fft.fftfreq(len(_ANGLES), 1 / len(_ANGLES)) * np.fft.fft(kochin))
    ahead = slope[np.arange(len(headings)), np.rint(headings / _ANGLES[1]).astype(int)]
    drift = np.zeros((len(headings), 6))
    drift[:, 0], drift[:, 1] = force.real, force.imag
    drift[:, 5] = (
        2 * np.pi * DENSITY * omega * ahead.real - flux * (kochin.conj() * slope).imag.sum(1) * _ANGLES[1]
    )
    drift[:, 5] /= k
    return drift
