"""Checks that need the input files: names that must exist, and loads that must have something to act on."""

import math
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from campaign.study.life_and_design import check_integrity
from campaign.study.schema import StudySettings
from solvers.errors import ModelWarning
from solvers.floater.body import Floater
from solvers.lines.mooring import Mooring
from uq.metocean import Climate
from uq.reading import InputError, suggest

if TYPE_CHECKING:
    from campaign.study.study import Study

_STEEPEST = 1 / 8  # of Hs over the deep-water length of a wave of period Tz; measured seas stay under 1/10
_BREAKING = 1 / 7
_GRAVITY = 9.81
_MOST_ADDED_MASS = 50  # times the mass; real hulls have about one


def climate_cautions(study: "Study", climate: Climate | None) -> list[str]:
    """What a climate lacks or assumes, but for its current if the study states its own."""
    stated = study.settings.current is not None
    return [text for text in (climate.cautions if climate else ()) if not (stated and "current" in text)]


def check_consistency(study: "Study") -> None:
    settings = study.settings
    for caution in climate_cautions(study, study.climate):
        _warn(caution)
    if study.record is None:
        for each in (study, *study.by_direction):
            _check_steepness(each.settings)
    if not settings.response.uses_mooring:
        _check_line_names(settings, settings.response.lines)
        _check_function_strength(settings)
        return
    _check_line_names(settings, [line.name for line in study.mooring.lines])
    _check_line_types(study)
    _check_strengths(settings, study.mooring)
    _check_mass(study.floater)
    _check_flow(study, study.floater)
    check_integrity(study)


def _warn(text: str) -> None:
    warnings.warn(text, ModelWarning, stacklevel=1)


def _check_steepness(settings: StudySettings) -> None:
    sea = settings.sea_state
    if sea and sea.hs and sea.hs > _STEEPEST * _wavelength(sea.tz or sea.tp or math.inf):
        raise InputError("sea_state: no sea is so steep. Check that the height and period are not swapped.")
    if sea and sea.height and sea.height > _BREAKING * _wavelength(sea.period or math.inf):
        raise InputError("sea_state: so steep a wave would break. Check its height and period.")


def _wavelength(period: float) -> float:
    return _GRAVITY * period**2 / (2 * math.pi)


def _check_line_names(settings: StudySettings, lines: Sequence[str]) -> None:
    damage, driver = settings.damage, settings.response.line
    for key, names in (
        ("damage.absent", damage.absent),
        ("damage.break_times", damage.break_times),
        ("response.line", [driver] if driver else []),
    ):
        for name in names:
            if name not in lines:
                raise InputError(f"{key}: no line is named {name!r}. {suggest(name, lines)}")
    if driver in damage.absent:
        raise InputError(f"response.line: {driver!r} is absent, so it has no tension. Name another line.")
    if lines and set(lines) <= set(damage.absent):
        raise InputError("damage.absent names every line, so nothing would hold the floater.")


def _check_function_strength(settings: StudySettings) -> None:
    response = settings.response
    if len(response.lines) > 1 and response.breaking_strength is None and response.line is None:
        raise InputError("response: give breaking_strength, or name the line that drives the run.")


def _check_line_types(study: "Study") -> None:
    used = {section.type.name for section in study.mooring.sections}
    for name in study.settings.line_types:
        if name not in used:
            _warn(f"line_types.{name} is used by no line.")
    for parameter in study.parameters if study.settings.mooring else ():
        if parameter.place[0] == "line_types" and parameter.place[-1] == "size":
            raise InputError(
                f"{parameter.name} cannot be a distribution beside mooring.file, whose mass and stiffness "
                "would not follow it. Lay the lines out in the study, or vary those properties themselves."
            )


def _check_strengths(settings: StudySettings, mooring: Mooring) -> None:
    unknown = [section.type.name for section in mooring.sections if section.type.breaking_strength is None]
    if not unknown:
        return
    cure = f"Add breaking_strength, or material and size, under [line_types.{unknown[0]}]"
    if settings.damage.break_at_strength:
        raise InputError(f"damage.break_at_strength needs the strength of every line. {cure}.")
    if settings.response.line is None:
        raise InputError(
            f"the worst utilisation drives the run, but {unknown[0]!r} has no strength. {cure}, "
            "or let one line's tension drive it with response.line."
        )
    _warn(f"{unknown[0]!r} has no strength, so there will be no failure probability. {cure}.")


def _check_mass(floater: Floater) -> None:
    added = floater.hydrodynamics.radiation.added_mass[0, 0, 0]
    if added > _MOST_ADDED_MASS * floater.mass:
        raise InputError(
            f"floater.mass is {floater.mass:g} kg, but the hull's added mass in surge is {added:.3g} kg. "
            "Give the mass in kg, not tonnes, and check the hydrodynamic files' length scale."
        )


def _check_flow(study: "Study", floater: Floater) -> None:
    settings, drawn = study.settings, study.climate.variables if study.climate else ()
    windy = "wind_speed" in drawn or bool(settings.sea_state and settings.sea_state.wind_speed)
    if windy and floater.wind is None:
        raise InputError(
            "the study has wind, but the floater has nothing for it to act on. "
            "Add [floater.wind] with an area and its centre, or with area = 0 to leave the wind out."
        )
    flowing = "current_speed" in drawn or bool(settings.current and settings.current.speed)
    if flowing and floater.current is None and not floater.quadratic_damping.diagonal()[:2].all():
        raise InputError(
            "the study has a current, but the hull has nothing for it to act on. Add [floater.current] "
            "with an area and its centre (area = 0 leaves it out), or quadratic_damping in surge and sway."
        )
