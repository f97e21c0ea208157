"""What workers are given to do: samples, Markov chains or design cases, each in rows that can be split up."""

import math
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from campaign.models import StudyModel
from campaign.models.contract import Rows, Status
from campaign.models.design_cases import DesignCases
from campaign.running.batches import rows_at_once
from campaign.running.rows import checked_rows, row_shapes
from campaign.store.digest import input_digests
from uq.sampling.points import NO_MOVE, Points
from uq.sampling.walks import Walks
from uq.sampling.weighted import Floats, Integers

TIME_LIMIT = 60.0
"""Seconds after which a task starts no more simulations, in case they are slower than those before it."""


class Work(ABC):
    """A row's result does not depend on the rows that come with it.

    Attributes:
        optional: Whether a row that fails or kills its worker is just given up, as it will be asked for
            again in another form.
    """

    optional: ClassVar[bool] = False

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self: ...

    @property
    def simulations_a_row(self) -> float:
        return 1.0

    @property
    def row_bytes(self) -> int:
        """The size of a row as it is sent, if that is worth counting."""
        return 0

    def simulate(self, model: StudyModel) -> Rows:
        """The results of all rows, or of the first ones if time runs out. They have `status` and `reason`."""
        size, deadline, parts = rows_at_once(model.batch_size, model.dim), time.monotonic() + TIME_LIMIT, []
        for start in range(0, len(self), size):
            parts.append(self[start : start + size]._simulate_together(model, deadline))
            if time.monotonic() > deadline:
                break
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    @abstractmethod
    def blank(self, model: StudyModel) -> Rows:
        """What is known of the rows without simulating them."""

    @abstractmethod
    def _simulate_together(self, model: StudyModel, deadline: float) -> Rows: ...


@dataclass(frozen=True, eq=False)
class Samples(Work):
    u: Floats | Points

    def __len__(self) -> int:
        return len(self.u)

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self:
        return type(self)(self.u[rows])

    @property
    def row_bytes(self) -> int:
        return 0 if isinstance(self.u, Points) else self.u[:1].nbytes

    def blank(self, model: StudyModel) -> Rows:
        return model.conditions(self._normals())

    def _simulate_together(self, model: StudyModel, deadline: float) -> Rows:
        return model.evaluate(self._normals())

    def _normals(self) -> Floats:
        return self.u.normals() if isinstance(self.u, Points) else self.u


@dataclass(frozen=True, eq=False)
class Chains(Work):
    """A row is one chain's walk through a level. It ends early at a failed simulation, or if time runs out.

    Of the results, `walked` holds the number of each sample that succeeded, by chain and turn, and
    `walked/NAME` its values. The rest of the level is simulated as `Samples`, where failures are confirmed.
    """

    optional: ClassVar[bool] = True
    walks: Walks

    def __len__(self) -> int:
        return len(self.walks)

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self:
        return type(self)(self.walks[rows])

    @property
    def simulations_a_row(self) -> float:
        return float(self.walks.samples.shape[1])

    def blank(self, model: StudyModel) -> Rows:
        shape, shapes = self.walks.samples.shape, row_shapes(model.layout)
        values = {
            name: np.zeros(shape + shapes[name], one.dtype) for name, one in model.layout.variables.items()
        }
        values |= {"status": np.zeros(shape, np.int8), "input_digest": np.zeros(shape)}
        return {
            "status": np.full(len(self), Status.OK, np.int8),
            "reason": np.full(len(self), "", object),
            "walked": np.full(shape, NO_MOVE),
            **{f"walked/{name}": column for name, column in values.items()},
        }

    @staticmethod
    def samples_in(rows: Rows) -> tuple[Integers, Rows]:
        """The numbers and the results of the samples that some chains walked through."""
        made = rows["walked"] != NO_MOVE
        values = {name.removeprefix("walked/"): rows[name][made] for name in rows if "/" in name}
        return rows["walked"][made], values

    def _simulate_together(self, model: StudyModel, deadline: float) -> Rows:
        results = self.blank(model)

        def respond(chains: Integers, turn: int, points: Points, u: Floats) -> Floats:
            samples = self.walks.samples[chains, turn]
            rows = checked_rows(model.evaluate(u), model.layout, samples)
            results["status"][chains], results["reason"][chains] = rows["status"], rows.pop("reason")
            results["walked"][chains, turn] = np.where(
                rows["status"] < Status.NO_EQUILIBRIUM, samples, NO_MOVE
            )
            for name, values in (rows | {"input_digest": input_digests(points)}).items():
                results[f"walked/{name}"][chains, turn] = values
            found = rows["response"]
            if self.walks.y.ndim == 2:
                found = np.column_stack([found, rows["operating"]])
            return found if time.monotonic() < deadline else np.full(found.shape, math.nan)

        self.walks.walk(respond)
        return results


@dataclass(frozen=True, eq=False)
class Design(Work):
    cases: DesignCases
    numbers: Integers

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, rows: slice | NDArray[np.intp]) -> Self:
        return type(self)(self.cases, self.numbers[rows])

    @property
    def simulations_a_row(self) -> float:
        return self.cases.relative_duration

    def blank(self, model: StudyModel) -> Rows:
        return self.cases.blank(len(self))

    def _simulate_together(self, model: StudyModel, deadline: float) -> Rows:
        return self.cases.simulate(model.study, self.numbers)
