"""Estimators that sample a response, and the statistics of the weighted samples that they give."""

from uq.sampling.direct import monte_carlo
from uq.sampling.guided import GuidedResult, guided_sampling
from uq.sampling.result import SamplingResult, SamplingWarning
from uq.sampling.screened import ScreenedResult, screened_sampling
from uq.sampling.strength import Strength, failure_probability
from uq.sampling.subset import SubsetResult, subset_simulation
from uq.sampling.tail import Tail
from uq.sampling.weighted import Estimate, WeightedSamples

__all__ = [
    "Estimate",
    "GuidedResult",
    "SamplingResult",
    "SamplingWarning",
    "ScreenedResult",
    "Strength",
    "SubsetResult",
    "Tail",
    "WeightedSamples",
    "failure_probability",
    "guided_sampling",
    "monte_carlo",
    "screened_sampling",
    "subset_simulation",
]
