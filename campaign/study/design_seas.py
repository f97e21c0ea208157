"""The sea states of `[design]`: the one that is typed, or points of the climate's environmental contour."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from campaign.study.parameters import Parameter
from campaign.study.schema import StudySettings
from campaign.study.schema.life_and_design import DesignSettings
from solvers.arrays import Floats
from solvers.sea.state import Jonswap
from uq.metocean import Climate
from uq.metocean.contours import contour_radius
from uq.metocean.storm_weather import commonest_bearing, return_speed, seas_with_height
from uq.reading import InputError

_USUAL_GAMMA = 3.3
_PERIOD_STEP = 20  # degrees round the circle of standard normals
_SPEED_ANGLES = np.arange(0.0, 91.0)
_WORTH_A_CASE = 1.02  # A speed must pass that at the highest Hs by this factor.
_SPEEDS = {"wind_speed": "wind_return_period", "current_speed": "current_return_period"}


class DesignSea(NamedTuple):
    """One sea state before it is turned, in SI units and compass degrees."""

    name: str
    hs: float
    tp: float
    wind_speed: float
    current_speed: float
    waves_from: float


def design_gamma(design: DesignSettings, climate: Climate | None) -> float:
    return design.gamma or (climate.gamma if climate else _USUAL_GAMMA)


def design_seas(
    settings: StudySettings, climate: Climate | None, parameters: Sequence[Parameter]
) -> list[DesignSea]:
    """On a contour, the seas along Hs and period come first, from the shortest period to the longest."""
    design = settings.design
    assert design is not None
    if design.hs is not None:
        assert design.waves_from is not None
        tp = design.tp or Jonswap.from_tz(design.hs, design.tz or 0, design_gamma(design, climate)).tp
        wind, current = design.wind_speed or 0.0, design.current_speed or 0.0
        return [DesignSea("", design.hs, tp, wind, current, design.waves_from)]
    if climate is None:
        raise InputError("design.return_period needs a [climate]. Add one, or give hs and tp in its place.")
    return list(_Contour(settings, design, climate, parameters).seas())


class _Contour:
    """The inverse FORM contour, cut by the planes of Hs and period, Hs and wind, and Hs and current."""

    def __init__(
        self, settings: StudySettings, design: DesignSettings, climate: Climate, given: Sequence[Parameter]
    ) -> None:
        assert design.return_period is not None
        self._design, self._climate, self._radius = design, climate, contour_radius(design.return_period)
        self._own_current = next((one.distribution for one in given if one.name == "current.speed"), None)
        self._fixed = {name: self._fixed_speed(name) for name in _SPEEDS}
        if self._fixed["current_speed"] is None and settings.current and self._own_current is None:
            self._fixed["current_speed"] = settings.current.speed

    def seas(self) -> Iterator[DesignSea]:
        side = self._design.contour_points // 2
        steps = np.arange(-side, side + 1)
        along, waves_from = self._weather("tz", _PERIOD_STEP * steps.astype(float)), self._waves_from()
        for step, row in zip(steps.tolist(), along.tolist(), strict=True):
            name = f"{'shorter' if step < 0 else 'longer'} period {abs(step)}" if step else "highest Hs"
            yield DesignSea._make([name, *row, waves_from])
        for column, variable in enumerate(_SPEEDS, start=2):
            rows, word = self._weather(variable, _SPEED_ANGLES), variable.removesuffix("_speed")
            top = int(rows[:, column].argmax())
            if rows[top, column] > _WORTH_A_CASE * rows[0, column]:
                yield DesignSea._make([f"high {word} and Hs", *rows[top // 2].tolist(), waves_from])
                yield DesignSea._make([f"highest {word}", *rows[top].tolist(), waves_from])

    def _weather(self, variable: str, angles: Floats) -> Floats:
        """Rows of Hs, Tp, wind and current, at these angles from the highest Hs towards a high `variable`."""
        climate, across = self._climate, self._radius * np.sin(np.radians(angles))
        u = np.zeros((len(angles), climate.dim))
        u[:, 0] = self._radius * np.cos(np.radians(angles))
        if variable in climate.variables:
            u[:, climate.variables.index(variable)] = across
        weather = climate.sea_states(u).as_dict()
        if self._own_current:
            weather["current_speed"] = self._own_current.from_normal(across * (variable == "current_speed"))
        weather |= {name: np.full(len(u), speed) for name, speed in self._fixed.items() if speed is not None}
        return np.column_stack([weather[name] for name in ("hs", "tp", *_SPEEDS)])

    def _fixed_speed(self, name: str) -> float | None:
        typed: float | None = getattr(self._design, name)
        if (years := getattr(self._design, _SPEEDS[name])) is None:
            return typed
        if name == "current_speed" and self._own_current:
            return float(self._own_current.from_normal(contour_radius(years)))
        if name not in self._climate.variables:
            raise InputError(
                f"design.{_SPEEDS[name]} needs a distribution of {name.replace('_', ' ')}, and the study has "
                f"none. Give design.{name} in its place."
            )
        return return_speed(self._climate, name, years)

    def _waves_from(self) -> float:
        if self._design.waves_from is not None:
            return self._design.waves_from
        if self._climate.wave_direction is None and "wind_from" not in self._climate.variables:
            raise InputError(
                "design.waves_from is missing, and the climate has no directions to take it from. Give the "
                "direction that is worst for the mooring, and others as design.rotations."
            )
        hs = float(self._weather("tz", np.zeros(1))[0, 0])
        return commonest_bearing(seas_with_height(self._climate, hs).waves_from)


def is_end_of_contour(design: DesignSettings, sea: int) -> bool:
    """Whether this sea is the shortest or the longest of several along the contour of Hs and period."""
    return design.contour_points > 1 and sea in (0, design.contour_points - 1)
