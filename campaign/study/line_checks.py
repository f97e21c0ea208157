"""Checks of a study's line types against physics, and of two sources of one quantity against each other."""

import math
from collections.abc import Iterator

from campaign.study.schema import StudySettings
from campaign.study.schema.mooring import LineTypeSettings
from campaign.study.schema.values import hyphenated
from solvers.lines.library import STEEL_DENSITY, line_type, material_density, size_by_mass
from solvers.lines.mooring import Mooring
from solvers.lines.plausibility import cable_warnings, density_fault, unattached_warnings, warn_of
from solvers.lines.properties import LineType
from uq.reading import InputError

# Bounds on a line's mass over the library's for its size. Makers' chains differ little, and ropes much.
_CHAIN_MASS, _ROPE_MASS = (0.85, 1.25), (0.65, 1.6)
_IMPOSSIBLE_CHAIN_MASS = 0.6
_CHAIN_STRENGTH, _ROPE_STRENGTH = 1.1, 2.0  # the largest likely MBL, over the library's
_SAME_DIAMETER = 0.03


def check_lines(settings: StudySettings, mooring: Mooring) -> None:
    _check_cables(settings, mooring)
    for kind in dict.fromkeys(section.type for section in mooring.sections):
        given = settings.line_types.get(kind.name, LineTypeSettings())
        warn_of(_type_warnings(kind, given, settings.mooring is not None))
        if settings.site.marine_growth and not given.material:
            warn_of(_growth_warnings(kind))
    warn_of((*cable_warnings(mooring), *unattached_warnings(mooring)))


def _growth_warnings(kind: LineType) -> Iterator[str]:
    if kind.mass > 0.5 * STEEL_DENSITY * math.pi / 4 * kind.diameter**2:
        yield (
            f"site.marine_growth takes {kind.name!r} for a round line, since its material is not given. "
            f"A chain gains more weight and drag, so add material and size under [line_types.{kind.name}]."
        )


def _check_cables(settings: StudySettings, mooring: Mooring) -> None:
    for line in mooring.lines:
        if line.is_power_cable and line.name == settings.response.line:
            raise InputError(
                f"response.line: {line.name!r} is a power cable, which a campaign leaves out. Name another "
                "line, or set power_cable = false on its line types."
            )
        marked = [section.type.name for section in line.sections if section.type.power_cable]
        if marked and not line.is_power_cable:
            raise InputError(
                f"line_types.{marked[0]}.power_cable: line {line.name} also has sections of other types. "
                "Mark all the line types of a power cable, and use none of them in a mooring line."
            )
    if all(line.is_power_cable for line in mooring.lines):
        raise InputError("every line is marked power_cable, so no mooring line is left. Remove that key.")
    if all(line.is_power_cable or line.name in settings.damage.absent for line in mooring.lines):
        raise InputError(
            "damage.absent names every mooring line, so only the power cable would hold the floater."
        )


def _type_warnings(kind: LineType, given: LineTypeSettings, from_file: bool) -> Iterator[str]:
    key, material = f"line_types.{kind.name}", hyphenated(given.material) if given.material else None
    diameter_key = "the mooring file's Diam" if from_file and not given.diameter else f"{key}.diameter"
    typical = line_type(material, given.size, grade=given.grade) if material and given.size else None
    if material and typical:
        yield from _size_warnings(key, kind, typical, material)
    if fault := density_fault(kind, diameter_key, material):
        yield f"{key}: {fault}" + f" Set {key}.diameter to correct it." * (not given.diameter)
    elif (
        material
        and typical
        and material_density(material) < STEEL_DENSITY
        and abs(kind.diameter / (given.size or 1) - 1) < _SAME_DIAMETER
        and kind.mass < 1.1 * typical.mass
    ):
        yield (
            f"{key}: {diameter_key} equals the rope's nominal size, so the rope displaces too much water. "
            f"Its volume-equivalent diameter is about {typical.diameter:.3g} m. Set {key}.diameter to that."
        )


def _size_warnings(key: str, kind: LineType, typical: LineType, material: str) -> Iterator[str]:
    """The size sets the MBL and the stress in fatigue, so it must be that of the line that is simulated."""
    chain, size, ratio = material.endswith("chain"), typical.nominal_diameter or 0.0, kind.mass / typical.mass
    lightest, heaviest = _CHAIN_MASS if chain else _ROPE_MASS
    if not lightest <= ratio <= heaviest:
        message = _size_mismatch(key, kind, typical, material)
        if chain and ratio < _IMPOSSIBLE_CHAIN_MASS:
            raise InputError(message)
        yield message
    strength, expected = kind.breaking_strength or 0.0, typical.breaking_strength or 0.0
    if strength > (_CHAIN_STRENGTH if chain else _ROPE_STRENGTH) * expected:
        yield (
            f"{key}.breaking_strength is {strength / 1e3:,.0f} kN, but {size * 1e3:g} mm {material} of this "
            f"kind has about {expected / 1e3:,.0f} kN. The value given is used. Check it."
        )


def _size_mismatch(key: str, kind: LineType, typical: LineType, material: str) -> str:
    size, by_mass = typical.nominal_diameter or 0.0, size_by_mass(material, kind.mass)
    message = (
        f"{key}.size is {size:g} m, but the line's mass of {kind.mass:g} kg/m is that of "
        f"{by_mass * 1e3:.0f} mm {material}. The size sets the breaking strength and the fatigue curve."
    )
    if abs(size / kind.diameter - 1) < _SAME_DIAMETER:
        message += " It is the nominal size, not the volume-equivalent diameter of a MoorDyn file's Diam."
    return f"{message} Check it; for this mass it would be size = {by_mass:.3f}."
