"""A response surface with FORM and SORM as a study's method."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, Strict, model_validator

from campaign.context import Context
from campaign.errors import InputError
from campaign.estimates import Summary
from campaign.methods.chaos import Realisations
from campaign.methods.method import Method
from campaign.settings.values import FilePath, Number
from campaign.surrogates.directions import Direction

if TYPE_CHECKING:
    from campaign.models import StudyModel
    from campaign.store import Results


class ResponseSurface(Method):
    """A Box-Behnken design in each direction, or the runs in `file`."""

    name: Literal["response-surface"] = "response-surface"
    spread: Annotated[Number, Field(gt=0, le=5)] = 1.0
    recentre: Annotated[int, Strict(), Field(ge=0, le=20)] = 0
    realisations: Realisations | None = None
    directions: tuple[Direction, ...] = Field((), max_length=72)
    file: FilePath | None = None
    threshold: Number | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file and (self.recentre or self.realisations or self.spread != 1):
            self.forbid("on the runs of a file", "spread", "recentre", "realisations")
        if len({direction.waves_from % 360 for direction in self.directions}) < len(self.directions):
            raise ValueError("give each of the directions its own waves_from")
        return self

    def run(self, model: "StudyModel", context: Context) -> None:
        from campaign.surrogates.limits import limits_of
        from campaign.surrogates.runs import realisation_count
        from campaign.surrogates.surfaces import run_designs

        if self.file is None:
            count = realisation_count(model.study, self.realisations)
            run_designs(self, model, context, limits_of(model.study, self.threshold), count)

    def summarise(self, results: "Results") -> Summary:
        from campaign.surrogates.surface_summary import summarise_surfaces

        return summarise_surfaces(self, results)

    def planned(self, model: "StudyModel") -> int:
        from campaign.study.study import blaming
        from campaign.surrogates.limits import limits_of
        from campaign.surrogates.run_table import read_run_table
        from campaign.surrogates.runs import realisation_count, variables_of
        from uq.design_point import box_behnken

        study = model.study
        with blaming(study.origin):
            size, limits = len(box_behnken(variables_of(study))), limits_of(study, self.threshold)
            if limits[0].capacity is None:
                raise InputError("FORM needs a limit. Give every line's strength, or method.threshold.")
            if self.file:
                read_run_table(study, self.file, limits)
                return 0
            designs = max(len(self.directions), 1) + self.recentre
            return designs * size * realisation_count(study, self.realisations)

    def extends(self, stored: Method) -> bool:
        if not isinstance(stored, ResponseSurface) or self.recentre < stored.recentre:
            return False
        # The threshold steers only a design that is centred again.
        return self.same_but(stored, "recentre", *["threshold"] * (not stored.recentre))
