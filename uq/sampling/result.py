"""What a sampling method returns."""

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol, TypeVar

from uq.sampling.tail import Tail
from uq.sampling.weighted import Estimate, Floats, WeightedSamples

# Below this many events of equal weight, a target accuracy could be met by luck.
_FEWEST_EVENTS = 10


class SamplingWarning(UserWarning):
    """The category of the warnings that an estimate should not be taken at face value."""


@dataclass(frozen=True, repr=False)
class SamplingResult:
    """An estimate of `P(response > threshold)`, and the samples from which any other estimate follows.

    Args:
        samples: The weights of the samples.
        responses: The response of each sample, in the order of evaluation.
        given_threshold: The threshold that was asked for, in the unit of the response, or None.
        probability: Without a threshold, the result describes the response exceeded with this probability.
        target_cov: The coefficient of variation at which the run was to stop, or None.
    """

    samples: WeightedSamples
    responses: Floats
    given_threshold: float | None
    probability: float | None
    target_cov: float | None = field(default=None, kw_only=True)

    @cached_property
    def tail(self) -> Tail:
        """The exceedance curve of the response."""
        return Tail(self.samples, self.responses)

    @cached_property
    def threshold(self) -> float:
        """The given threshold, or else the response exceeded with `probability` (NaN if unresolved)."""
        if self.given_threshold is not None:
            return self.given_threshold
        return math.nan if self.probability is None else self.tail.level(self.probability)

    @cached_property
    def estimate(self) -> Estimate:
        """The probability of exceeding `threshold`, with its standard error and 95 % interval."""
        if not math.isfinite(self.threshold):
            return Estimate(math.nan, math.nan, (math.nan, math.nan))
        return self.tail.exceedance(self.threshold)

    @property
    def pf(self) -> float:
        """The probability of exceeding `threshold`."""
        return self.estimate.value

    @property
    def cov(self) -> float:
        """The coefficient of variation of `pf`: its standard error divided by its value."""
        return self.estimate.cov

    @property
    def interval(self) -> tuple[float, float]:
        """The 95 % interval of `pf`."""
        return self.estimate.interval

    @property
    def calls(self) -> int:
        """The number of points at which the response was evaluated."""
        return len(self.responses)

    @property
    def meets_target(self) -> bool:
        """Whether `target_cov` was given and is met, with at least ten exceedances."""
        if self.target_cov is None or not self.cov <= self.target_cov:
            return False
        return int((self.responses > self.threshold).sum()) >= _FEWEST_EVENTS

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons not to take the estimate at face value, as sentences."""
        found = []
        if self.pf == 0 and self.given_threshold is not None:
            found.append(
                f"No sample exceeded the threshold {self.threshold:.6g}. Its probability is not zero "
                f"but unknown, and below {self.interval[1]:.2g} with 95 % confidence."
            )
        if self.probability is not None and math.isnan(self.threshold):
            found.append(
                f"A probability of {self.probability:.3g} is too small for these samples to resolve."
            )
        if self.target_cov is not None and not self.meets_target:
            found.append(f"The target CoV of {self.target_cov:g} is not met in {self.calls:,} samples.")
        return tuple(found)

    def __repr__(self) -> str:
        lower, upper = self.interval
        return (
            f"{type(self).__name__}(pf={self.pf:.4g}, cov={self.cov:.3g}, "
            f"interval=({lower:.4g}, {upper:.4g}), calls={self.calls})"
        )


class _HasWarnings(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


Result = TypeVar("Result", bound=_HasWarnings)


def finish(stages: Iterable[Result], progress: Callable[[Result], object] | None) -> Result:
    """Run through a method's stages, and return the last result after raising its warnings."""
    for result in stages:
        if progress is not None:
            progress(result)
    announce(result.warnings, stacklevel=4)
    return result


def announce(messages: Iterable[str], stacklevel: int = 3) -> None:
    """Issue each message as a `SamplingWarning` that points at the user's call."""
    for message in messages:
        warnings.warn(message, SamplingWarning, stacklevel=stacklevel)
