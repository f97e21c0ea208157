"""Polynomial chaos as a study's method."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, Strict

from campaign.context import Context
from campaign.estimates import Summary
from campaign.methods.method import Method
from campaign.settings.values import Count, Number

if TYPE_CHECKING:
    from campaign.models import StudyModel
    from campaign.store import Results
    from campaign.study import Study
    from uq.chaos import ChaosDesign

Realisations = Annotated[Count, Field(le=200)]


class Chaos(Method):
    """Expands each section's most probable maximum, or with a `threshold` the response, in the parameters."""

    name: Literal["chaos"] = "chaos"
    degree: Count = 3
    q_norm: Annotated[Number, Field(gt=0, le=1)] = 1.0
    fit: Literal["auto", "quadrature", "regression"] = "auto"
    samples: Count | None = None
    validation: Annotated[int, Strict(), Field(ge=0)] = 10
    realisations: Realisations | None = None
    threshold: Number | None = None

    def design(self, study: "Study") -> "ChaosDesign":
        from campaign.study.study import blaming
        from campaign.surrogates.runs import variables_of
        from uq.chaos import ChaosDesign

        settings = self.model_dump(exclude={"name", "realisations", "threshold"})
        with blaming(study.origin):
            return ChaosDesign(variables_of(study), **settings)

    def run(self, model: "StudyModel", context: Context) -> None:
        from campaign.surrogates.runs import realisation_count, simulate

        context.announce("nodes", self.planned(model))
        normals = model.inputs.parameter_normals(self.design(model.study).points)
        simulate(model, context, normals, realisation_count(model.study, self.realisations))

    def summarise(self, results: "Results") -> Summary:
        from campaign.surrogates.chaos_summary import summarise_chaos

        return summarise_chaos(self, results)

    def planned(self, model: "StudyModel") -> int:
        from campaign.surrogates.runs import realisation_count

        return len(self.design(model.study).points) * realisation_count(model.study, self.realisations)

    def extends(self, stored: Method) -> bool:
        if not isinstance(stored, Chaos) or self.validation < stored.validation:
            return False
        return self.same_but(stored, "validation", "threshold")
