"""How one campaign's samples stand against the target, with their own loads or those of another design."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from campaign.estimates import Summary
from campaign.estimates.design_checks import summarise_design
from campaign.estimates.loads import LimitedLoad, Loads, read_loads
from campaign.estimates.sampling.limit_states import stored_limits
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.service_life.by_year import life_in_one_climate
from campaign.methods import sampling_of
from campaign.store import Results
from campaign.study.corrosion import area_left, corrosion_rates
from solvers.arrays import Floats
from uq.sampling import Estimate
from uq.sampling.breakage import Breakage

THRESHOLD = "method.threshold"


@dataclass(frozen=True)
class Judge:
    """Loads are a table by sample: each section's utilisation, and then each load that has a limit.

    A response with a `threshold` is such a load, if there are no lines with a strength.
    """

    campaign: Results
    predictive: bool
    threshold: float | None

    @cached_property
    def sampling(self) -> Sampling:
        sampling = sampling_of(self.campaign)
        assert sampling is not None
        if self.predictive and sampling.seas:
            return sampling.with_heights(sampling.seas.climate.predictive().hs)
        return sampling

    @cached_property
    def own(self) -> Loads:
        return read_loads(self.campaign)

    @cached_property
    def owners(self) -> list[str]:
        """The line of each section."""
        return self.campaign.samples["section_line"].values.tolist() if self.own.has_strengths else []

    @cached_property
    def limits(self) -> dict[str, LimitedLoad]:
        return self._limited(self.campaign, self.own)

    def table(self, results: Results) -> Floats:
        """Sections have the strength that corrosion leaves at the end of the service life."""
        loads, stored, settings = read_loads(results), results.samples, results.study.settings
        columns = [one.values for one in self._limited(results, loads).values()]
        if self.owners:
            strengths = stored["breaking_strength"].values
            if settings.life:
                rates = corrosion_rates(settings, results.study.mooring)
                strengths = strengths * area_left(rates, settings.life.years)
            columns.insert(0, stored["section_max"].values / strengths)
        return np.where(loads.failed[:, None], math.inf, np.column_stack(columns))

    def probability(self, table: Floats) -> Estimate:
        sampling, own = self.sampling, self.own
        limited = [
            replace(one, values=values, driver=np.maximum(one.driver, values))
            for one, values in zip(self.limits.values(), table.T[len(self.owners) :], strict=True)
        ]
        if not self.owners:
            return limited[0].probability(sampling.samples, sampling.storms, own.exposures)
        loads = replace(own, utilisation=self._by_line(table)).with_limits(limited)
        return Failure.estimate(loads, sampling).found.any_line

    def rough_probability(self, table: Floats) -> float:
        """Many times quicker, and near to a constant multiple of `probability`."""
        limits = [one.limit for one in self.limits.values()]
        passed = (table[:, len(self.owners) :] > limits).any(axis=1)
        utilisation = np.column_stack([self._by_line(table), np.where(passed, math.inf, 0.0)])
        return Breakage(self.weights, utilisation, self.own.strength, self.own.exposures).probability(
            self.sampling.storms
        )

    def shares(self, table: Floats) -> dict[str, float]:
        """The rough probability of each way to fail by itself."""
        types = self.campaign.samples["section_type"].values.tolist() if self.owners else []
        names = [f"the strength of {name or 'the lines'}" for name in types] + list(self.limits)
        return {
            name: self.rough_probability(np.where(np.array(names) == name, table, -math.inf))
            for name in dict.fromkeys(names)
        }

    def fatigue(self, results: Results) -> float:
        """The largest annual probability of a failure in fatigue. `results` has all the samples."""
        if not ((life := results.study.settings.life) and results.study.annual):
            return 0.0
        summary = life_in_one_climate(results, life, read_loads(results), self.sampling)
        rows = summary.table("failure_by_year").records()
        return max(float(row["fatigue"] or 0.0) for row in rows)

    @cached_property
    def weights(self) -> Floats:
        return self.sampling.samples.per_sample(len(self.own.failed))

    def _by_line(self, table: Floats) -> Floats:
        sections, owners = table[:, : len(self.owners)], np.array(self.owners)
        lines = [sections[:, owners == line].max(axis=1) for line in dict.fromkeys(self.owners)]
        return np.reshape(lines, (len(lines), len(table))).T

    def _limited(self, results: Results, loads: Loads) -> dict[str, LimitedLoad]:
        if not self.owners:
            assert self.threshold is not None
            return {THRESHOLD: LimitedLoad(loads.response, loads.response, self.threshold)}
        given = (one for one in stored_limits(results, loads) if one.limit is not None)
        return {f"limits.{one.state.key}": one.limited(loads, self.sampling) for one in given}


def worst_design_check(results: Results) -> tuple[str, float]:
    """The name and utilisation of the governing check of `[design]`. One that failed to run is not met."""
    if (design := results.study.settings.design) is None:
        return "", 0.0
    rows = summarise_design(results, design, Summary("")).table("design_checks").records()
    found = {str(row["check"]): float(np.nan_to_num(row["utilisation"] or 0.0, nan=10.0)) for row in rows}
    return max(found.items(), key=lambda item: item[1])
