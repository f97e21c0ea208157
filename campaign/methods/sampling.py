"""What the sampling methods share: each gives weighted samples, and every estimate follows from those."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, TypeVar

import numpy as np
import xarray as xr

from campaign.estimates import Summary
from campaign.estimates.sampling.summary import summarise_samples
from campaign.estimates.sampling.weights import Sampling
from campaign.methods.context import Context
from campaign.methods.method import Method
from campaign.store import Results
from campaign.study.schema.methods import SamplingSettings
from uq.metocean import Climate
from uq.sampling import SamplingResult, WeightedSamples
from uq.sampling.points import Points
from uq.sampling.response import Response
from uq.sampling.walks import KeyedResponse
from uq.sampling.weighted import Floats

_ENTRY_FIELDS = {
    "index": "the sample that this entry stands for",
    "weight": "the entry's probability",
    "group": "entries of different groups are independent",
    "grain": "resolution: the weight that one missed exceedance would have had",
}


Settings = TypeVar("Settings", bound=SamplingSettings)


class SamplingMethod(Method[Settings]):
    """`advice` tells the user how to make this method reach rarer events."""

    advice: ClassVar[str]

    def weighted(self, results: Results) -> WeightedSamples | None:
        """The samples that are usable so far, weighted for the climate that they were drawn from."""
        if (table := results.tables.get("weights")) is None:
            return None
        index, weight, group, resolution = (table[name].values for name in _ENTRY_FIELDS)
        return WeightedSamples(index, weight, group, int(table.attrs["groups"]), resolution)

    def sampling(self, samples: WeightedSamples) -> Sampling:
        return Sampling(samples, self.settings.threshold, self.advice)

    def estimated(
        self, results: Results, samples: WeightedSamples, climate: Climate | None = None
    ) -> Sampling:
        """The samples as the estimates use them, from their weights in the predictive climate."""
        sampling, study = self.sampling(samples), results.study
        if (climate := climate or study.climate) is None:
            return sampling
        return sampling.in_climate(climate, results.samples["hs"].values[: results.settled], study)

    @abstractmethod
    def diagnose(self, results: Results, samples: WeightedSamples) -> Summary:
        """The method's own diagnostics of the run."""

    def summarise(self, results: Results) -> Summary:
        if (samples := self.weighted(results)) is None:
            return Summary(
                self.settings.name, warnings=["Too few simulations have finished for any estimate."]
            )
        common = summarise_samples(results, self.estimated(results, samples))
        own = self.diagnose(results, samples)
        return replace(
            common,
            figures=[*common.figures, *own.figures],
            warnings=[*common.warnings, *own.warnings],
            tables=[*own.tables, *common.tables],
        )


def response_of(context: Context, names: Sequence[str] = ("response",)) -> Response | KeyedResponse:
    """These variables side by side, all infinite if the simulation failed, for the campaign's stream."""

    def response(u: Floats | Points) -> Floats:
        rows = context.evaluate(u, names)
        if len(names) == 1:
            return rows[names[0]]
        columns = np.column_stack([rows[name] for name in names])
        return np.where(columns[:, :1] == np.inf, np.inf, columns)

    return response if context.stream == 1 else KeyedResponse(response, context.prepare)


def weights_table(samples: WeightedSamples) -> xr.Dataset:
    columns = {
        name: ("entry", getattr(samples, name), {"units": "1", "long_name": meaning})
        for name, meaning in _ENTRY_FIELDS.items()
    }
    return xr.Dataset(columns, attrs={"groups": samples.groups})


def no_looser(new: float | None, stored: float | None) -> bool:
    """Whether a run that stops at the accuracy `new` goes on at least as long. None never stops it."""
    return new is None or (stored is not None and new <= stored)


def accuracy_warnings(
    results: Results,
    samples: WeightedSamples,
    threshold: float | None,
    probability: float | None,
    target_cov: float | None,
) -> list[str]:
    responses = results.samples["response"].values[: results.settled]
    result = SamplingResult(samples, responses, threshold, probability, target_cov=target_cov)
    if target_cov is None or not results.complete or result.meets_target:
        return []
    reached = (
        f"the CoV is {result.cov:.3g}"
        if result.pf > 0
        else "no sample reached the level that is to be resolved"
    )
    return [f"method.target_cov = {target_cov:g} is not met: {reached}. Raise method.samples and run again."]
