"""The interface between a model and the code that runs it and stores its results."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Rows = dict[str, NDArray[Any]]
"""Arrays by variable name, each with one row a sample."""


class Status(IntEnum):
    """The stored state of a sample. Every value from NO_EQUILIBRIUM up is a failed simulation."""

    PENDING = 0
    OK = 1
    RETRIED = 2
    NO_EQUILIBRIUM = 3
    NOT_CONVERGED = 4
    INVALID_INPUT = 5
    CRASHED = 6


@dataclass(frozen=True)
class Variable:
    """A stored quantity. `dims` are those after `sample`. An older store may lack an `optional` one."""

    units: str
    description: str
    dims: tuple[str, ...] = ()
    dtype: str = "float64"
    optional: bool = False


@dataclass(frozen=True)
class Coordinate:
    """Labels or constants along one dimension, such as the lines' names or the sections' strengths."""

    dim: str
    values: tuple[str, ...] | tuple[float, ...]
    units: str = "1"
    description: str = ""


@dataclass(frozen=True)
class Layout:
    """What a model stores. The store adds `status` and `reason` to the variables."""

    variables: Mapping[str, Variable]
    coordinates: Mapping[str, Coordinate]


class Model(Protocol):
    """A deterministic function of standard normals. It is pickled to the workers and opens no file there."""

    @property
    def dim(self) -> int: ...

    @property
    def layout(self) -> Layout: ...

    @property
    def batch_size(self) -> int:
        """The most rows worth sending in one task."""

    def evaluate(self, u: NDArray[np.float64]) -> Rows:
        """Every variable of the layout, with `status` and `reason` (text, empty unless failed).

        A row's result does not depend on the other rows. The layout always has `response`, the number
        that the method samples on. For a failed simulation it is +inf, which exceeds every threshold.
        """
