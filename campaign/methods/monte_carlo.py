"""Plain Monte Carlo as a study's method."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from campaign.context import Context
from campaign.estimates import Summary
from campaign.methods.method import Method
from campaign.methods.sampling import (
    MOST_SAMPLES,
    Accuracy,
    Probability,
    SamplingMethod,
    accuracy_warnings,
    no_looser,
    response_of,
)
from campaign.settings.values import Count

if TYPE_CHECKING:
    from campaign.estimates.sampled import Sampling
    from campaign.models import StudyModel
    from campaign.store import Results
    from uq.sampling import WeightedSamples


class MonteCarlo(SamplingMethod):
    """`target_cov` ends the run once it is that accurate at the `threshold` or at the `probability`."""

    advice: ClassVar[str] = 'Raise method.samples, or use method.name = "subset" for rare events.'

    name: Literal["monte-carlo"] = "monte-carlo"
    samples: Annotated[Count, Field(le=MOST_SAMPLES)] = 1000
    probability: Probability | None = None
    target_cov: Accuracy | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target_cov is not None and self.threshold is None and self.probability is None:
            raise ValueError("target_cov needs a threshold or a probability at which to measure it")
        return self

    def run(self, model: "StudyModel", context: Context) -> None:
        from uq.sampling.direct import monte_carlo_stages

        context.announce("Monte Carlo", self.samples)
        aim = (self.probability, self.target_cov)
        for _ in monte_carlo_stages(
            response_of(context), model.dim, self.threshold, self.samples, self.seed, *aim
        ):
            pass

    def planned(self, model: "StudyModel") -> int:
        return self.samples

    def widest_call(self) -> int:
        return self.samples

    def extends(self, stored: Method) -> bool:
        if not isinstance(stored, MonteCarlo) or self.samples < stored.samples:
            return False
        aim = ("threshold", "probability") if self.target_cov is None else ()
        return no_looser(self.target_cov, stored.target_cov) and self.same_but(
            stored, "samples", "target_cov", *aim
        )

    def weighted(self, results: "Results") -> "WeightedSamples | None":
        from uq.sampling import WeightedSamples

        return WeightedSamples.equal(results.settled) if results.settled else None

    def sampling(self, samples: "WeightedSamples") -> "Sampling":
        return replace(super().sampling(samples), lines_aimed_at=True)

    def diagnose(self, results: "Results", samples: "WeightedSamples") -> Summary:
        missed = accuracy_warnings(results, samples, self.threshold, self.probability, self.target_cov)
        return Summary(self.name, warnings=missed)
