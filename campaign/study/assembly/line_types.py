"""Line types from the library, from explicit properties, or as amendments to those of a MoorDyn file."""

import math
from dataclasses import replace
from typing import Any

from campaign.errors import errors_located_in
from campaign.study.schema.mooring import LineTypeSettings
from campaign.study.schema.values import hyphenated
from solvers.lines.library import MATERIALS, line_type
from solvers.lines.properties import DynamicStiffness, FatigueCurve, LineType
from uq.reading import InputError, suggest

_PLAIN_KEYS = (
    "diameter",
    "mass",
    "drag_normal",
    "drag_axial",
    "added_mass_normal",
    "added_mass_axial",
    "breaking_strength",
    "power_cable",
)
material_name = hyphenated

_STIFFEST = 1000  # EA over MBL; steel chain has about 110
_HEAVIEST = 12_000  # kg/m3, denser than lead


def build_line_type(name: str, given: LineTypeSettings, from_file: LineType | None = None) -> LineType:
    """For a type `from_file`, the library adds only what MoorDyn files lack: MBL, size and fatigue curve."""
    with errors_located_in(f"line_types.{name}"):
        base = _from_library(name, given.material, given.size, given.grade)
        if from_file and base:
            base = replace(
                from_file,
                breaking_strength=base.breaking_strength,
                nominal_diameter=base.nominal_diameter,
                fatigue=base.fatigue,
            )
        base = base or from_file
        changes = _changes(given, base)
        built = replace(base, **changes) if base else _explicit(name, changes)
    _check_units(name, built, given)
    return built


def _from_library(name: str, material: str | None, size: float | None, grade: str | None) -> LineType | None:
    if material is None or size is None:
        return None
    if hyphenated(material) not in MATERIALS:
        raise InputError(f"line_types.{name}.material cannot be {material!r}. {suggest(material, MATERIALS)}")
    return line_type(hyphenated(material), size, grade=grade, name=name)


def _explicit(name: str, properties: dict[str, Any]) -> LineType:
    if missing := [key for key in ("diameter", "mass", "stiffness") if key not in properties]:
        raise InputError(f"line_types.{name} needs {', '.join(missing)}, or else a material and a size.")
    return LineType(name, **properties)


def _changes(given: LineTypeSettings, base: LineType | None) -> dict[str, Any]:
    changes = {key: getattr(given, key) for key in given.given(*_PLAIN_KEYS)} | _elasticity(given)
    if given.damping is not None:
        changes["damping"] = given.damping
    if given.damping_ratio is not None:
        changes |= {"damping": None, "damping_ratio": given.damping_ratio}
    if given.fatigue:
        changes["fatigue"] = FatigueCurve(**given.fatigue.model_dump())
    elif base and base.fatigue and base.fatigue.unit_tension == base.breaking_strength:
        # A rope's fatigue curve is in fractions of its MBL, so it scales with a new MBL.
        strength = given.breaking_strength or base.fatigue.unit_tension
        changes["fatigue"] = replace(base.fatigue, unit_tension=strength)
    return changes


def _elasticity(given: LineTypeSettings) -> dict[str, Any]:
    """A stiffness or a curve replaces the whole tension-strain relation of the base line type."""
    changes: dict[str, Any] = {}
    if given.stiffness:
        changes = {"stiffness": given.stiffness, "curve": None, "dynamic": None}
    if given.curve:
        curve = given.curve if given.curve[0] == (0, 0) else ((0.0, 0.0), *given.curve)
        strain, tension = curve[-1]
        changes = {"stiffness": tension / strain if strain else 1.0, "curve": curve, "dynamic": None}
    if dynamic := given.dynamic:
        relaxation = dynamic.relaxation_damping or math.inf
        changes["curve"] = None
        changes["dynamic"] = DynamicStiffness(dynamic.stiffness, dynamic.per_mean_tension, relaxation)
    return changes


def _check_units(name: str, built: LineType, given: LineTypeSettings) -> None:
    strength = built.breaking_strength
    if strength and built.stiffness > _STIFFEST * strength and given.breaking_strength:
        raise InputError(
            f"line_types.{name}: a breaking_strength of {strength:g} N is under a thousandth of the "
            f"stiffness, {built.stiffness:g} N. Give both in N, not kN or tonnes."
        )
    if strength and built.stiffness < strength / 2 and given.given("stiffness", "curve"):
        raise InputError(
            f"line_types.{name}: with a stiffness of {built.stiffness:g} N the line would triple in length "
            "before it broke. Give EA in N, and strain as a fraction, not in per cent."
        )
    if given.diameter and built.mass > _HEAVIEST * math.pi / 4 * built.diameter**2:
        raise InputError(
            f"line_types.{name}: {built.mass:g} kg/m on a diameter of {built.diameter:g} m is denser than "
            "lead. The diameter is the volume-equivalent one: 1.8 times the nominal size of a chain."
        )
