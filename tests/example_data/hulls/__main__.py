"""Write each named hull's WAMIT-format files (length scale 1 m, weight absent from .hst)."""

import logging
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solvers.arrays import Complexes, Floats
from solvers.formats.frames import motion_at, weight_stiffness
from tests.example_data.hulls.shapes import HULLS, Hull
from tests.example_data.hulls.solve import DENSITY, GRAVITY, Panels, Solution

FOLDER = Path(__file__).parents[3] / "campaign" / "examples" / "hulls"
# All that two planes of symmetry leave of a 6 x 6 matrix.
_ENTRIES = ((0, 0), (0, 4), (1, 1), (1, 3), (2, 2), (3, 1), (3, 3), (4, 0), (4, 4), (5, 5))


def make(name: str) -> None:
    hull = HULLS[name]()
    floater = tomllib.loads((FOLDER / name / "floater.toml").read_text())["floater"]
    mass, centre = floater["mass"], floater["centre_of_gravity"]
    move = motion_at(centre)
    inertia = mass * move.T @ np.diag(np.r_[1, 1, 1, floater["radii_of_gyration"]] ** 2) @ move
    panels = Panels(hull, inertia, weight_stiffness(mass * GRAVITY, centre))
    solutions = {float(omega): panels.solve(omega) for omega in hull.frequencies}
    files = {
        "hst": (f"{i + 1} {i + 1} {panels.buoyancy[i, i] / (DENSITY * GRAVITY):.5e}" for i in range(6)),
        "1": _radiation_rows(solutions),
        "3": _load_rows(hull, {w: s.excitation.conj() for w, s in solutions.items()}, "{0:g}", range(6)),
        "8": _load_rows(hull, {w: s.drift for w, s in solutions.items()}, "{0:g} {0:g}", (0, 1, 5)),
    }
    for extension, rows in files.items():
        (FOLDER / name / f"{name}.{extension}").write_text("\n".join(rows) + "\n")
    print(f"{name}: {panels.body.mesh.nb_faces} panels displace {panels.body.mesh.volume:.0f} m3")


def _radiation_rows(solutions: dict[float, Solution]) -> Iterator[str]:
    for omega, solution in solutions.items():
        for i, j in _ENTRIES:
            mass, damping = solution.added_mass[i, j] / DENSITY, solution.damping[i, j] / (DENSITY * omega)
            yield f"{2 * np.pi / omega:.6g} {i + 1} {j + 1} {mass:.4e} {damping:.4e}"


def _load_rows(
    hull: Hull, loads: dict[float, Complexes | Floats], heading_format: str, modes: range | tuple[int, ...]
) -> Iterator[str]:
    for omega, by_heading in loads.items():
        for heading, load in zip(hull.headings, by_heading, strict=True):
            for mode in modes:
                value = np.round(complex(load[mode]) / (DENSITY * GRAVITY), 7) + 0
                numbers = (
                    f"{abs(value):.5g} {np.angle(value, deg=True):.2f} {value.real:.5g} {value.imag:.5g}"
                )
                yield f"{2 * np.pi / omega:.6g} {heading_format.format(heading)} {mode + 1} {numbers}"


if __name__ == "__main__":
    logging.getLogger("capytaine").setLevel(logging.ERROR)
    for hull_name in sys.argv[1:] or HULLS:
        make(hull_name)
