"""Corrosion of chain at a constant loss of diameter a year.

Strength is proportional to the remaining cross-section, and stress is inversely proportional to it.
"""

from collections.abc import Iterator

import numpy as np

from campaign.study.schema import StudySettings
from campaign.study.schema.life_and_design import EVERY_CHAIN
from campaign.study.schema.values import hyphenated
from solvers.arrays import Floats
from solvers.lines.library import STEEL_DENSITY, material_density
from solvers.lines.mooring import Mooring
from solvers.lines.networks import without_cables
from uq.reading import InputError, suggest


def corrosion_rates(settings: StudySettings, mooring: Mooring) -> Floats:
    """The corrosion rate of each section, as the fraction of its nominal diameter that is lost in a year."""
    mooring = without_cables(mooring)
    life, types = settings.life, [section.type for section in mooring.sections]
    if life is None or not any(life.corrosion.values()):
        return np.zeros(len(types))
    by_name, shares = {kind.name: kind for kind in types}, {}
    for name, rate in _by_line_type(life.corrosion, settings, mooring).items():
        if name not in by_name:
            raise InputError(
                f"life.corrosion names {name!r}, which no mooring line uses. {suggest(name, by_name)}"
            )
        if not rate:
            continue
        if (size := by_name[name].nominal_diameter) is None:
            raise InputError(
                f"life.corrosion needs the nominal size of line type {name!r}. Add its material and size."
            )
        if rate * life.years >= size:
            raise InputError(f"life.corrosion leaves nothing of {name!r} after {life.years} years.")
        shares[name] = rate / size
    return np.array([shares.get(kind.name, 0.0) for kind in types])


def corrosion_warnings(settings: StudySettings, mooring: Mooring) -> Iterator[str]:
    """Name the line types that may be of steel, and for which `life.corrosion` gives no rate."""
    life, mooring = settings.life, without_cables(mooring)
    if life is None or not any(life.corrosion.values()):
        return
    rates = _by_line_type(life.corrosion, settings, mooring)
    materials = {name: hyphenated(given.material or "") for name, given in settings.line_types.items()}
    fibres = {name for name, material in materials.items() if material_density(material) < STEEL_DENSITY}
    used = dict.fromkeys(section.type.name for section in mooring.sections)
    if left_out := [name for name in used if name not in rates and name not in fibres]:
        reason = "One rate covers only the types whose material is a chain. " * (
            EVERY_CHAIN in life.corrosion
        )
        yield (
            f"life.corrosion leaves out these line types, which keep their full strength: "
            f"{', '.join(left_out)}. {reason}Give each steel type its material and size, and list the rates "
            "by line type, with 0 for a type that does not corrode."
        )


def _by_line_type(given: dict[str, float], settings: StudySettings, mooring: Mooring) -> dict[str, float]:
    rates = dict(given)
    if EVERY_CHAIN in rates:
        rates = dict.fromkeys(_chains(settings, mooring), rates.pop(EVERY_CHAIN)) | rates
    return rates


def _chains(settings: StudySettings, mooring: Mooring) -> list[str]:
    used, given = {section.type.name for section in mooring.sections}, settings.line_types
    chains = [name for name in given if name in used and "chain" in (given[name].material or "").lower()]
    if not chains:
        raise InputError(
            "life.corrosion would have no effect, as no line type has a chain as its material. "
            "Give the rates by line type, like corrosion = {top_chain = 0.0004}."
        )
    return chains


def area_left(shares: Floats, years: float) -> Floats:
    """The fraction of the cross-section that remains, for corrosion rates `shares` from `corrosion_rates`."""
    return (1 - shares * years) ** 2


def damage_years(shares: Floats, exponents: Floats, years: float) -> Floats:
    """The years without corrosion that do the same fatigue damage as `years` with it.

    This is the integral of `(1 - share t)^(-2 m)` over time t, where m is the exponent of the fatigue curve.
    """
    power, shares = 2 * exponents - 1, np.maximum(shares, 1e-30)
    return np.asarray(np.expm1(-power * np.log1p(-shares * years)) / (power * shares))


def years_to_damage(shares: Floats, exponents: Floats, years_as_new: Floats) -> Floats:
    """The inverse of `damage_years`."""
    power = 2 * exponents - 1
    with np.errstate(invalid="ignore"):
        corroded = -np.expm1(-np.log1p(power * shares * years_as_new) / power) / shares
    return np.where(shares > 0, corroded, years_as_new)
