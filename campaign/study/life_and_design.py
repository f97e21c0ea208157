"""What `[life]` and `[design]` need of the rest of a study, checked before anything is simulated."""

import math
from typing import TYPE_CHECKING

from campaign.study.corrosion import wastage
from campaign.study.schema.life_and_design import DesignSettings
from uq.reading import InputError, suggest

if TYPE_CHECKING:
    from campaign.study import Study

MAX_SIMULATIONS = 5000


def check_integrity(study: "Study") -> None:
    life, design = study.settings.life, study.settings.design
    if life is None and design is None:
        return
    for section in study.mooring.sections:
        if section.type.breaking_strength is None:
            raise InputError(
                f"[life] and [design] need the strength of every line. Add breaking_strength, or material "
                f"and size, under [line_types.{section.type.name}]."
            )
    if life and not study.annual and not (design and life.corrosion):
        raise InputError(
            "[life] would have no effect without a [climate], which gives the years' sea states."
        )
    wastage(study)
    if design:
        missing_lines(study, design)
        _check_loads(study, design)


def _check_loads(study: "Study", design: DesignSettings) -> None:
    floater = study.floater
    if design.hs > 9.81 * (design.tz or design.tp or 0.0) ** 2 / (16 * math.pi):
        raise InputError("design: no sea is so steep. Check that the height and period are not swapped.")
    if design.wind_speed and floater.wind is None:
        raise InputError("design.wind_speed has nothing to act on. Add [floater.wind], or make it 0.")
    if (
        design.current_speed
        and floater.current is None
        and not floater.quadratic_damping.diagonal()[:2].all()
    ):
        raise InputError("design.current_speed has no hull to act on. Add [floater.current], or make it 0.")


def missing_lines(study: "Study", design: DesignSettings) -> list[str]:
    lines = [line.name for line in study.mooring.lines]
    missing = lines if design.missing is None else list(dict.fromkeys(design.missing))
    for name in missing:
        if name not in lines:
            raise InputError(f"design.missing names {name!r}, which is no line. {suggest(name, lines)}")
    count = (1 + len(missing)) * len(design.rotations) * design.realisations
    if count > MAX_SIMULATIONS:
        raise InputError(
            f"[design] asks for {count:,} simulations, and the limit is {MAX_SIMULATIONS:,}. "
            "List fewer rotations, realisations or missing lines."
        )
    return missing
