"""How much of the answer each stored sample accounts for."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from campaign.estimates.loads import Loads, read_loads
from campaign.estimates.sampling.limit_states import counted_limits
from campaign.methods import sampling_of
from campaign.report.subject import Subject
from campaign.study.schema.methods import SamplingSettings
from solvers.arrays import Floats
from uq.sampling import WeightedSamples
from uq.system.first_failure import first_failures

_DRAWS = 2000
_FEWEST_ABOVE = 20


@dataclass(frozen=True)
class Causes:
    """`share` is by sample and sums to 1. `event` says what it is a share of, in the plural."""

    event: str
    share: Floats
    loads: Loads

    @property
    def effective(self) -> float:
        return float(1 / (self.share**2).sum())

    def quantiles(self, values: Floats) -> list[float]:
        """The 5 %, 50 % and 95 % values, given the event."""
        return weighted_quantiles(values, self.share, (0.05, 0.5, 0.95))


def find_causes(subject: Subject) -> Causes | None:
    """Each sample's share of the failure probability if that is resolved, or else of the top responses."""
    samples, results = subject.samples, subject.results
    if not results.settled:
        return None
    loads = read_loads(results)
    if results.study.method.name == "damaged":
        return Causes("first failures", np.full(results.settled, 1 / results.settled), loads)
    if samples is None:
        return None
    keys = ("annual_failure_probability", "conditional_failure_probability")
    if any(figure.key in keys and figure.value > 0 for figure in subject.summary.figures):
        sampling = sampling_of(results)
        assert sampling is not None
        failing = loads.with_limits(counted_limits(results, loads, sampling))
        return Causes("failures", _failure_shares(samples, failing), loads)
    method = results.study.method
    assert isinstance(method, SamplingSettings)
    return _highest(samples.per_sample(results.settled), loads, method.threshold)


def weighted_quantiles(values: Floats, weights: Floats, probabilities: tuple[float, ...]) -> list[float]:
    known = np.isfinite(values) & (weights > 0)
    if not known.any():
        return [np.nan] * len(probabilities)
    found = np.quantile(values[known], probabilities, weights=weights[known], method="inverted_cdf")
    return [float(value) for value in found]


def _failure_shares(samples: WeightedSamples, loads: Loads) -> Floats:
    draws = first_failures(samples, loads.utilisation, loads.strength, loads.exposures, seed=0)
    entries = [draw.entry for draw in islice(draws, _DRAWS)]
    return np.bincount(samples.index[entries], minlength=len(loads.failed)) / _DRAWS


def _highest(weight: Floats, loads: Loads, threshold: float | None) -> Causes | None:
    weighted = weight > 0
    if threshold is not None and (above := weighted & (loads.response > threshold)).any():
        event = "exceedances of the threshold"
    elif weighted.any():
        above = weighted & (loads.response >= np.sort(loads.response[weighted])[-_FEWEST_ABOVE:][0])
        event = "highest responses"
    else:
        return None
    return Causes(event, weight * above / weight[above].sum(), loads)
