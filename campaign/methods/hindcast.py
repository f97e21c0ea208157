"""The record's own storms, simulated in order."""

import numpy as np

from campaign.estimates import Summary
from campaign.estimates.hindcast import summarise_hindcast
from campaign.methods.context import Context
from campaign.methods.method import Method
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import HindcastSettings
from uq.sampling.response import generator, rows_per_call


class Hindcast(Method[HindcastSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        assert model.recorded is not None
        numbers = np.tile(model.recorded.chosen + 1, self.settings.realisations)
        random, step = generator(self.settings.seed), rows_per_call(model.dim)
        context.announce("recorded storms", len(numbers))
        for first in range(0, len(numbers), step):
            own = numbers[first : first + step]
            u = random.standard_normal((len(own), model.dim))
            u[:, model.inputs.climate.stop - 1] = own
            # One structure meets all these storms, so its uncertain properties stay at their medians.
            u[:, model.inputs.parameters] *= [one.per_sea_state for one in model.study.parameters]
            context.evaluate(u)

    def summarise(self, results: Results) -> Summary:
        return summarise_hindcast(results)

    def planned(self, model: StudyModel) -> int:
        assert model.recorded is not None
        return len(model.recorded.chosen) * self.settings.realisations

    def extends(self, stored: HindcastSettings) -> bool:
        more = self.settings.realisations >= stored.realisations
        return more and self.settings.same_but(stored, "realisations")
