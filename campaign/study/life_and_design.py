"""What `[life]` and `[design]` need of the rest of a study, checked before anything is simulated."""

from collections.abc import Iterator, Sequence

from campaign.study.corrosion import corrosion_rates, corrosion_warnings
from campaign.study.design_seas import design_seas
from campaign.study.parameters import Parameter
from campaign.study.schema import StudySettings
from campaign.study.schema.life_and_design import DesignSettings
from campaign.study.weather_checks import check_drag, check_steepness
from solvers.floater.body import Floater
from solvers.lines.mooring import Mooring
from solvers.lines.plausibility import warn_of
from uq.metocean import Climate
from uq.reading import InputError, suggest

MAX_SIMULATIONS = 5000


def check_life_and_design(
    settings: StudySettings,
    mooring: Mooring,
    floater: Floater,
    climate: Climate | None,
    parameters: Sequence[Parameter],
) -> None:
    life, design = settings.life, settings.design
    if life is None and design is None:
        return
    if life and not settings.climate and not (design and life.corrosion):
        raise InputError("[life] would have no effect without a [climate], from which sea states are drawn.")
    corrosion_rates(settings, mooring)
    warn_of((*corrosion_warnings(settings, mooring), *_scope_warnings(settings)))
    if design:
        seas = design_seas(settings, climate, parameters)
        _check_count(design, len(seas) * (1 + len(missing_lines(mooring, design))))
        if design.hs:
            check_steepness("design", design.hs, design.tz or design.tp)
        wind, current = any(sea.wind_speed for sea in seas), any(sea.current_speed for sea in seas)
        check_drag(floater, "[design]", wind=wind, current=current)


def _scope_warnings(settings: StudySettings) -> Iterator[str]:
    if settings.life and not settings.climate:
        yield (
            "without a [climate], life.corrosion applies to the design checks only. The failure "
            "probability is that of new lines, and fatigue is left out."
        )
    if settings.design and (
        keys := [key for key in ("absent", "break_times") if getattr(settings.damage, key)]
    ):
        yield (
            f"damage.{keys[0]} does not apply to the checks of [design], which start from the intact "
            "mooring and take away one line at a time (design.missing)."
        )


def missing_lines(mooring: Mooring, design: DesignSettings) -> list[str]:
    lines = [line.name for line in mooring.lines]
    holding = [line.name for line in mooring.lines if not line.is_power_cable]
    missing = holding if design.missing is None else list(dict.fromkeys(design.missing))
    for name in missing:
        if name not in lines:
            raise InputError(f"design.missing names {name!r}, which is not a line. {suggest(name, lines)}")
    return missing


def _check_count(design: DesignSettings, cases: int) -> None:
    count = cases * len(design.rotations) * design.realisations
    if count > MAX_SIMULATIONS:
        raise InputError(
            f"[design] asks for {count:,} simulations, and the limit is {MAX_SIMULATIONS:,}. "
            "List fewer rotations, realisations or missing lines."
        )
