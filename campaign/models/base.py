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
from solvers.arrays import Floats
from uq.reading import InputError


class StudyModel(ABC):
    """A subclass says what it stores beyond the weather and the parameters, and fills that in."""

    lines: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()

    def __init__(self, study: Study, *, strengths: int = 0, waves: int = 0, wind: int = 0) -> None:
        self.study = study
        # With directions, one column picks among them in the place of a climate. At 0 it is the study's own.
        self._seas = (study, *study.by_direction)
        weather = study.climate.dim if study.climate else int(bool(study.by_direction))
        sizes = (weather, len(study.parameters), strengths, waves, wind)
        climate, parameters, *rest = (slice(*ends) for ends in pairwise(accumulate(sizes, initial=0)))
        names = tuple(parameter.name for parameter in study.parameters)
        self.inputs = Inputs(climate, parameters, rest[0], rest[1], rest[2], names, study.variables)

    @property
    def dim(self) -> int:
        return self.inputs.dim

    @property
    @abstractmethod
    def batch_size(self) -> int: ...

    @abstractmethod
    def own_layout(self) -> Layout:
        """Holds `response` at least."""

    @abstractmethod
    def respond(self, u: Floats, rows: Rows) -> None:
        """Fill in the rows whose status is still OK. Weather and parameters are in `rows` already."""

    def warm_up(self) -> None:  # noqa: B027 - a model may need none
        """Compile or import what `evaluate` needs."""

    @property
    def has_weather(self) -> bool:
        return bool(self.study.settings.climate or self.study.settings.sea_state)

    @cached_property
    def layout(self) -> Layout:
        own = self.own_layout()
        variables, coordinates = dict(own.variables), dict(own.coordinates)
        if self.has_weather:
            variables |= WEATHER
        if self.study.by_direction:
            variables["direction"] = Variable("1", "place in method.directions, from 1", dtype="int8")
        if parameters := self.study.parameters:
            variables["parameter_value"] = Variable("SI", "value, in parameter_units", ("parameter",))
            coordinates["parameter"] = Coordinate("parameter", self.inputs.parameter_names)
            coordinates["parameter_units"] = Coordinate("parameter", tuple(item.units for item in parameters))
        return Layout(variables, coordinates)

    def evaluate(self, u: Floats) -> Rows:
        rows = self.conditions(u)
        self.respond(u, rows)
        rows["response"][rows["status"] >= Status.NO_EQUILIBRIUM] = np.inf
        return rows

    def conditions(self, u: Floats) -> Rows:
        """Rows with the weather and the parameters of each sample, and nothing simulated."""
        if u.ndim != 2 or u.shape[1] != self.dim:
            raise InputError(f"this model takes normals of shape (n, {self.dim}), not {u.shape}.")
        rows = self._blank_rows(len(u))
        if self.study.by_direction:
            rows["direction"][:] = np.clip(np.rint(u[:, 0]), 0, len(self.study.by_direction))
        for number, study in enumerate(self._seas):
            if study.variables:
                own = rows.get("direction", np.zeros(len(u))) == number
                rows["parameter_value"][own] = study.variables.from_normal(u[own, self.inputs.parameters])
        if self.study.climate:
            rows |= self.study.climate.sea_states(u[:, self.inputs.climate]).as_dict()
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


def mark_failed(rows: Rows, row: int, status: Status, reason: str) -> None:
    rows["status"][row], rows["reason"][row] = status, reason


def still_ok(rows: Rows) -> list[int]:
    return [int(row) for row in np.flatnonzero(rows["status"] == Status.OK)]
