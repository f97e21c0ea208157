"""Checks of a study's settings against its mooring, floater and climate."""

import warnings
from collections.abc import Sequence

from campaign.study.left_behind import left_behind
from campaign.study.limit_checks import limit_warnings
from campaign.study.line_checks import check_lines
from campaign.study.parameters import Parameter
from campaign.study.schema import StudySettings
from campaign.study.weather_checks import check_drag, check_steepness, wavelength
from solvers.errors import ModelWarning
from solvers.floater.body import Floater
from solvers.lines.mooring import Mooring
from solvers.lines.networks import without_cables
from uq.metocean.climate import Climate, climate_warnings
from uq.reading import InputError, suggest

_BREAKING = 1 / 7  # wave height over wavelength
_MOST_ADDED_MASS = 50  # times the mass; real hulls have about one


def site_warnings(settings: StudySettings, climate: Climate | None) -> list[str]:
    """Warnings of what a climate lacks or assumes. Its current is left out if the study gives its own."""
    return list(climate_warnings(climate, with_current=settings.current is None)) if climate else []


def check_count(settings: StudySettings, climate: Climate | None) -> None:
    counted = settings.reliability.count == "storms" and settings.method.name != "hindcast"
    if counted and climate and climate.storms is None:
        raise InputError(
            'reliability.count is "storms", but the climate has no [storms] to count. Fit it to a record '
            'with `moorcast metocean fit`, or set reliability.count = "sea-states".'
        )


def warn(text: str) -> None:
    warnings.warn(text, ModelWarning, stacklevel=1)


def check_waves(settings: StudySettings) -> None:
    sea = settings.sea_state
    if sea and sea.hs:
        check_steepness("sea_state", sea.hs, sea.tz or sea.tp)
    if sea and sea.height and sea.height > _BREAKING * wavelength(sea.period):
        raise InputError("sea_state: a wave this steep would break. Check its height and period.")


def check_mooring(settings: StudySettings, mooring: Mooring, parameters: Sequence[Parameter]) -> None:
    _check_line_names(settings, [line.name for line in mooring.lines])
    _check_line_types(settings, mooring, parameters)
    check_lines(settings, mooring)
    _check_strengths(settings, mooring)
    _warn_of_what_is_left_out(settings)
    for text in limit_warnings(settings, mooring):
        warn(text)
    for text in left_behind(settings, mooring, parameters):
        warn(text)


def _check_line_names(settings: StudySettings, lines: Sequence[str]) -> None:
    damage, chosen = settings.damage, settings.response.line
    for key, names in (
        ("damage.absent", damage.absent),
        ("damage.break_times", damage.break_times),
        ("response.line", [chosen] if chosen else []),
    ):
        for name in names:
            if name not in lines:
                raise InputError(f"{key}: no line is named {name!r}. {suggest(name, lines)}")
    if chosen in damage.absent:
        raise InputError(f"response.line: {chosen!r} is absent, so it has no tension. Name another line.")
    if lines and set(lines) <= set(damage.absent):
        raise InputError("damage.absent names every line, so nothing would hold the floater.")


def check_other_model(settings: StudySettings) -> None:
    """Check a study whose response does not come from the mooring solver."""
    response = settings.response
    _check_line_names(settings, response.lines)
    if len(response.lines) > 1 and response.breaking_strength is None and response.line is None:
        raise InputError("response: give breaking_strength, or choose one line's tension with response.line.")


def _check_line_types(settings: StudySettings, mooring: Mooring, parameters: Sequence[Parameter]) -> None:
    used = {section.type.name for section in mooring.sections}
    for name in settings.line_types:
        if name not in used:
            warn(f"line_types.{name} is used by no line.")
    for parameter in parameters if settings.mooring else ():
        if parameter.place[0] == "line_types" and parameter.place[-1] == "size":
            raise InputError(
                f"{parameter.name} cannot be a distribution with mooring.file, whose mass and stiffness "
                "would not follow it. Define the lines in the study, or vary those properties themselves."
            )


def _without_strength(mooring: Mooring) -> str | None:
    """The first line type whose MBL is not known."""
    sections = without_cables(mooring).sections
    return next((part.type.name for part in sections if part.type.breaking_strength is None), None)


def _strength_advice(name: str) -> str:
    return f"Add breaking_strength (the MBL), or material and size, under [line_types.{name}]"


def _check_strengths(settings: StudySettings, mooring: Mooring) -> None:
    if (name := _without_strength(mooring)) is None:
        return
    advice = _strength_advice(name)
    if settings.damage.break_at_strength:
        raise InputError(f"damage.break_at_strength needs the strength of every line. {advice}.")
    if settings.response.line is not None:
        warn(f"{name!r} has no strength, so there will be no failure probability. {advice}.")


def campaign_needs(settings: StudySettings, mooring: Mooring | None) -> list[str]:
    """What a campaign needs, and the study lacks. One simulation can do without it."""
    needs = []
    if not settings.given("method"):
        needs.append('a campaign needs a [method], which is missing. Add one, such as name = "screened".')
    if mooring is None or (name := _without_strength(mooring)) is None:
        return needs
    if settings.life or settings.design:
        needs.append(f"[life] and [design] need the strength of every line. {_strength_advice(name)}.")
    elif settings.response.line is None and None not in settings.driving_limits.values():
        needs.append(
            f"a campaign's response is the largest utilisation, but {name!r} has no strength. "
            f"{_strength_advice(name)}, or set response.line to make one line's tension the response."
        )
    return needs


def _warn_of_what_is_left_out(settings: StudySettings) -> None:
    damage = settings.damage
    if damage.absent:
        warn(
            f"damage.absent leaves out {', '.join(damage.absent)}. The results are for a mooring that is "
            "already damaged, and leave out how likely that damage is."
        )
    if damage.break_times:
        warn(
            f"damage.break_times breaks {', '.join(damage.break_times)} in every simulation. The results "
            "assume that this happens, and leave out how likely it is."
        )
    if not settings.climate and (keys := settings.reliability.given("target", "return_periods")):
        warn(f"reliability.{keys[0]} is not used, since without a [climate] no figure is annual.")
    if not settings.simulation.line_waves:
        warn("simulation.line_waves = false leaves out the waves' own loads on the lines.")


def check_floater(settings: StudySettings, floater: Floater, climate: Climate | None) -> None:
    added = floater.hydrodynamics.radiation.added_mass[0, 0, 0]
    if added > _MOST_ADDED_MASS * floater.mass:
        raise InputError(
            f"floater.mass is {floater.mass:g} kg, but the hull's added mass in surge is {added:.3g} kg. "
            "Give the mass in kg, not tonnes, and check the hydrodynamic files' length scale."
        )
    drawn = climate.variables if climate else ()
    wind = "wind_speed" in drawn or bool(settings.sea_state and settings.sea_state.wind_speed)
    current = "current_speed" in drawn or bool(settings.current and settings.current.speed)
    check_drag(floater, "the study", wind=wind, current=current)
