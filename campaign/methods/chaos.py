"""Polynomial chaos as a study's method."""

from campaign.estimates import Summary
from campaign.estimates.surrogates.chaos_summary import chaos_design, summarise_chaos
from campaign.estimates.surrogates.runs import realisation_count
from campaign.methods.context import Context
from campaign.methods.design_points import simulate
from campaign.methods.method import Method
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import ChaosSettings


class Chaos(Method[ChaosSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        context.announce("nodes", self.planned(model))
        normals = model.inputs.parameter_normals(chaos_design(self.settings, model.study).points)
        simulate(model, context, normals, realisation_count(model.study, self.settings.realisations))

    def summarise(self, results: Results) -> Summary:
        return summarise_chaos(self.settings, results)

    def planned(self, model: StudyModel) -> int:
        return len(chaos_design(self.settings, model.study).points) * realisation_count(
            model.study, self.settings.realisations
        )

    def extends(self, stored: ChaosSettings) -> bool:
        if self.settings.validation < stored.validation:
            return False
        return self.settings.same_but(stored, "validation", "threshold")
