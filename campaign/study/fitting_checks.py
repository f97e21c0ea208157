"""Checks of a study's turbine, members and load history against the rest of it."""

from collections.abc import Iterator

import numpy as np

from campaign.study.assembly.turbine import usual_parked_area
from campaign.study.schema import StudySettings
from campaign.study.schema.turbine import TurbineSettings
from solvers.floater.body import Floater
from solvers.lines.mooring import Mooring
from solvers.sea.state import ElevationRecord
from solvers.turbine.turbine import Turbine
from uq.metocean import Climate
from uq.reading import InputError

_UNBALANCED = 0.01  # of the floater's weight


def fitting_warnings(
    settings: StudySettings, floater: Floater, mooring: Mooring, weather: Climate | ElevationRecord | None
) -> Iterator[str]:
    _check_depths(settings, mooring.depth)
    if floater.members and floater.current and np.any(floater.current.coefficients):
        yield (
            "floater.members and floater.current both take drag from the current and from the hull's motion. "
            "Leave out of floater.current whatever the members describe, or it counts twice."
        )
    if settings.turbine and floater.turbine:
        if isinstance(weather, Climate) and "wind_speed" not in weather.variables:
            raise InputError(
                "climate.file has no wind, so [turbine] would take no load. Fit the climate to records with "
                "wind, or add an assumed [wind] to its file."
            )
        yield from _turbine_warnings(settings, settings.turbine, floater.turbine)
    if (history := floater.load_history) is None:
        return
    if floater.static_load is None and abs(history.mean[2]) > _UNBALANCED * floater.mass * mooring.gravity:
        yield (
            f"load_history has a mean vertical force of {history.mean[2] / 1e3:,.0f} kN, and the floater is "
            "ballasted to float as drawn without it. Give floater.displacement, with the mass of the hull "
            "alone."
        )
    if isinstance(weather, ElevationRecord) and abs(weather.time[0] - history.time[0]) > 1e-6:
        yield (
            f"load_history.file starts at {history.time[0]:g} s and sea_state.record at "
            f"{weather.time[0]:g} s, but each is played from its first row. If they share a clock, cut them "
            "to the same start."
        )
    if floater.turbine:
        yield "load_history acts together with [turbine]. If it holds that turbine's loads, they count twice."


def _check_depths(settings: StudySettings, depth: float) -> None:
    assert settings.floater is not None
    lowest = {f"members.{name}": min(item.a[2], item.b[2]) for name, item in settings.floater.members.items()}
    lowest |= {f"plates.{name}": item.centre[2] for name, item in settings.floater.plates.items()}
    for key, z in lowest.items():
        if z < -depth:
            raise InputError(f"floater.{key} reaches z = {z:g} m, below the seabed. Give its position in m.")
    if lowest and min(lowest.values()) >= 0:
        raise InputError(
            "floater.members and floater.plates are all above the water. "
            "z is upwards from the still water line."
        )


def _turbine_warnings(settings: StudySettings, given: TurbineSettings, turbine: Turbine) -> Iterator[str]:
    winds = [table.wind_speed or 0.0 for table in (settings.sea_state, settings.design) if table]
    if given.state != "auto" and given.availability < 1:
        yield f"turbine.availability has no effect, since turbine.state is {given.state!r}."
    if given.state == "parked" and settings.climate:
        yield (
            "turbine.state = 'parked' leaves out the operating turbine, whose thrust usually governs fatigue "
            "and may govern the largest tension."
        )
    outside = [wind for wind in winds if not given.cut_in <= turbine.hub_wind(wind) <= given.cut_out]
    if given.state == "operating" and (settings.climate or outside):
        yield (
            "turbine.state = 'operating' runs the rotor outside cut_in and cut_out too, where its data do "
            "not hold and a real one is parked. A study's wind speeds are at 10 m, not at the hub."
        )
    parks = given.state == "parked" or (
        given.state == "auto" and (settings.climate or outside or given.availability < 1)
    )
    if parks and given.parked_area is None:
        front, side = usual_parked_area(given)
        yield (
            f"turbine.parked_area is not given, so the parked rotor and nacelle are assumed to have drag "
            f"areas of {front:.0f} m2 from the front and {side:.0f} m2 from the side. Give your turbine's."
        )
    assert settings.floater is not None
    if given.tower is None and settings.floater.wind is None:
        yield "the wind acts on the rotor alone. Add [turbine.tower] and [floater.wind] for the rest."
