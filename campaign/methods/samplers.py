"""The methods that give weighted samples, and those samples from a stored campaign."""

from typing import Any

from campaign.estimates import Plot
from campaign.estimates.loads import response_column
from campaign.estimates.sampling.summary import response_plot
from campaign.estimates.sampling.weights import Sampling
from campaign.methods.guided import Guided
from campaign.methods.monte_carlo import MonteCarlo
from campaign.methods.sampling import SamplingMethod
from campaign.methods.screened import Screened
from campaign.methods.subset import Subset
from campaign.store import Results
from campaign.study import Study
from uq.sampling import Tail, WeightedSamples

SAMPLERS: dict[str, type[SamplingMethod[Any]]] = {
    "monte-carlo": MonteCarlo,
    "subset": Subset,
    "guided": Guided,
    "screened": Screened,
}


def sampler_of(study: Study) -> SamplingMethod[Any] | None:
    return SAMPLERS[study.method.name](study.method) if study.method.name in SAMPLERS else None


def drawn_samples(results: Results) -> WeightedSamples | None:
    """A campaign's samples, weighted as drawn. None if its method gives none, or has not given any yet."""
    sampler = sampler_of(results.study)
    return sampler.weighted(results) if sampler else None


def sampling_of(results: Results) -> Sampling | None:
    """The samples in the best-fit climate, together with how they were drawn."""
    sampler, samples = sampler_of(results.study), drawn_samples(results)
    return sampler.estimated(results, samples) if sampler and samples is not None else None


def weighted_samples(results: Results) -> WeightedSamples | None:
    """A campaign's samples, weighted for the best-fit climate."""
    sampling = sampling_of(results)
    return sampling.samples if sampling else None


def live_curve(results: Results) -> Plot | None:
    """The exceedance curve of the response so far, at a small part of the cost of a summary."""
    if (samples := weighted_samples(results)) is None:
        return None
    plot = response_plot(Tail(samples, results.samples["response"].values), response_column(results), {})
    return plot if plot.curves else None
