"""What a method is given to work with: a model that is stored, resumable and distributed."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.models.contract import Rows
from uq.sampling.points import Points
from uq.sampling.walks import Walks


class Context(Protocol):
    """A method must ask for the same points in the same order whenever it is run: resuming is replaying."""

    @property
    def count(self) -> int:
        """The samples asked for so far, which is the number of the next one."""

    @property
    def stream(self) -> int:
        """The version of the campaign's random numbers. From 2 on, samplers key them by sample."""

    def evaluate(self, u: NDArray[np.float64] | Points, names: Sequence[str] | None = None) -> Rows:
        """The results of each row of `u`. Samples are numbered in call order.

        `names` picks some of the model's variables, `status` and `reason`. By default all are returned.
        """

    def prepare(self, walks: Walks) -> None:
        """Say that the next samples are those of these chains, so that they can be simulated in advance."""

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        """Name the work that follows, and revise the number of samples expected in the whole campaign."""

    def publish(self, name: str, table: xr.Dataset) -> None:
        """Keep one of the method's own tables with the results, in place of any of that name."""
