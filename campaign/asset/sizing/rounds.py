"""The campaigns of a search. Each round searches about the design of the last, and then runs a fresh one."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from warnings import catch_warnings

from campaign.asset.sizing.designs import Designs
from campaign.asset.sizing.judging import Judge, worst_design_check
from campaign.asset.sizing.prediction import Predictor
from campaign.asset.sizing.ranges import Design
from campaign.asset.sizing.search import Surface, Trial, UnusableError, search
from campaign.estimates.loads import target_per_sample
from campaign.models import MooringModel, build_model
from campaign.store import Results
from campaign.study import Study
from campaign.study.schema.methods import SamplingSettings
from solvers.errors import ConvergenceError
from uq.reading import InputError
from uq.sampling import Estimate

# How far from its campaign's design each search looks first, as a share of the ranges.
_REACHES = (0.25, 0.06, 0.06, 0.06)
_MOST_DOUBT = 4.0  # An upper limit above this multiple of the target confirms nothing.
# The campaigns resolve probabilities down to this share of the target. Screened sampling seeks out failure
# by itself, and would leave few samples for a much rarer level.
_BELOW_TARGET = {"subset": 0.1, "guided": 0.1, "screened": 0.5}


@dataclass(frozen=True)
class Round:
    """A campaign at one design, and the search about it, which the last round has not."""

    predictor: Predictor
    own: Trial
    check: str
    probability: Estimate
    surface: Surface | None = None

    @property
    def campaign(self) -> Results:
        return self.predictor.judge.campaign

    @property
    def may_meet(self) -> bool:
        return self.probability.interval[0] <= self.predictor.target and self.own.check <= 1

    @property
    def confirmed(self) -> bool:
        return self.may_meet and self.probability.interval[1] <= _MOST_DOUBT * self.predictor.target


@dataclass
class Rounds:
    """`run` runs a study in a folder, or resumes it. Everything else follows from the stored results."""

    designs: Designs
    predictive: bool
    folder: Path
    run: Callable[[Study, Path], Results]
    say: Callable[[str], None]
    simulations: int = 0

    def all(self) -> tuple[list[Round], bool]:
        """The rounds, and whether the last search found any design that meets the target."""
        rounds = [self._campaign(self.designs.start, 0)]
        for number, reach in enumerate(_REACHES, start=1):
            last = rounds.pop()
            surface, best = search(self.designs.ranges, last.predictor, last.own, self._attempts(last), reach)
            found = surface.meets(surface.at(best))
            rounds.append(replace(last, surface=surface))
            if not found and best == last.own.design:
                break
            rounds.append(self._campaign(best, number))
            # The first search may end far from its campaign's design, so another always follows it.
            if number > 1 and (rounds[-1].may_meet or not found):
                break
        return rounds, found

    def _campaign(self, design: Design, number: int) -> Round:
        study = self.designs.study
        method, target = study.method, study.settings.reliability.target
        assert isinstance(method, SamplingSettings)
        changes: dict[str, object] = {"method.seed": method.seed + number}
        if method.name != "monte-carlo":
            deep = _BELOW_TARGET[method.name] * target_per_sample(study)
            changes |= {"method.probability": min(method.probability or 1.0, deep)}
            changes |= {"method.threshold": None, "method.levels": None}
        self.say(f"Campaign {number + 1}: {described(design)}")
        study = self.designs.study_of(design, changes)
        with catch_warnings(action="ignore"):
            results = self._stored(study, f"campaign-{number + 1}")
        predictor = Predictor(Judge(results, self.predictive, method.threshold), target)
        judge, (check, utilisation) = predictor.judge, worst_design_check(results)
        fatigue, found = judge.fatigue(results), judge.probability(predictor.table)
        own = Trial(
            design, self.designs.cost(design, study), predictor.scaled(predictor.table), fatigue, utilisation
        )
        total = Estimate.between(*(min(one + fatigue, 1.0) for one in (found.value, *found.interval)))
        return Round(predictor, own, check, total)

    def _attempts(self, around: Round) -> Callable[[Design], Trial]:
        campaign, predictor = around.campaign, around.predictor
        method = {"name": "repeat", "campaign": str(campaign.directory), "numbers": predictor.chosen.tolist()}
        changes: dict[str, object] = {"method": method}
        with catch_warnings(action="ignore"):
            if isinstance(model := build_model(campaign.study), MooringModel):
                # The transient follows the natural periods, and it decides which waves the samples stand for.
                changes["simulation.transient"] = float(model.simulator.transient)

        def attempt(design: Design) -> Trial:
            self.say(f"Trying {described(design)}")
            with catch_warnings(action="ignore"):
                try:
                    study = self.designs.study_of(design, changes)
                    build_model(study)
                except (ConvergenceError, InputError) as error:
                    self.say(f"That design is left out: {error}")
                    raise UnusableError(str(error)) from None
                results = self._stored(study, f"{campaign.directory.name}-trial")
            cost, check = self.designs.cost(design, study), worst_design_check(results)[1]
            return Trial(design, cost, predictor.loads(results), predictor.fatigue(results), check)

        return attempt

    def _stored(self, study: Study, name: str) -> Results:
        """A folder is named for its study, so a search with other options reuses what it can."""
        method = {key: value for key, value in study.document["method"].items() if key != "campaign"}
        digest = hashlib.sha256(json.dumps(study.document | {"method": method}, sort_keys=True).encode())
        for file in sorted(study.files):
            digest.update(study.files[file])
        results = self.run(study, self.folder / f"{name}-{digest.hexdigest()[:8]}")
        self.simulations += results.simulations
        return results


def described(design: Design) -> str:
    return ", ".join(f"{key} = {value:g}" for key, value in design.items())
