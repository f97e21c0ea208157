"""From a few samples simulated again in another design, to the loads of all a campaign's samples there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from campaign.asset.sizing.judging import Judge
from campaign.store import Results
from solvers.arrays import Floats

REPEATED = 96

# Whatever the design, it fails at loads that are exceeded about this often, in multiples of the target.
_BAND = (1 / 30, 100.0)
_NEIGHBOURS = 8
_FAILED = 10.0  # times the largest load, for a failed simulation
_FOR_FATIGUE = 0.25


@dataclass(frozen=True)
class Predictor:
    """Loads are compared on a logarithmic scale, unless they can be zero or negative."""

    judge: Judge
    target: float

    @cached_property
    def table(self) -> Floats:
        return self.judge.table(self.judge.campaign)

    @cached_property
    def chosen(self) -> NDArray[np.intp]:
        """The samples to simulate again, spread evenly over the decades that matter for each load."""
        weights, per_sea_state = self.judge.weights, self.target / self.judge.own.exposures
        order = np.argsort(-self.table, axis=0, kind="stable")
        exceeded = np.empty_like(self.table)
        np.put_along_axis(exceeded, order, np.cumsum(weights[order], axis=0), axis=0)
        low, high = (per_sea_state * end for end in _BAND)
        density = np.minimum(high / np.maximum(exceeded, low), 1.0) / np.maximum(exceeded, low)
        importance = weights * density.max(axis=1)
        if (damage := self._damage(self.judge.campaign)).size:
            by_damage = weights * damage.max(axis=1)
            importance = importance / importance.sum() + _FOR_FATIGUE * by_damage / max(
                by_damage.sum(), 1e-300
            )
        # Priority sampling draws without replacement, nearly in proportion to the importance.
        priority = importance / np.random.default_rng(0).random(len(importance))
        return np.sort(np.argsort(-priority, kind="stable")[: min(REPEATED, np.count_nonzero(priority))])

    def scaled(self, table: Floats) -> Floats:
        finite = np.where(np.isinf(table), self._ceiling, table)
        return np.where(self._logarithmic, np.log(np.maximum(finite, 1e-300)), finite)

    def unscaled(self, scaled: Floats) -> Floats:
        return np.where(self._logarithmic, np.exp(np.minimum(scaled, 700.0)), scaled)

    def loads(self, repeated: Results) -> Floats:
        """Every sample's scaled loads in the design of `repeated`."""
        table = self.judge.table(repeated)
        usable = np.asarray(np.isfinite(table + self.table[self.chosen]).all(axis=1))
        found = self._changed(self.scaled(self.table), self.scaled(table), usable)
        # Where simulations fail, so may those of the samples nearest to them.
        failed = self._changed(
            np.isinf(self.table) * 1.0, np.isinf(table) * 1.0, np.ones_like(usable), self.scaled(self.table)
        )
        return np.where(failed > 0.5, self.scaled(np.full_like(found, np.inf)), found)

    def fatigue(self, repeated: Results) -> float:
        if not (before := self._damage(self.judge.campaign)).size:
            return 0.0
        stored, logs = (
            self.judge.campaign.samples,
            [np.log(one + 1e-300) for one in (before, self._damage(repeated))],
        )
        usable = ~(self.judge.own.failed[self.chosen] | np.isinf(repeated.samples["response"].values))
        damage = stored["fatigue_damage"]
        predicted = np.where(damage.isnull(), np.nan, np.exp(self._changed(logs[0], logs[1], usable)))
        samples = stored.assign(fatigue_damage=damage.copy(data=predicted))
        return self.judge.fatigue(replace(repeated, samples=samples))

    def _changed(
        self, before: Floats, after: Floats, usable: NDArray[np.bool_], by: Floats | None = None
    ) -> Floats:
        """A sample that was not repeated changes as did those whose load was nearest to its own."""
        found, known, by = before.copy(), self.chosen[usable], before if by is None else by
        for column in range(before.shape[1]) if len(known) else ():
            count = range(1, min(_NEIGHBOURS, len(known)) + 1)
            nearest = KDTree(by[known, column, None]).query(by[:, column, None], count)[1]
            found[:, column] += (after[usable, column] - before[known, column])[nearest].mean(axis=1)
        found[self.chosen] = after
        return found

    def _damage(self, results: Results) -> Floats:
        wanted = results.study.settings.life and results.study.annual
        return np.nan_to_num(results.samples["fatigue_damage"].values) if wanted else np.empty((0, 0))

    @cached_property
    def _logarithmic(self) -> NDArray[np.bool_]:
        return np.asarray((self.table > 0).all(axis=0))

    @cached_property
    def _ceiling(self) -> Floats:
        limits = [1.0] * len(self.judge.owners) + [abs(one.limit) for one in self.judge.limits.values()]
        largest = np.abs(np.where(np.isinf(self.table), 0.0, self.table)).max(axis=0)
        return np.asarray(_FAILED * np.maximum(largest, limits) + 1.0)
