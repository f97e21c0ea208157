"""What every method is: the `[method]` table of a study, which can run itself and read its results."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated

from pydantic import Field, Strict

from campaign.context import Context
from campaign.estimates import Summary
from campaign.settings.values import Table

if TYPE_CHECKING:
    from campaign.models import StudyModel
    from campaign.store import Results


class Method(Table):
    """A subclass narrows `name` to its own literal, adds its keys, and is listed in the registry."""

    name: str
    seed: Annotated[int, Strict(), Field(ge=0)] = 1

    @abstractmethod
    def run(self, model: "StudyModel", context: Context) -> None:
        """Ask `context` for every sample, the same ones in the same order each time."""

    @abstractmethod
    def summarise(self, results: "Results") -> Summary:
        """The estimates from the store alone, at any moment of the run."""

    def planned(self, model: "StudyModel") -> int | None:
        """The simulations that a run is expected to take, if that is known beforehand."""
        return None

    def widest_call(self) -> int | None:
        """The most simulations ever in flight at once, if the method limits that."""
        return None

    def extends(self, stored: "Method") -> bool:
        """Whether these settings ask for all the samples of a stored run first, and then perhaps for more."""
        return self == stored

    def same_but(self, other: "Method", *keys: str) -> bool:
        return self.model_dump(exclude=set(keys)) == other.model_dump(exclude=set(keys))
