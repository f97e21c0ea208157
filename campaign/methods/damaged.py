"""What follows the first line's failure, in the sea states of a finished campaign that cause it."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from campaign.context import Context
from campaign.estimates import Summary
from campaign.methods.method import Method
from campaign.settings.values import Count, FilePath

if TYPE_CHECKING:
    from campaign.models import StudyModel
    from campaign.store import Results


class Damaged(Method):
    """`intact` is the folder of that campaign. `moorcast damaged` makes such a study from its store."""

    name: Literal["damaged"] = "damaged"
    intact: FilePath
    samples: Annotated[Count, Field(le=1_000_000)] = 1000

    def run(self, model: "StudyModel", context: Context) -> None:
        from campaign.integrity.second_line import follow_first_failures

        follow_first_failures(self, model, context)

    def summarise(self, results: "Results") -> Summary:
        from campaign.integrity.lines_lost import summarise_lines_lost

        return summarise_lines_lost(results)

    def planned(self, model: "StudyModel") -> int:
        return self.samples

    def extends(self, stored: Method) -> bool:
        # The folder may have moved. That it holds the same campaign shows in each sample's inputs.
        same = isinstance(stored, Damaged) and self.samples >= stored.samples
        return same and self.same_but(stored, "samples", "intact")
