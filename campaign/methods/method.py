"""What every method does: it chooses the samples to simulate, and reads the estimates from their results."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

from campaign.estimates import Summary
from campaign.methods.context import Context
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import MethodSettings
from uq.sampling.points import Points
from uq.sampling.weighted import Integers

Settings = TypeVar("Settings", bound=MethodSettings)


@dataclass(frozen=True)
class Method(ABC, Generic[Settings]):
    """`settings` is the study's `[method]` table. Each subclass is listed in the registry."""

    settings: Settings

    @abstractmethod
    def run(self, model: StudyModel, context: Context) -> None:
        """Ask `context` for every sample, the same ones in the same order each time."""

    @abstractmethod
    def summarise(self, results: Results) -> Summary:
        """The estimates from the store alone, at any moment of the run."""

    @abstractmethod
    def planned(self, model: StudyModel) -> int | None:
        """The simulations that a run is expected to take, if that is known beforehand."""

    @abstractmethod
    def extends(self, stored: Settings) -> bool:
        """Whether this method asks first for all the samples of a run with the `stored` settings."""

    def points_of(self, model: StudyModel, stream: int, samples: Integers) -> Points | None:
        """The inputs of these samples, if they follow from their numbers with no need to run the method."""
        return None

    def widest_call(self) -> int | None:
        """The most simulations ever in flight at once, if the method limits that."""
        return None
