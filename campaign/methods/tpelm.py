"""TPELM as a study's method."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from campaign.context import Context
from campaign.estimates import Summary
from campaign.methods.method import Method
from campaign.methods.sampling import Probability
from campaign.settings.values import Count, Number, Positive

if TYPE_CHECKING:
    from campaign.models import StudyModel
    from campaign.store import Results

_DEFAULT_PROBABILITY = 1e-6


class Tpelm(Method):
    """`samples` is for each threshold, and `exposure` is the time over which first passage is reckoned."""

    name: Literal["tpelm"] = "tpelm"
    samples: Annotated[Count, Field(ge=100, le=2000)] = 500
    probability: Probability | None = None
    threshold: Number | None = None
    exposure: Positive = 10_800.0

    def run(self, model: "StudyModel", context: Context) -> None:
        from campaign.surrogates.instants import Instant
        from uq.linearisation.stages import tpelm_stages

        instant, planned = Instant.of(model), self.planned(model)
        context.announce("threshold 1", planned)
        settings = (self.threshold, self._probability(), self.samples, self.seed)
        for result in tpelm_stages(partial(instant.respond, context), len(instant.columns), *settings):
            context.publish("planes", instant.table(result))
            if not result.finished:
                total = max(planned or 0, result.calls + self.samples)
                context.announce(f"threshold {len(result.secants) + 1}", total)

    def summarise(self, results: "Results") -> Summary:
        from campaign.surrogates.tpelm_summary import summarise_tpelm

        return summarise_tpelm(self, results)

    def planned(self, model: "StudyModel") -> int | None:
        from campaign.study.study import blaming
        from campaign.surrogates.instants import Instant
        from uq.linearisation.stages import threshold_count

        with blaming(model.study.origin):
            Instant.of(model)
        probability = self._probability()
        return None if probability is None else self.samples * (1 + threshold_count(probability))

    def widest_call(self) -> int:
        from uq.linearisation.stages import SHARE

        return round(self.samples * SHARE)

    def extends(self, stored: Method) -> bool:
        return self.same_but(stored, "exposure")

    def _probability(self) -> float | None:
        return self.probability or (_DEFAULT_PROBABILITY if self.threshold is None else None)
