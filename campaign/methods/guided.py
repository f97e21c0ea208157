"""Guided importance sampling as a study's method."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from campaign.context import Context
from campaign.errors import InputError
from campaign.estimates import Figure, Summary
from campaign.methods.method import Method
from campaign.methods.sampling import (
    Accuracy,
    Probability,
    SamplingMethod,
    accuracy_warnings,
    no_looser,
    weights_table,
)
from campaign.settings.values import Count

if TYPE_CHECKING:
    from campaign.estimates.sampled import Sampling
    from campaign.models import StudyModel
    from campaign.store import Results
    from uq.sampling import WeightedSamples

_DEFAULT_PROBABILITY = 1e-7
_SHALLOWEST_AIM = 2e-3


class Guided(SamplingMethod):
    """Aims at each line's curve, a decade at a time down to `probability`, or at the `threshold` alone."""

    advice: ClassVar[str] = "Aim deeper with method.probability, or raise method.samples."

    name: Literal["guided"] = "guided"
    samples: Annotated[Count, Field(ge=10, le=1_000_000)] = 4100
    probability: Probability | None = None
    target_cov: Accuracy | None = None

    def run(self, model: "StudyModel", context: Context) -> None:
        from uq.sampling.guided import guided_stages

        with_lines = "max_tension" in model.layout.variables and bool(self._aims())

        def response(u: NDArray[np.float64]) -> NDArray[np.float64]:
            rows = context.evaluate(u)
            columns = np.column_stack([rows["response"], *([rows["max_tension"]] if with_lines else [])])
            return np.where(columns[:, :1] == np.inf, np.inf, columns)

        context.announce("pilot", self.samples)
        settings = (self.threshold, self.samples, self.seed, self._aims(), self.target_cov)
        for result in guided_stages(response, model.dim, _long_term(model), *settings):
            if result is not None:
                context.publish("weights", weights_table(result.samples))
            context.announce("guided")

    def planned(self, model: "StudyModel") -> int:
        _long_term(model)
        return self.samples

    def widest_call(self) -> int:
        from uq.sampling.guided import round_sizes

        return max(round_sizes(self.samples))

    def extends(self, stored: Method) -> bool:
        from uq.sampling.guided import pilot_round

        return (
            isinstance(stored, Guided)
            and self.same_but(stored, "samples", "target_cov")
            and self.samples >= stored.samples
            and pilot_round(self.samples) == pilot_round(stored.samples)
            and no_looser(self.target_cov, stored.target_cov)
        )

    def sampling(self, samples: "WeightedSamples") -> "Sampling":
        return replace(super().sampling(samples), lines_aimed_at=bool(self._aims()))

    def diagnose(self, results: "Results", samples: "WeightedSamples") -> Summary:
        from uq.sampling import Tail
        from uq.sampling.guided import weight_warnings

        responses, deepest = results.samples["response"].values, min(self._aims(), default=None)
        if self.threshold is not None:
            level, where = self.threshold, "the threshold"
        else:
            level, where = Tail(samples, responses).level(self._aims()[0]), f"a probability of {deepest:.2g}"
        effective = samples.effective_count(responses > level)
        figure = Figure("effective_samples", f"Effective number of exceedances at {where}", round(effective))
        missed = accuracy_warnings(results, samples, self.threshold, deepest, self.target_cov)
        return Summary(self.name, [figure], [*weight_warnings(samples, responses, level), *missed])

    def _aims(self) -> list[float]:
        """Probabilities from the deepest up."""
        if self.probability is None and self.threshold is not None:
            return []
        aims = [self.probability or _DEFAULT_PROBABILITY]
        while 10 * aims[-1] < _SHALLOWEST_AIM:
            aims.append(10 * aims[-1])
        return aims


def _long_term(model: "StudyModel") -> int:
    from uq.sampling.guided import MOST_LONG_TERM

    count: int = model.inputs.long_term.stop
    if not 1 <= count <= MOST_LONG_TERM:
        raise InputError(
            f"Guided sampling steers from 1 to {MOST_LONG_TERM} climate variables and uncertain parameters, "
            f'and this study has {count}. Use method.name = "subset".'
        )
    return count
