"""The designs of a response-surface campaign, and the assessments that are fitted to them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from campaign.estimates.surrogates import failure_summary
from campaign.estimates.surrogates.assessment import Assessment, Load, assess
from campaign.estimates.surrogates.limits import Limit
from campaign.estimates.surrogates.runs import Runs, read_runs, variables_of
from campaign.models.contract import Rows
from campaign.study import Study
from solvers.arrays import Floats
from uq.form_sorm import box_behnken, fit_surface


@dataclass
class Surfaces:
    """The latest assessment of every section in every direction. A design that failed leaves `failures`."""

    study: Study
    limits: Sequence[Limit]
    sections: dict[int, list[Assessment]] = field(default_factory=dict)
    fitted: dict[tuple[int, int], tuple[Floats, Floats]] = field(default_factory=dict)
    moves: list[tuple[int, Assessment, Assessment]] = field(default_factory=list)
    failures: list[tuple[int, str]] = field(default_factory=list)

    @property
    def seas(self) -> tuple[Study, ...]:
        return self.study.by_direction or (self.study,)

    @property
    def lines(self) -> dict[int, list[Assessment]]:
        return {sea: failure_summary.by_line(sections) for sea, sections in self.sections.items()}

    def governing(self) -> tuple[int, Assessment]:
        by_sea = [(sea, failure_summary.governing(self.study, lines)) for sea, lines in self.lines.items()]
        return max(by_sea, key=lambda pair: pair[1].probability.value)

    def start(self, sea: int, runs: Runs) -> None:
        if runs.failure:
            self.failures.append((sea, runs.failure))
        else:
            self.sections[sea] = [self._assess(sea, index, runs) for index in range(len(self.limits))]

    def wants_moving(self) -> bool:
        return not self.failures and bool(self.governing()[1].outside)

    def move(self, runs: Runs) -> None:
        """Runs about the governing design point replace that section's surface, and no other's."""
        sea, governing = self.governing()
        if runs.failure:
            self.failures.append((sea, runs.failure))
            return
        index = self.limits.index(governing.limit)
        self.sections[sea][index] = self._assess(sea, index, runs, local=True)
        self.moves.append((sea, governing, self.sections[sea][index]))

    def _assess(self, sea: int, index: int, runs: Runs, local: bool = False) -> Assessment:
        variables = variables_of(self.seas[sea])
        self.fitted[sea, index] = runs.points, runs.maxima[index]
        load = Load.fitted(
            partial(fit_surface, runs.points, names=variables.names, local=local), runs.maxima[index]
        )
        return assess(self.limits[index], load, variables, self.study.method.seed)


def replay_designs(study: Study, rows: Rows, limits: Sequence[Limit], count: int) -> Surfaces | None:
    """Fit the surfaces again from stored rows. None until every direction's first design has been run."""
    surfaces = Surfaces(study, limits)
    designs, first = read_designs(surfaces, rows, count), len(surfaces.seas)
    if len(designs) < first:
        return None
    for sea, runs in enumerate(designs[:first]):
        surfaces.start(sea, runs)
    for runs in designs[first:]:
        surfaces.move(runs)
    return surfaces


def read_designs(surfaces: Surfaces, rows: Rows, count: int) -> list[Runs]:
    variables = variables_of(surfaces.study)
    size = len(box_behnken(variables)) * count
    return [
        read_runs(rows, slice(start, start + size), count, surfaces.limits, variables.names)
        for start in range(0, len(rows["status"]) - size + 1, size)
    ]
