"""What a climate gives for each return value of the table that it was made from."""

from collections.abc import Iterator

import numpy as np

from uq.metocean.climate import Climate, conditional
from uq.metocean.curves import TabulatedSpeed
from uq.metocean.parts import Floats, exceedance_for
from uq.metocean.periods import tz_over_tp
from uq.metocean.sectors import Sectors
from uq.metocean.tables.result import Comparison
from uq.metocean.tables.return_sectors import exceeded_speed, seas_of
from uq.metocean.tables.returns import ReturnValues, Values
from uq.metocean.tables.sectors import OMNI, Arc, arc_name, width_of

NAMES = {
    "hs": ("Hs", "m"),
    "tp": ("Tp", "s"),
    "tz": ("Tz", "s"),
    "wind_speed": ("wind", "m/s"),
    "current_speed": ("current", "m/s"),
}


def comparisons(climate: Climate, table: ReturnValues) -> Iterator[Comparison]:
    """Speeds are the climate's own return values. A period is the median one at the Hs of its row."""
    hs, time = seas_of(climate.hs)
    weights = {OMNI: time}
    if isinstance(direction := climate.wave_direction, Sectors):
        chances = direction.chances(hs).T
        weights = {one.sector: time * chance for one, chance in zip(direction.sectors, chances, strict=True)}
    for arc, quantities in table.sectors.items():
        within = weights if arc == OMNI else {arc: weights[arc]}
        for name in (name for name in NAMES if name in quantities):
            if name in ("tp", "tz") and len(within) > 1:
                continue
            label, unit = NAMES[name]
            for years, found in _levels(climate, name, hs, within, quantities[name]).items():
                what = f"{years:,g}-year {label}, {arc_name(arc)}"
                yield Comparison(what, unit, quantities[name][years], found)


def _levels(climate: Climate, name: str, hs: Floats, weights: dict[Arc, Floats], values: Values) -> Values:
    wanted = exceedance_for(list(values))
    speed = {"wind_speed": climate.wind, "current_speed": climate.current and climate.current.speed}.get(name)
    if isinstance(speed, TabulatedSpeed):
        speeds = [(speed.given(_seas(hs, arc)), time) for arc, time in weights.items()]
        found = [exceeded_speed(speeds, share) for share in wanted]
        return dict(zip(values, found, strict=True))
    time = np.sum(list(weights.values()), axis=0)
    above = np.cumsum(time[::-1])[::-1] - time / 2
    levels = np.interp(-np.log(wanted), -np.log(above), hs)
    if name != "hs":
        tz = conditional(climate, "tz", _seas(levels, next(iter(weights)))).from_normal(np.zeros(len(levels)))
        levels = tz if name == "tz" else tz / tz_over_tp(climate.gamma)
    return dict(zip(values, levels.tolist(), strict=True))


def _seas(hs: Floats, arc: Arc) -> dict[str, Floats]:
    return {"hs": hs, "waves_from": np.full(len(hs), arc[0] + width_of(arc) / 2)}
