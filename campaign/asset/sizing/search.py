"""The search round one campaign: interpolate between the designs tried, and try the best in between."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution

from campaign.asset.sizing.prediction import Predictor
from campaign.asset.sizing.ranges import Design, Range
from solvers.arrays import Floats
from uq.reading import InputError

_SAME = 0.004  # of a range: a design so near to one that was tried is known well enough
_CHECK_LIMIT = 0.995  # so that an error of interpolation does not fail a design check
_LEAST = 1e-6  # of the target: smaller probabilities all count alike


@dataclass(frozen=True)
class Trial:
    """`loads` are scaled as by the `Predictor`, and `check` is the utilisation of the worst design check."""

    design: Design
    cost: float
    loads: Floats = field(repr=False)
    fatigue: float
    check: float


@dataclass(frozen=True)
class Surface:
    """Every sample's loads, interpolated between the trials. Designs that cannot be built are `refused`."""

    ranges: Sequence[Range]
    predictor: Predictor
    trials: Sequence[Trial]
    refused: Sequence[Design]

    def places(self, design: Design) -> Floats:
        return np.array([one.place(design[one.key]) for one in self.ranges])

    def at(self, design: Design) -> Trial:
        mix = self._interpolator(self.places(design)[None])[0]
        costs, floor = np.array([one.cost for one in self.trials]), _LEAST * self.predictor.target
        fatigue, check = np.exp(
            mix @ np.log([(one.fatigue + floor, one.check + floor) for one in self.trials])
        )
        cost = np.exp(mix @ np.log(costs)) if (costs > 0).all() else mix @ costs
        return Trial(design, float(cost), np.tensordot(mix, self._loads, 1), max(fatigue - floor, 0.0), check)

    def probability(self, trial: Trial) -> float:
        table = self.predictor.unscaled(trial.loads)
        return min(self.predictor.judge.probability(table).value + trial.fatigue, 1.0)

    def meets(self, trial: Trial) -> bool:
        return self.probability(trial) <= 1.05 * self.predictor.target and trial.check <= 1

    def best(self, start: Design) -> Design:
        """The cheapest design that meets the target, or else the one that comes nearest to it."""
        for _ in range(3):
            factor = self._exact_over_rough(start)
            found = differential_evolution(
                self._merit,
                [(0, 1)] * len(self.ranges),
                (factor,),
                x0=self.places(start).clip(0, 1),
                popsize=12,
                maxiter=60,
                tol=0,
                atol=2e-4,
                polish=False,
                rng=np.random.default_rng(0),
            )
            start = self._design(found.x)
            if abs(self._exact_over_rough(start) / factor - 1) < 0.03:
                break
        return start

    def _design(self, places: Floats) -> Design:
        return {one.key: one.value(place) for one, place in zip(self.ranges, places, strict=True)}

    def _merit(self, places: Floats, factor: float) -> float:
        trial, target = self.at(self._design(places)), self.predictor.target
        if self.refused and self.distance(trial.design, self.refused) < self.distance(trial.design):
            return 1e6
        rough = self.predictor.judge.rough_probability(self.predictor.unscaled(trial.loads))
        excess = math.log(max((factor * rough + trial.fatigue) / target, _LEAST))
        excess = max(excess, 20 * math.log(trial.check / _CHECK_LIMIT))
        if excess > 0:
            # Among designs that all fail for certain, lower loads still show the way.
            return 1e3 + excess + 1e-2 * math.tanh(float(trial.loads.max(axis=0).mean()) / self._load_scale)
        return math.asinh(trial.cost / self._cost_scale) + 1e-4 * excess

    def distance(self, design: Design, others: Sequence[Design] = ()) -> float:
        """To the nearest of the others, which by default are the trials."""
        others = others or [one.design for one in self.trials]
        return min(float(np.abs(self.places(one) - self.places(design)).max()) for one in others)

    def _exact_over_rough(self, design: Design) -> float:
        judge, table = self.predictor.judge, self.predictor.unscaled(self.at(design).loads)
        exact, rough = judge.probability(table).value, judge.rough_probability(table)
        return exact / rough if exact > 0 and rough > 0 else 1.0

    @cached_property
    def _interpolator(self) -> RBFInterpolator:
        """It gives the share of each trial in a design's values."""
        places = np.array([self.places(one.design) for one in self.trials])
        return RBFInterpolator(places, np.eye(len(places)), kernel="cubic", degree=1)

    @cached_property
    def _loads(self) -> Floats:
        return np.array([one.loads for one in self.trials])

    @cached_property
    def _load_scale(self) -> float:
        return float(np.abs(self._loads).max()) or 1.0

    @cached_property
    def _cost_scale(self) -> float:
        return max(abs(one.cost) for one in self.trials) or 1.0


def search(
    ranges: Sequence[Range],
    predictor: Predictor,
    first: Trial,
    attempt: Callable[[Design], Trial],
    reach: float,
) -> tuple[Surface, Design]:
    """Start with designs `reach` from the first, as a share of each range."""
    trials, refused = [first], []

    def tried(design: Design) -> InputError | None:
        try:
            trials.append(attempt(design))
        except UnusableError as error:
            refused.append(design)
            return error
        return None

    for one in ranges:
        values = one.beside(first.design[one.key], reach)
        errors = [tried(first.design | {one.key: value}) for value in values]
        if all(errors):
            raise InputError(f"--vary {one.key}: no other value can be simulated. {errors[0]}")
    best = first.design
    for left in reversed(range(4 + 2 * len(ranges))):
        surface = Surface(ranges, predictor, tuple(trials), tuple(refused))
        best = surface.best(best)
        if not left or any(_same(ranges, best, one.design) for one in trials):
            break
        if tried(best):
            best = first.design
    return surface, best


def _same(ranges: Sequence[Range], first: Design, second: Design) -> bool:
    return all(
        abs(one.place(first[one.key]) - one.place(second[one.key])) <= (0 if one.steps else _SAME)
        for one in ranges
    )


class UnusableError(InputError):
    """A design that cannot be built or simulated, so that the search must keep away from it."""
