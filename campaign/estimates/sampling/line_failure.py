"""The probability that a line breaks: in a year with a climate, and otherwise in the study's sea state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from campaign.estimates.figures import Cell, Column, Figure, Table, interval_columns
from campaign.estimates.loads import Loads
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.totals import spanning
from uq.sampling import Estimate, failure_probability
from uq.sampling.strength import FailureProbability

# No value is given when loads above every sample could add this many times as much.
_UNRESOLVED = 100.0
# A probability is poorly resolved when its upper limit is this many times its value.
_WIDEST_INTERVAL = 10.0


@dataclass(frozen=True)
class Failure:
    """Failure probabilities, with what is needed to judge them."""

    loads: Loads
    sampling: Sampling
    found: FailureProbability

    @classmethod
    def estimate(cls, loads: Loads, sampling: Sampling) -> "Failure":
        drivers = loads.drivers(loads.utilisation, sampling.covers_all_lines)
        found = failure_probability(
            sampling.samples, loads.utilisation, loads.strength, loads.exposures, drivers, sampling.storms
        )
        total = found.any_line
        lower, upper = total.interval
        for limited in loads.limited:
            # A limit that few samples or none reach has an upper limit of its own.
            own = limited.probability(sampling.samples, sampling.storms, loads.exposures)
            upper = min(max(upper, total.value + own.interval[1] - own.value), 1.0)
        if loads.limited:
            found = replace(found, any_line=Estimate.between(total.value, lower, upper))
        return cls(loads, sampling, found)

    @property
    def value(self) -> float:
        """The probability for any line, whether or not it is resolved."""
        return self.found.any_line.value

    @property
    def loose(self) -> bool:
        """Whether the samples leave the probability for any line in much doubt."""
        return bool(self._resolution_note(self.found.any_line))

    @property
    def limited(self) -> bool:
        return self.found.beyond_reach > self.found.any_line.value

    @property
    def unresolved(self) -> bool:
        return self.found.beyond_reach > _UNRESOLVED * self.found.any_line.value

    @property
    def sole_line(self) -> str | None:
        """The line whose tension drove the sampling, if the other lines were neglected for it."""
        return (
            None if self.sampling.covers_all_lines or len(self.loads.lines) == 1 else self.loads.driving_line
        )

    def in_limits(self) -> list["Failure"]:
        """The same in the mild and the severe climate, if the climate has an uncertainty."""
        return [self.estimate(self.loads, one) for one in self.sampling.limits]

    def share_from(self, flagged: NDArray[np.bool_]) -> float:
        """The fraction of the probability that would vanish if no line broke in the flagged samples."""
        if self.unresolved or not self.found.any_line.value:
            return math.nan
        spared = np.where(flagged[:, None], -math.inf, self.loads.utilisation)
        loads, sampling = self.loads, self.sampling
        rest = failure_probability(
            sampling.samples, spared, loads.strength, loads.exposures, storms=sampling.storms
        )
        return max(0.0, 1 - rest.any_line.value / self.value)

    def figures(self, target: float, limits: Sequence["Failure"] = (), kept: float = 1.0) -> list[Figure]:
        """`limits` are the same in the mild and the severe climate. `kept` lowers the total lower limit."""
        kind = "annual" if self.loads.annual else "conditional"
        label = "Annual failure probability" if self.loads.annual else "Conditional failure probability"
        scope = "" if self.loads.annual else " (in the study's sea state; not annual)"

        def figure(key: str, whose: str, line: int) -> Figure:
            own, *others = ((*one.found.lines, one.found.any_line)[line] for one in (self, *limits))
            lower, upper = spanning(one.interval for one in (own, *others))
            total = (kept * lower, upper) if limits else None
            notes = [self._resolution_note(own), _against(kept * lower, upper, target) * self.loads.annual]
            if self.unresolved and upper < 0.5:
                notes[0] += f", but below {upper:.2g}"
            value, note = math.nan if self.unresolved else own.value, "; ".join(filter(None, notes))
            return Figure(key, f"{label}, {whose}{scope}", value, own.interval, "1", note, total)

        system = figure(
            f"{kind}_failure_probability", "any line or limit" if self.loads.limited else "any line", -1
        )
        figures = [system, _index(system, f"{kind.capitalize()} reliability index")]
        if (line := self.sole_line) is not None:
            column = self.loads.lines.index(line)
            figures.insert(0, figure("driving_line_failure_probability", f"line {line}", column))
        return figures

    def beside(self, key: str, label: str, limits: Sequence["Failure"] = ()) -> Figure:
        """The probability for any line, as a figure that stands beside the headline."""
        own = self.found.any_line
        total = spanning(one.found.any_line.interval for one in (self, *limits)) if limits else None
        value = math.nan if self.unresolved else own.value
        return Figure(key, label, value, own.interval, "1", self._resolution_note(own), total)

    def table(self) -> Table:
        rows: list[list[Cell]] = []
        for name, estimate in zip(self.loads.lines, self.found.lines, strict=True):
            value = math.nan if self.unresolved else estimate.value
            rows.append([name, value, *estimate.interval, _beta(value), self._resolution_note(estimate)])
        columns = [
            Column("line", "Line"),
            Column("probability", "Probability", "1"),
            *interval_columns(),
            Column("reliability_index", "Reliability index", "1"),
            Column("note", "Note"),
        ]
        kind = "Annual" if self.loads.annual else "Conditional"
        return Table("failure_by_line", f"{kind} failure probability by line", columns, rows)

    def warnings(self, advice: str) -> list[str]:
        found = []
        if self.limited:
            found.append(
                "The failure probability is limited by how far the samples reach into the tail: loads "
                f"above the largest simulated could add up to {self.found.beyond_reach:.2g} to it, which "
                f"the upper limit includes. {advice}"
            )
        if self.sole_line is not None:
            found.append(
                f"Line {self.sole_line} drove this run: the sampling did not search for storms that load "
                "the other lines. Their failure probabilities, and that for any line, may be far too low; "
                "the upper limits allow for this. Remove response.line to drive the run by the worst "
                "utilisation."
            )
        return found

    def _resolution_note(self, estimate: Estimate) -> str:
        if self.unresolved:
            return "not resolved by these samples"
        if self.limited:
            return "may be too low: limited by the most extreme samples"
        return "poorly resolved" if estimate.interval[1] > _WIDEST_INTERVAL * estimate.value else ""


def _against(lower: float, upper: float, target: float) -> str:
    if upper <= target:
        return f"meets the target of {target:.2g}"
    return (
        f"MISSES the target of {target:.2g}"
        if lower > target
        else f"the interval spans the target of {target:.2g}"
    )


def _beta(probability: float) -> float:
    return float(-ndtri(probability))


def _index(probability: Figure, label: str) -> Figure:
    sampling, total = (
        ends and (_beta(ends[1]), _beta(ends[0]))
        for ends in (probability.interval, probability.total_interval)
    )
    least = (total or sampling or (math.nan,))[0]
    note = f"not resolved, but above {least:.3g}" if math.isnan(probability.value) and least > 0 else ""
    return Figure("reliability_index", label, _beta(probability.value), sampling, "1", note, total)
