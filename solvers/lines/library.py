"""Typical chain, wire and rope by nominal size. docs/files.md says where each figure comes from."""

import math
from dataclasses import dataclass

from solvers.lines.properties import DynamicStiffness, FatigueCurve, LineType
from uq.reading import InputError

# The minimum breaking load of chain is c d^2 (44 - 0.08 d) kN, with d in mm.
GRADES = {"R3": 0.0223, "R3S": 0.0249, "R4": 0.0274, "R4S": 0.0304, "R5": 0.0320}

STEEL_DENSITY = 7850.0  # kg/m3
_FIBRE_DENSITIES = {"polyester": 1380.0, "nylon": 1140.0}
_SIZES = (0.01, 0.4)  # m
_LARGEST_CHAIN = 0.25  # m; the formula for the minimum breaking load peaks not far above this


@dataclass(frozen=True)
class _Material:
    """Mass, MBL and EA are per nominal diameter squared; drag is on the nominal diameter."""

    mass: float
    equivalent_diameter: float
    drag: tuple[float, float]
    added_mass: tuple[float, float]
    stiffness: float = 0.0
    mbl: float = 0.0
    stress_fatigue: tuple[float, float] | None = None  # N = a s^-m, s in MPa


def _solid_diameter(mass: float, fibre: str) -> float:
    return math.sqrt(4 * mass / (math.pi * _FIBRE_DENSITIES[fibre]))


_MATERIALS = {
    "studless-chain": _Material(20.0e3, 1.80, (2.4, 1.15), (1.0, 0.5), 85.6e9, stress_fatigue=(6.0e10, 3.0)),
    "stud-chain": _Material(21.9e3, 1.89, (2.6, 1.4), (1.0, 0.5), 88.0e9, stress_fatigue=(1.2e11, 3.0)),
    "spiral-strand": _Material(5293.0, 1.18, (1.2, 0.0), (1.0, 0.0), 97.1e9, 1022e6, (1.7e17, 4.8)),
    "stranded-wire": _Material(3989.7, 0.80, (1.8, 0.0), (1.0, 0.0), 40.4e9, 633.358e6, (3.4e14, 4.0)),
    "polyester": _Material(679.0, _solid_diameter(679.0, "polyester"), (1.6, 0.0), (1.1, 0.15), mbl=308e6),
    "nylon": _Material(585.0, _solid_diameter(585.0, "nylon"), (1.6, 0.0), (1.1, 0.15), mbl=207e6),
}
MATERIALS = tuple(_MATERIALS)


def line_type(
    material: str, nominal_diameter: float, *, grade: str | None = None, name: str | None = None
) -> LineType:
    """Look up typical properties of a chain, wire or rope. Use the supplier's figures for a final design.

    The minimum breaking load (MBL) of chain is `c d^2 (44 - 0.08 d)` kN, with d in mm and c set by the grade.

    Args:
        material: One of "studless-chain", "stud-chain", "spiral-strand", "stranded-wire", "polyester" and
            "nylon".
        nominal_diameter: Catalogue diameter (m), from 0.01 to 0.4, or to 0.25 for chain.
        grade: For chain only, and required there: "R3", "R3S", "R4", "R4S" or "R5".
        name: The name of the line type. By default it is made from the size, grade and material.

    Returns:
        The line type, with its MBL and, except for nylon, its fatigue curve.

    Raises:
        InputError: If the library does not hold this material, size or grade.

    Examples:
        >>> from moorcast import solvers
        >>> chain = solvers.line_type("studless-chain", 0.1, grade="R3")
        >>> round(chain.mass), round(chain.breaking_strength / 1000)  # kg/m, kN
        (200, 8028)
    """
    _check(material, nominal_diameter, grade)
    typical, size = _MATERIALS[material], nominal_diameter
    mbl = _mbl(material, size, grade)
    # Fibre ropes have their stiffness quoted as a multiple of their minimum breaking load.
    stiffness = {"polyester": 14 * mbl, "nylon": 5 * mbl}.get(material, typical.stiffness * size**2)
    return LineType(
        name=name or " ".join(filter(None, (f"{size * 1000:g} mm", grade, material))),
        diameter=typical.equivalent_diameter * size,
        mass=typical.mass * size**2,
        stiffness=stiffness,
        drag_normal=typical.drag[0] / typical.equivalent_diameter,
        drag_axial=typical.drag[1] / (math.pi * typical.equivalent_diameter),
        added_mass_normal=typical.added_mass[0],
        added_mass_axial=typical.added_mass[1],
        curve=_stiffening_curve(mbl, mbl / stiffness) if material == "nylon" else None,
        dynamic=DynamicStiffness(11.6 * mbl, 40.0) if material == "polyester" else None,
        breaking_strength=mbl,
        nominal_diameter=size,
        fatigue=_fatigue(material, size, mbl),
    )


def material_density(material: str) -> float:
    return _FIBRE_DENSITIES.get(material, STEEL_DENSITY)


def size_by_mass(material: str, mass: float) -> float:
    """The nominal diameter (m) at which the material typically has this mass (kg/m)."""
    return math.sqrt(mass / _MATERIALS[material].mass)


def _check(material: str, size: float, grade: str | None) -> None:
    if material not in _MATERIALS:
        raise InputError(f"{material!r} is not in the line library. Choose from {', '.join(MATERIALS)}.")
    chain = material.endswith("chain")
    smallest, largest = _SIZES[0], _LARGEST_CHAIN if chain else _SIZES[1]
    if not smallest <= size <= largest:
        raise InputError(
            f"the library holds {material} of nominal diameter {smallest:g} to {largest:g} m, not {size:g}. "
            "Give it in metres, or give the line's own properties."
        )
    if chain and (grade or "").upper() not in GRADES:
        given = f", not {grade!r}" if grade else ""
        raise InputError(f"{material} needs a grade: one of {', '.join(GRADES)}{given}.")
    if grade and not chain:
        raise InputError(f"only chain has a grade; leave it out for {material}.")


def _mbl(material: str, size: float, grade: str | None) -> float:
    if grade:
        millimetres = 1000 * size
        return 1000 * GRADES[grade.upper()] * millimetres**2 * (44 - 0.08 * millimetres)
    cubic = 230e6 if material == "nylon" else 0.0
    return _MATERIALS[material].mbl * size**2 + cubic * size**3


def _stiffening_curve(mbl: float, breaking_strain: float) -> tuple[tuple[float, float], ...]:
    """An assumed parabola up to the break, whose slope rises fourfold on the way."""
    shares = [step / 10 for step in range(11)]
    return tuple((share * breaking_strain, mbl * share * (0.4 + 0.6 * share)) for share in shares)


def _fatigue(material: str, size: float, mbl: float) -> FatigueCurve | None:
    if material == "polyester":
        return FatigueCurve(0.259, 13.46, mbl)
    curve = _MATERIALS[material].stress_fatigue
    bars = 2 if material.endswith("chain") else 1
    return FatigueCurve(*curve, unit_tension=1e6 * bars * math.pi / 4 * size**2) if curve else None
