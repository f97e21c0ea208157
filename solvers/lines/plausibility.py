"""Warnings about lines whose data can be used but cannot be right, or do not reach as far as the loads."""

import math
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from solvers.arrays import Floats
from solvers.errors import ModelWarning
from solvers.lines.library import STEEL_DENSITY, material_density, size_by_mass
from solvers.lines.mooring import Mooring
from solvers.lines.networks import lines_off_the_floater
from solvers.lines.properties import LineType

# A line of unknown material may stand for one with clump weights, as the OC3 spar's does at 12,200 kg/m3.
# A chain on its nominal size has 25,000.
_DENSEST_LINE = 16_000.0
_DENSITY_MARGIN = 1.15
_SAME_SIZE = 0.12


def warn_of(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=3)


def density_fault(kind: LineType, key: str, material: str | None = None) -> str | None:
    """Why the line's mass does not fit into its diameter, or None if it does. `key` holds that diameter."""
    density = kind.mass / (math.pi / 4 * kind.diameter**2)
    solid = material_density(material) if material else STEEL_DENSITY
    if density <= (_DENSITY_MARGIN * solid if material else _DENSEST_LINE):
        return None
    by_volume = kind.diameter * math.sqrt(density / solid)
    fact = (
        f"{kind.mass:g} kg/m on a diameter of {kind.diameter:g} m is {density / solid:.1f} times as dense as "
        f"{'steel' if solid == STEEL_DENSITY else material}."
    )
    if (
        solid == STEEL_DENSITY
        and abs(kind.diameter / size_by_mass("studless-chain", kind.mass) - 1) < _SAME_SIZE
    ):
        return (
            f"{fact} It seems that {key} holds the chain's nominal size, and not its volume-equivalent "
            "diameter of "
            f"{by_volume:.3g} m. It is used as given, so the chain is too heavy in water. If you correct it, "
            "refer the drag and added-mass coefficients to the new diameter."
        )
    return (
        f"{fact} For this mass, {key} should be a volume-equivalent diameter of at least {by_volume:.3g} m. "
        "Check both values; they are used as given."
    )


def cable_warnings(mooring: Mooring) -> Iterator[str]:
    if cables := [line for line in mooring.lines if line.is_power_cable]:
        yield (
            f"the power cable ({_listed([line.name for line in cables])}) is modelled without bending. It "
            "loads the floater, but is left out of the failure probability. If it is a mooring line, set "
            f"line_types.{cables[0].sections[0].type.name}.power_cable = false in the study."
        )


def unattached_warnings(mooring: Mooring) -> Iterator[str]:
    if names := lines_off_the_floater(mooring):
        yield (
            f"the floater does not move {_listed(names)}, as no end leads to a fairlead. If it should, make "
            "the upper end Coupled or Vessel."
        )


def curve_warnings(mooring: Mooring, section_tension: Floats) -> Iterator[str]:
    """Name the line types whose tension-strain curve ends below the tension (..., section) in them."""
    tensions = np.nan_to_num(section_tension).reshape(-1, len(mooring.sections))
    for kind in dict.fromkeys(section.type for section in mooring.sections):
        if kind.curve is None:
            continue
        peaks = tensions[:, [section.type == kind for section in mooring.sections]].max(axis=1)
        (_, before), (strain, last) = kind.curve[-2:]
        # A curve that ends level holds the tension at about its last value however far the line stretches.
        beyond = peaks > (last if last > before else 0.98 * last)
        if beyond.any():
            count = f" in {beyond.sum():,} of {len(peaks):,} simulations" if len(peaks) > 1 else ""
            yield (
                f"line type {kind.name!r} is stretched past the last row of its tension-strain curve "
                f"({_force(last)} at a strain of {strain:g}){count}, to {_force(peaks.max())}. "
                "Beyond that row the curve is extrapolated along its last slope. Extend it."
            )


def _force(newtons: float) -> str:
    return f"{newtons / 1e3:,.0f} kN" if newtons >= 1e5 else f"{newtons / 1e3:.3g} kN"


def _listed(names: list[str]) -> str:
    return f"line {names[0]}" if len(names) == 1 else f"lines {', '.join(names[:-1])} and {names[-1]}"
