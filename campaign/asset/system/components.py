"""The lifetime of each part and mooring of a system file, in the lower and in the upper estimate of risk."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from campaign.asset.system.loading import SystemFile
from campaign.asset.system.moorings import ENDS, MooringRisk, risk_from_tensions
from campaign.asset.system.schema import Component, Mooring, Part
from campaign.errors import errors_located_in
from uq.reading.keys import dotted
from uq.system import Lifetime

DAYS_A_YEAR = 365.25
_ROUNDING = 1.1  # how far a rate and 1 / MTTF may differ before they contradict each other


@dataclass(frozen=True)
class Components:
    lifetimes: dict[str, tuple[Lifetime, ...]]
    moorings: dict[str, MooringRisk]
    warnings: list[str]


def read_components(system: SystemFile) -> Components:
    settings = system.settings
    found = Components({}, {}, [])
    for name, part in settings.parts.items():
        with errors_located_in(dotted(("parts", name))):
            if part.annual_probability is not None:
                lifetimes = _converted(part, sorted(part.annual_probability), settings.service_life)
            else:
                lifetimes = [Lifetime(rate) for rate in _rates(name, part, found.warnings)]
            found.lifetimes[name] = _with_repair(part, lifetimes)
    for name, mooring in settings.moorings.items():
        with errors_located_in(dotted(("moorings", name))):
            risk = found.moorings[name] = _mooring_risk(mooring, system.path.parent)
            annual = [risk.estimates[end].annual for end in ENDS]
            found.lifetimes[name] = _with_repair(mooring, _converted(mooring, annual, settings.service_life))
            found.warnings.extend(f"{name}: {warning}" for warning in risk.warnings)
    return found


def _mooring_risk(mooring: Mooring, folder: Path) -> MooringRisk:
    if mooring.tensions is not None:
        return risk_from_tensions(mooring, mooring.tensions)
    from campaign.asset.system.campaigns import risk_from_campaigns  # Zarr and xarray load slowly.

    return risk_from_campaigns(mooring, folder)


def _rates(name: str, part: Part, warnings: list[str]) -> list[float]:
    given, implied = sorted(part.rate or ()), sorted(1 / mttf for mttf in part.mttf or ())
    if not (given and implied):
        return given or implied
    if all(max(pair) <= _ROUNDING * min(pair) for pair in zip(given, implied, strict=True)):
        return given
    warnings.append(
        f"{name}: the rate of {_span(given)} a year contradicts the MTTF of {_span(part.mttf or ())} years, "
        f"which means {_span(implied)} a year. The lower estimate takes the smallest of these rates and the "
        "upper the largest. Remove the wrong one."
    )
    return [min(given + implied), max(given + implied)]


def _span(ends: Sequence[float]) -> str:
    return " to ".join(f"{end:.3g}" for end in sorted(set(ends)))


def _converted(component: Component, annual: Sequence[float], years: float) -> list[Lifetime]:
    if component.final_age and component.final_probability:
        ends = zip(annual, sorted(component.final_probability), strict=True)
        return [Lifetime.wear_out(first, component.final_age, final) for first, final in ends]
    if component.conversion == "linear":
        return [Lifetime.linear_growth(probability) for probability in annual]
    return [Lifetime.constant(probability, years) for probability in annual]


def _with_repair(component: Component, lifetimes: Sequence[Lifetime]) -> tuple[Lifetime, ...]:
    ends = zip(lifetimes, sorted(component.mttr_days or (math.inf, math.inf)), strict=True)
    return tuple(replace(lifetime, repair_time=days / DAYS_A_YEAR) for lifetime, days in ends)
