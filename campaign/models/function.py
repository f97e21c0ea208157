"""The user's own Python function as the response."""

import hashlib
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from campaign.models.base import StudyModel, mark_failed, still_ok
from campaign.models.contract import Coordinate, Layout, Rows, Status, Variable
from campaign.models.user_code import Function, UserCode, explain
from campaign.models.variables import PEAKS, STRENGTH, WEATHER, driving_response, driving_variable
from campaign.study import Study
from solvers.arrays import Floats
from uq.reading import InputError

_VECTORISED_BATCH = 256
_OWN_INPUTS = ("normals", "seed", "folder", "duration")


class FunctionModel(StudyModel):
    """The function takes one dict of inputs and returns a number, or the peak tension of each line."""

    def __init__(self, study: Study) -> None:
        self._response = response = study.settings.response
        super().__init__(study, waves=response.normals)
        self.lines = self.sections = response.lines
        self._code = UserCode(str(response.function), study.files)
        self._response_line = response.line or (self.lines[0] if self._lone_line_without_strength() else None)
        for name in response.parameters:
            if name in _OWN_INPUTS or (self.has_weather and name in WEATHER):
                raise InputError(f"response.parameters.{name}: moorcast gives that input itself. Rename it.")
        if not self.dim:
            raise InputError(
                "nothing in this study is random. Give a distribution under response.parameters, "
                "some response.normals, or a [climate]."
            )

    def _lone_line_without_strength(self) -> bool:
        return len(self.lines) == 1 and self._response.breaking_strength is None

    @property
    def batch_size(self) -> int:
        return self._response.batch_size or (_VECTORISED_BATCH if self._response.vectorised else 1)

    def warm_up(self) -> None:
        with self._code.loaded():
            pass

    def own_layout(self) -> Layout:
        if not self.lines:
            return Layout({"response": Variable(self._response.units, "the function's result")}, {})
        count = len(self.lines)
        return Layout(
            {"response": driving_variable(self._response_line)} | PEAKS | STRENGTH,
            {
                "line": Coordinate("line", self.lines),
                "section": Coordinate("section", self.lines),
                "section_line": Coordinate("section", self.lines),
                "section_type": Coordinate("section", ("",) * count),
                "section_material": Coordinate("section", ("",) * count),
                "nominal_diameter": Coordinate("section", (math.nan,) * count, "m"),
                "nominal_strength": Coordinate("section", tuple(self._strengths.tolist()), "N"),
            },
        )

    @cached_property
    def _strengths(self) -> Floats:
        return np.broadcast_to(self._response.breaking_strength or math.nan, len(self.lines))

    def respond(self, u: Floats, rows: Rows) -> None:
        results = np.full((len(u), max(len(self.lines), 1)), np.nan)
        chosen = still_ok(rows)
        with self._code.loaded() as function:
            for part in [chosen] if self._response.vectorised and chosen else chosen:
                self._call(function, u, rows, part, results)
        for row in np.flatnonzero(np.isinf(results).any(axis=1)).tolist():
            mark_failed(rows, row, Status.NOT_CONVERGED, "the function returned infinity")
            results[row] = np.nan
        if self.lines:
            rows["max_tension"][:] = rows["section_max"][:] = results
            rows["breaking_strength"][:] = self._strengths
        response = driving_response(rows, self.lines, self._response_line) if self.lines else results[:, 0]
        # A NaN from any line must reach the response, which is where it is refused.
        rows["response"][:] = np.where(np.isnan(results).any(axis=1), np.nan, response)

    def _call(
        self, function: Function, u: Floats, rows: Rows, chosen: int | list[int], results: Floats
    ) -> None:
        """Call the function on one row, or on a list of rows if it is vectorised."""
        try:
            returned = function(self._inputs(u, rows, chosen))
        except (Exception, SystemExit) as error:
            if isinstance(chosen, int) or len(chosen) == 1:
                mark_failed(rows, np.ravel(chosen)[0], Status.CRASHED, explain(error))
                return
            # One bad sample must not fail those that happen to share its batch.
            for row in chosen:
                self._call(function, u, rows, [row], results)
        else:
            results[chosen] = self._numbers(returned, np.shape(chosen))

    def _inputs(self, u: Floats, rows: Rows, chosen: int | list[int]) -> dict[str, Any]:
        """Numbers for one row, or arrays for several. They are copies, so the function may change them."""
        inputs: dict[str, Any] = dict(self._response.parameters)
        for column, parameter in enumerate(self.study.parameters):
            if parameter.place[0] == "response":
                inputs[str(parameter.place[-1])] = rows["parameter_value"][chosen, column]
        if self.has_weather:
            inputs |= {name: rows[name][chosen] for name in WEATHER}
        # Runs that share their normals share their seed, so all points of a surrogate get the same waves.
        own = u[chosen, self.inputs.waves if self._response.normals else slice(None)]
        seed = _seed(own) if isinstance(chosen, int) else np.array([_seed(row) for row in own])
        return inputs | {
            "normals": u[chosen, self.inputs.waves].copy(),
            "seed": seed,
            "folder": self._code.folder,
            "duration": self.study.settings.simulation.duration,
        }

    def _numbers(self, returned: Any, batch: tuple[int, ...]) -> Floats:
        width = max(len(self.lines), 1)
        if isinstance(returned, Mapping) and self.lines and set(map(str, returned)) == set(self.lines):
            by_name = {str(name): value for name, value in returned.items()}
            returned = np.transpose([by_name[name] for name in self.lines])
        try:
            numbers = None if returned is None else np.asarray(returned, dtype=float)
        except (TypeError, ValueError):
            numbers = None
        if numbers is None or not (numbers.shape == (*batch, width) or (width, numbers.shape) == (1, batch)):
            wanted = f"one number for each of response.lines ({width})" if self.lines else "one number"
            raise InputError(
                f"{self._code.name} must return {wanted}{' for each sample' if batch else ''}, "
                f"not {returned!r:.80}."
            )
        return numbers.reshape(*batch, width)


def _seed(normals: Floats) -> int:
    """A seed for an outside solver's own waves, which a 32-bit signed integer can hold."""
    return int.from_bytes(hashlib.blake2b(normals.tobytes(), digest_size=4).digest()) >> 1
