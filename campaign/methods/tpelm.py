"""TPELM as a study's method."""

from functools import partial

import numpy as np

from campaign.estimates import Summary
from campaign.estimates.surrogates.instants import Instant
from campaign.estimates.surrogates.tpelm_summary import summarise_tpelm
from campaign.methods.context import Context
from campaign.methods.method import Method
from campaign.models import StudyModel
from campaign.models.contract import Status
from campaign.store import Results
from campaign.study.schema.methods import TpelmSettings
from campaign.study.study import errors_located_in
from solvers.arrays import Floats
from uq.tpelm_method.stages import SHARE, threshold_count, tpelm_stages

_DEFAULT_PROBABILITY = 1e-6


class Tpelm(Method[TpelmSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        settings = self.settings
        instant, planned = Instant.of(model), self.planned(model)
        context.announce("threshold 1", planned)
        arguments = (settings.threshold, self._probability(), settings.samples, settings.seed)
        for result in tpelm_stages(partial(_respond, instant, context), len(instant.columns), *arguments):
            context.publish("planes", instant.table(result))
            if not result.finished:
                total = max(planned or 0, result.calls + settings.samples)
                context.announce(f"threshold {len(result.secants) + 1}", total)

    def summarise(self, results: Results) -> Summary:
        return summarise_tpelm(self.settings, results)

    def planned(self, model: StudyModel) -> int | None:
        with errors_located_in(model.study.origin):
            Instant.of(model)
        probability = self._probability()
        return None if probability is None else self.settings.samples * (1 + threshold_count(probability))

    def widest_call(self) -> int:
        return round(self.settings.samples * SHARE)

    def extends(self, stored: TpelmSettings) -> bool:
        return self.settings.same_but(stored, "exposure")

    def _probability(self) -> float | None:
        return self.settings.probability or (
            _DEFAULT_PROBABILITY if self.settings.threshold is None else None
        )


def _respond(instant: Instant, context: Context, normals: Floats) -> Floats:
    u = np.zeros((len(normals), instant.model.dim))
    u[:, instant.columns] = normals
    rows, line = context.evaluate(u), instant.model.study.settings.response.line
    if "final_tension" not in rows or line is None:
        return rows["response"]
    tension = rows["final_tension"][:, instant.model.lines.index(line)]
    return np.where(rows["status"] >= Status.NO_EQUILIBRIUM, np.inf, tension)
