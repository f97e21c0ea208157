"""Writing a hull's coefficients in each program's format, with or without a fault."""

import math
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from solvers import Hydrodynamics, Radiation, WaveLoad
from solvers.floater.hydrodynamics import DOF_NAMES
from solvers.formats.frames import motion_at, weight_stiffness

GRAVITY = 9.81


@dataclass(frozen=True)
class Run:
    """A run of a panel code. `about` is the point of its moments; its files say `stated`."""

    hull: Hydrodynamics
    mass: float
    height: float
    gyration: float
    depth: float
    density: float = 1025.0
    about: tuple = (0.0, 0.0, 0.0)
    stated: tuple = (0.0, 0.0, 0.0)
    length_scale: float = 1.0
    column: str = "period"
    conjugate: bool = False
    with_weight: bool = False

    def with_hull(self, hull):
        return replace(self, hull=hull)

    def coefficients(self):
        """Added mass, damping, excitation and the stiffness of buoyancy, about `about`."""
        back, hull = np.linalg.inv(motion_at(self.about)), self.hull
        stiffness = hull.hydrostatics + weight_stiffness(self.mass * GRAVITY, self.about)
        loads = hull.excitation.values @ back
        matrices = (hull.radiation.added_mass, hull.radiation.damping, stiffness)
        added, damping, stiffness = (back.T @ matrix @ back for matrix in matrices)
        return added, damping, loads.conj() if self.conjugate else loads, stiffness

    @property
    def weight(self):
        return weight_stiffness(self.mass * GRAVITY, np.subtract((0, 0, self.height), self.about))

    def listed(self, omega):
        return {"period": 2 * np.pi / omega, "frequency": omega, "hertz": omega / (2 * np.pi)}[self.column]


def thinned(hull, lowest=0.0):
    """With about 40 frequencies and at most 6 headings, which is quicker to write and read."""

    def kept(omega):
        indices = np.flatnonzero(omega >= lowest)
        return indices[np.unique(np.linspace(0, 1, 40) ** 1.5 * (len(indices) - 1) // 1).astype(int)]

    old, load = hull.radiation, hull.excitation
    at, waves, step = kept(old.frequencies), kept(load.frequencies), math.ceil(len(load.headings) / 6)
    radiation = Radiation(old.frequencies[at], old.added_mass[at], old.damping[at])
    excitation = WaveLoad(load.headings[::step], load.frequencies[waves], load.values[::step, waves])
    return replace(hull, radiation=radiation, excitation=excitation, drift=None, qtf=None)


def _text(rows):
    return "".join(" ".join(f"{value:.7g}" for value in row) + "\n" for row in rows)


def write_wamit(folder, run):
    added, damping, loads, stiffness = run.coefficients()
    stiffness = stiffness + run.with_weight * run.weight
    arm = np.repeat([1, run.length_scale], 3)
    mass, force = run.density * run.length_scale**3, run.density * GRAVITY * run.length_scale**2
    omega, waves = run.hull.radiation.frequencies, run.hull.excitation
    added, damping = (each / (mass * np.outer(arm, arm)) for each in (added, damping / omega[:, None, None]))
    size = np.sqrt(np.abs(np.outer(np.diag(added[0]), np.diag(added[0]))))
    entries = np.argwhere(np.abs(added[0]) > 1e-4 * size)
    loads, stiffness = loads / (force * arm), stiffness / (force * np.outer(arm, arm))
    first, second = run.listed(omega), run.listed(waves.frequencies)
    files = {
        "1": [
            (t, i + 1, j + 1, added[f, i, j], damping[f, i, j])
            for f, t in enumerate(first)
            for i, j in entries
        ],
        "3": [
            (second[f], waves.headings[h], i + 1, abs(x), np.degrees(np.angle(x)), x.real, x.imag)
            for (h, f, i), x in np.ndenumerate(loads)
        ],
        "hst": [(i + 1, j + 1, value) for (i, j), value in np.ndenumerate(stiffness)],
    }
    for extension, rows in files.items():
        (folder / f"hull.{extension}").write_text(_text(rows))
    return {"wamit": str(folder / "hull"), "hst_includes_weight": run.with_weight}


def _dimensional(run):
    """As Nemoh and Capytaine hold them. These have no length scale, so one makes a model of the hull."""
    added, damping, loads, stiffness = run.coefficients()
    scale = 1 / run.length_scale
    arm = np.repeat([1, scale], 3)
    both, time = np.outer(arm, arm), math.sqrt(scale)
    omega = (each.frequencies / time for each in (run.hull.radiation, run.hull.excitation))
    return (
        *(
            each if run.column == "period" else replace(run, column=_MISTAKEN[run.column]).listed(each)
            for each in omega
        ),
        added * both * scale**3,
        damping * both * scale**3 / time,
        loads.conj() * arm * scale**2,
        stiffness * both * scale**2,
        run.mass * scale**3,
    )


# These files say that they list rad/s, so the fault is to list another unit.
_MISTAKEN = {"frequency": "period", "hertz": "hertz"}


def write_nemoh(folder, run):
    omega, waves, added, damping, loads, stiffness, mass = _dimensional(run)
    modes = "6\n" + _text([kind, *axis, *run.stated] for kind in (1, 2) for axis in np.eye(3))
    depth = run.depth / run.length_scale if math.isfinite(run.depth) else 0
    title = 'VARIABLES="w (rad/s)"\n'
    files = {
        "Nemoh.cal": f"{run.density}\n{GRAVITY}\n{depth}\n0 0\n1\nmesh.dat\n8 6\n{2 * modes}",
        "Mesh/KH.dat": _text(stiffness),
        "Mesh/Hydrostatics.dat": "XG = {}\nYG = {}\nZG = {}\n".format(*run.stated)
        + f"Displacement = {mass / run.density}",
        "results/RadiationCoefficients.tec": title
        + "".join(
            f"Zone {j}\n" + _text(np.c_[omega, _pairs(added[..., j], damping[..., j])]) for j in range(6)
        ),
        "results/ExcitationForce.tec": title
        + "".join(
            f'Zone t="beta = {heading} deg"\n' + _text(np.c_[waves, _pairs(np.abs(load), np.angle(load))])
            for heading, load in zip(run.hull.excitation.headings, loads, strict=True)
        ),
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return {"nemoh": str(folder)}


def _pairs(first, second):
    return np.stack([first, second], axis=-1).reshape(len(first), -1)


def write_capytaine(folder, run):
    omega, _, added, damping, loads, stiffness, mass = _dimensional(run)
    matrix = ("influenced_dof", "radiating_dof")
    values = {
        "added_mass": (("omega", *matrix), added),
        "radiation_damping": (("omega", *matrix), damping),
        "hydrostatic_stiffness": (matrix, stiffness),
        "inertia_matrix": (matrix, mass * np.eye(6)),
        "disp_mass": mass,
        "excitation_force": (("complex", "wave_direction", "omega", matrix[0]), [loads.real, loads.imag]),
    }
    labels = {
        "omega": omega,
        "wave_direction": np.radians(run.hull.excitation.headings),
        "complex": ["re", "im"],
    }
    labels |= {"rho": run.density, "g": GRAVITY, "water_depth": run.depth / run.length_scale}
    xr.Dataset(values, labels | dict.fromkeys(matrix, np.array(DOF_NAMES))).to_netcdf(folder / "hull.nc")
    return {"capytaine": str(folder / "hull.nc"), "rotation_centre": run.stated}


WRITERS = {"wamit": write_wamit, "nemoh": write_nemoh, "capytaine": write_capytaine}
