"""What every model shares: the long-term variables, the uncertain parameters, and failed samples."""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from campaign.models.contract import Coordinate, Layout, Rows, Status, Variable
from campaign.models.inputs import Inputs
from campaign.models.variables import WEATHER
from campaign.study import Study, StudySettings
from campaign.study.assembly.sea import design_weather, stated_current
from campaign.study.recorded_seas import recorded_seas
from solvers.arrays import Floats
from uq.reading import InputError


class StudyModel(ABC):
    """A study's response as a deterministic function of independent standard normal variables, `u`.

    A subclass says what it stores besides the weather and the parameters, and computes it.

    Args:
        study: The study that is modelled.
        strengths: The number of columns of `u` for the lines' strengths.
        waves: The number of columns for the wave components.
        wind: The number of columns for the wind gusts.
    """

    lines: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()

    def __init__(self, study: Study, *, strengths: int = 0, waves: int = 0, wind: int = 0) -> None:
        self.study = study
        # With method.directions, column 0 of `u` numbers the direction; 0 means the study's own sea state.
        self._seas = (study, *study.by_direction)
        # In a hindcast, a column after the climate's numbers the recorded sea state; 0 means none.
        self.recorded = recorded_seas(study.settings, study.files)
        weather = study.climate.dim + bool(self.recorded) if study.climate else int(bool(study.by_direction))
        sizes = (weather, len(study.parameters), strengths, _may_break_down(study), waves, wind)
        *long_term, availability, of_waves, of_wind = (
            slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))
        )
        climate, parameters, of_strengths = long_term
        names = tuple(parameter.name for parameter in study.parameters)
        self.inputs = Inputs(
            climate, parameters, of_strengths, of_waves, of_wind, names, study.variables, availability
        )

    @property
    def dim(self) -> int:
        """The number of random variables, which is the number of columns of `u`."""
        return self.inputs.dim

    @property
    @abstractmethod
    def batch_size(self) -> int: ...

    @abstractmethod
    def own_layout(self) -> Layout:
        """The variables that the subclass stores, which must include `response`."""

    @abstractmethod
    def respond(self, u: Floats, rows: Rows) -> None:
        """Fill in the rows whose status is still OK. Weather and parameters are in `rows` already."""

    def warm_up(self) -> None:  # noqa: B027 - a model may need none
        """Compile or import what `evaluate` needs."""

    @property
    def has_weather(self) -> bool:
        """Whether the study has a climate or a sea state."""
        return bool(self.study.settings.climate or self.study.settings.sea_state)

    @cached_property
    def layout(self) -> Layout:
        """The names, units and shapes of everything that is stored for a sample."""
        own = self.own_layout()
        variables, coordinates = dict(own.variables), dict(own.coordinates)
        if self.has_weather:
            variables |= WEATHER
        if self.study.by_direction:
            variables["direction"] = Variable(
                "1", "position in method.directions, counted from 1", dtype="int8"
            )
        if parameters := self.study.parameters:
            variables["parameter_value"] = Variable("SI", "value, in parameter_units", ("parameter",))
            coordinates["parameter"] = Coordinate("parameter", self.inputs.parameter_names)
            coordinates["parameter_units"] = Coordinate("parameter", tuple(item.units for item in parameters))
        return Layout(variables, coordinates)

    def evaluate(self, u: Floats) -> Rows:
        """Simulate samples.

        Args:
            u: Standard normal variables, of shape (samples, dim).

        Returns:
            An array for each variable of `layout`, and `status` and `reason`. The `response` of a failed
            simulation is infinite, so that it is never counted as safe.
        """
        rows = self.conditions(u)
        self.respond(u, rows)
        rows["response"][rows["status"] >= Status.NO_EQUILIBRIUM] = np.inf
        return rows

    def conditions(self, u: Floats) -> Rows:
        """Find the weather and the parameter values of samples without simulating them.

        Args:
            u: Standard normal variables, of shape (samples, dim).

        Returns:
            The same arrays as `evaluate`, with the simulation's results left blank.
        """
        if u.ndim != 2 or u.shape[1] != self.dim:
            raise InputError(f"this model takes normals of shape (n, {self.dim}), not {u.shape}.")
        rows = self._blank_rows(len(u))
        if self.study.by_direction:
            rows["direction"][:] = np.clip(np.rint(u[:, 0]), 0, len(self.study.by_direction))
        for number, study in enumerate(self._seas):
            if study.variables:
                own = rows.get("direction", np.zeros(len(u))) == number
                rows["parameter_value"][own] = study.variables.from_normal(u[own, self.inputs.parameters])
        if climate := self.study.climate:
            known = self.recorded.weather(u[:, climate.dim]) if self.recorded else None
            rows |= climate.predictive().sea_states(u[:, : climate.dim], known).as_dict()
        if self.study.settings.sea_state or self.study.settings.current:
            self._state_weather(rows)
        return rows

    def settings_of(self, rows: Rows, row: int) -> StudySettings:
        """Raises InputError if the sample's parameters are impossible."""
        study = self._seas[rows["direction"][row] if "direction" in rows else 0]
        return study.settings_at(rows["parameter_value"][row].tolist() if self.study.parameters else ())

    def _state_weather(self, rows: Rows) -> None:
        varies = "direction" in rows or any(parameter.per_sea_state for parameter in self.study.parameters)
        for row in range(len(rows["status"])):
            try:
                settings = self.settings_of(rows, row) if varies else self.study.settings
            except InputError as error:
                mark_failed(rows, row, Status.INVALID_INPUT, str(error))
                continue
            weather = design_weather(settings.sea_state) if settings.sea_state else {}
            if settings.current:
                weather |= stated_current(
                    settings.current, weather.get("waves_from", rows["waves_from"][row])
                )
            for name, value in weather.items():
                rows[name][row] = value

    def _blank_rows(self, count: int) -> Rows:
        sizes = {coordinate.dim: len(coordinate.values) for coordinate in self.layout.coordinates.values()}
        rows: Rows = {
            name: np.full(
                (count, *(sizes[dim] for dim in variable.dims)),
                np.nan if variable.dtype.startswith("float") else 0,
                variable.dtype,
            )
            for name, variable in self.layout.variables.items()
        }
        return rows | {"status": np.full(count, Status.OK, np.int8), "reason": np.full(count, "", object)}


def _may_break_down(study: Study) -> bool:
    turbine = study.settings.turbine
    return turbine is not None and turbine.state == "auto" and turbine.availability < 1


def mark_failed(rows: Rows, row: int, status: Status, reason: str) -> None:
    rows["status"][row], rows["reason"][row] = status, reason


def still_ok(rows: Rows) -> list[int]:
    return [int(row) for row in np.flatnonzero(rows["status"] == Status.OK)]
