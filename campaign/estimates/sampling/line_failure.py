"""The probability that a line breaks: in a year with a climate, and otherwise in the study's sea state."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from campaign.estimates.figures import Cell, Column, Figure, Table, interval_columns
from campaign.estimates.loads import Loads
from uq.sampling import Estimate, WeightedSamples, failure_probability
from uq.sampling.strength import FailureProbability

# No value is given when loads above every sample could add this many times as much.
_UNRESOLVED = 100.0
# A probability is poorly resolved when its upper limit is this many times its value.
_WIDEST_INTERVAL = 10.0


@dataclass(frozen=True)
class Failure:
    """Failure probabilities, with what is needed to judge them."""

    loads: Loads
    samples: WeightedSamples
    covers_all_lines: bool
    found: FailureProbability

    @classmethod
    def estimate(cls, loads: Loads, samples: WeightedSamples, covers_all_lines: bool) -> "Failure":
        drivers = loads.drivers(loads.utilisation, covers_all_lines)
        found = failure_probability(samples, loads.utilisation, loads.strength, loads.exposures, drivers)
        return cls(loads, samples, covers_all_lines, found)

    @property
    def limited(self) -> bool:
        return self.found.beyond_reach > self.found.any_line.value

    @property
    def unresolved(self) -> bool:
        return self.found.beyond_reach > _UNRESOLVED * self.found.any_line.value

    @property
    def sole_line(self) -> str | None:
        """The line whose tension drove the sampling, if the other lines were neglected for it."""
        return None if self.covers_all_lines or len(self.loads.lines) == 1 else self.loads.driving_line

    def share_from(self, flagged: NDArray[np.bool_]) -> float:
        """The fraction of the probability that would vanish if no line broke in the flagged samples."""
        if self.unresolved or not self.found.any_line.value:
            return math.nan
        spared = np.where(flagged[:, None], -math.inf, self.loads.utilisation)
        rest = failure_probability(self.samples, spared, self.loads.strength, self.loads.exposures)
        return max(0.0, 1 - rest.any_line.value / self.found.any_line.value)

    def figures(self, target: float) -> list[Figure]:
        kind = "annual" if self.loads.annual else "conditional"
        label = "Annual failure probability" if self.loads.annual else "Conditional failure probability"
        scope = "" if self.loads.annual else " (in the study's sea state; not annual)"
        system = self._figure(f"{kind}_failure_probability", f"{label}, any line{scope}", -1, target)
        figures = [system, _index(system, f"{kind.capitalize()} reliability index")]
        if (line := self.sole_line) is not None:
            name, column = f"{label}, line {line}{scope}", self.loads.lines.index(line)
            figures.insert(0, self._figure("driving_line_failure_probability", name, column, target))
        return figures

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

    def _figure(self, key: str, label: str, line: int, target: float) -> Figure:
        estimate = self.found.any_line if line < 0 else self.found.lines[line]
        notes = [self._resolution_note(estimate), _verdict(estimate, target) if self.loads.annual else ""]
        if self.unresolved and estimate.interval[1] < 0.5:
            notes[0] += f", but below {estimate.interval[1]:.2g}"
        value = math.nan if self.unresolved else estimate.value
        return Figure(key, label, value, estimate.interval, note="; ".join(filter(None, notes)))

    def _resolution_note(self, estimate: Estimate) -> str:
        if self.unresolved:
            return "not resolved by these samples"
        if self.limited:
            return "may be too low: limited by the most extreme samples"
        return "poorly resolved" if estimate.interval[1] > _WIDEST_INTERVAL * estimate.value else ""


def _verdict(estimate: Estimate, target: float) -> str:
    lower, upper = estimate.interval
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
    lower, upper = probability.interval or (math.nan, math.nan)
    note = (
        f"not resolved, but above {_beta(upper):.3g}" if math.isnan(probability.value) and upper < 0.5 else ""
    )
    return Figure(
        "reliability_index", label, _beta(probability.value), (_beta(upper), _beta(lower)), note=note
    )
