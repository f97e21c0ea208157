"""What the sampling methods share: each gives weighted samples, and every estimate follows from those."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from campaign.context import Context
from campaign.estimates import Plot, Summary
from campaign.methods.method import Method
from campaign.settings.values import Number

if TYPE_CHECKING:
    import xarray as xr

    from campaign.estimates.sampled import Sampling
    from campaign.store import Results
    from uq.sampling import WeightedSamples

MOST_SAMPLES = 10_000_000
Probability = Annotated[Number, Field(ge=1e-16, lt=1)]
Accuracy = Annotated[Number, Field(gt=0, lt=1)]

_ENTRY_FIELDS = {
    "index": "the sample that this entry stands for",
    "weight": "the entry's probability",
    "group": "entries of different groups are independent",
    "grain": "the weight of an exceedance that could have been missed beside it",
}


class SamplingMethod(Method):
    """With a `threshold`, the probability that the response exceeds it is reported too."""

    advice: ClassVar[str]

    threshold: Number | None = None

    def weighted(self, results: "Results") -> "WeightedSamples | None":
        """The samples that are usable so far."""
        from uq.sampling import WeightedSamples

        if (table := results.tables.get("weights")) is None:
            return None
        index, weight, group, grain = (table[name].values for name in _ENTRY_FIELDS)
        return WeightedSamples(index, weight, group, int(table.attrs["groups"]), grain)

    def sampling(self, samples: "WeightedSamples") -> "Sampling":
        from campaign.estimates.sampled import Sampling

        return Sampling(samples, self.threshold, self.advice)

    @abstractmethod
    def diagnose(self, results: "Results", samples: "WeightedSamples") -> Summary:
        """What the method has to say of its own run."""

    def summarise(self, results: "Results") -> Summary:
        from campaign.estimates.sampled import summarise_samples

        if (samples := self.weighted(results)) is None:
            return Summary(self.name, warnings=["Too few simulations have finished for any estimate."])
        common, own = summarise_samples(results, self.sampling(samples)), self.diagnose(results, samples)
        return replace(
            common,
            figures=[*common.figures, *own.figures],
            warnings=[*common.warnings, *own.warnings],
            tables=[*own.tables, *common.tables],
        )


def weighted_samples(results: "Results") -> "WeightedSamples | None":
    """A campaign's weighted samples. None if its method gives none, or has not given any yet."""
    method = results.study.method
    return method.weighted(results) if isinstance(method, SamplingMethod) else None


def live_curve(results: "Results") -> Plot | None:
    """The exceedance curve of the response so far, at a small part of the cost of a summary."""
    from campaign.estimates.loads import response_column
    from campaign.estimates.sampled import response_plot
    from uq.sampling import Tail

    if (samples := weighted_samples(results)) is None:
        return None
    plot = response_plot(Tail(samples, results.samples["response"].values), response_column(results), {})
    return plot if plot.curves else None


def response_of(context: Context) -> Callable[[Any], Any]:
    return lambda u: context.evaluate(u)["response"]


def weights_table(samples: "WeightedSamples") -> "xr.Dataset":
    import xarray as xr

    columns = {
        name: ("entry", getattr(samples, name), {"units": "1", "long_name": meaning})
        for name, meaning in _ENTRY_FIELDS.items()
    }
    return xr.Dataset(columns, attrs={"groups": samples.groups})


def no_looser(new: float | None, stored: float | None) -> bool:
    """Whether a run that stops at the accuracy `new` goes on at least as long. None never stops it."""
    return new is None or (stored is not None and new <= stored)


def accuracy_warnings(
    results: "Results",
    samples: "WeightedSamples",
    threshold: float | None,
    probability: float | None,
    target_cov: float | None,
) -> list[str]:
    from uq.sampling import SamplingResult

    responses = results.samples["response"].values[: results.settled]
    result = SamplingResult(samples, responses, threshold, probability, target_cov=target_cov)
    if target_cov is None or not results.complete or result.meets_target:
        return []
    reached = f"the CoV is {result.cov:.3g}" if result.pf > 0 else "nothing that rare was seen"
    return [f"method.target_cov = {target_cov:g} is not met: {reached}. Raise method.samples and run again."]
