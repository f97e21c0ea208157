"""What a method is given to work with: a model that is stored, resumable and distributed."""

from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.models.contract import Rows


class Context(Protocol):
    """A method must ask for the same points in the same order whenever it is run: resuming is replaying."""

    @property
    def count(self) -> int:
        """The samples asked for so far, which is the number of the next one."""

    def evaluate(self, u: NDArray[np.float64]) -> Rows:
        """The model's variables and `status` for each row of `u`. Samples are numbered in call order."""

    def announce(self, stage: str, planned_total: int | None = None) -> None:
        """Name the work that follows, and revise the number of samples expected in the whole campaign."""

    def publish(self, name: str, table: xr.Dataset) -> None:
        """Keep one of the method's own tables with the results, in place of any of that name."""
