"""Subset simulation as a study's method."""

import math
from dataclasses import astuple, fields, replace

import xarray as xr

from campaign.estimates import Column, Summary, Table
from campaign.methods.context import Context
from campaign.methods.sampling import SamplingMethod, response_of, weights_table
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import SubsetSettings
from uq.sampling import SubsetResult, WeightedSamples
from uq.sampling.response import Response
from uq.sampling.subset import Level, chain_count, chain_warnings, level_count, subset_stages
from uq.sampling.walks import KeyedResponse

_DEFAULT_LEVELS = 10
_LEVEL_LABELS = {
    "threshold": "Threshold",
    "probability": "Probability",
    "cov": "CoV",
    "textbook_cov": "Textbook CoV",
    "acceptance": "Acceptance rate",
    "step": "Step",
    "correlation": "Gamma",
    "ancestors": "Ancestors",
}


class Subset(SamplingMethod[SubsetSettings]):
    advice = "Raise method.levels or lower method.probability, whichever ended the run."

    def run(self, model: StudyModel, context: Context) -> None:
        settings = self.settings
        context.announce("level 0", self.planned(model))
        arguments = (
            settings.threshold,
            settings.samples,
            settings.p0,
            settings.seed,
            self._most_levels(),
            settings.probability,
        )
        for result in subset_stages(_response(model, context), model.dim, *arguments):
            context.publish("weights", weights_table(result.samples))
            context.publish("levels", _levels_table(result, model.layout.variables["response"].units))
            if not result.finished:
                count = len(result.levels)
                context.announce(f"level {count}", self.planned(model) or self._cost(count + 1))

    def planned(self, model: StudyModel) -> int | None:
        settings = self.settings
        only_threshold = (
            settings.threshold is not None and settings.levels is None and settings.probability is None
        )
        return None if only_threshold else self._cost(self._most_levels())

    def widest_call(self) -> int:
        # The first level is wider, but cores held for it would idle through all the others.
        return self._chains()

    def extends(self, stored: SubsetSettings) -> bool:
        if not self.settings.same_but(stored, "levels", "probability", "threshold"):
            return False
        new, old = (math.inf if one.threshold is None else one.threshold for one in (self.settings, stored))
        return new >= old and self._most_levels() >= Subset(stored)._most_levels()

    def diagnose(self, results: Results, samples: WeightedSamples) -> Summary:
        if (stored := results.tables.get("levels")) is None:
            return Summary(self.settings.name)
        columns = [stored[field.name].values.tolist() for field in fields(Level)]
        levels = [Level(*row) for row in zip(*columns, strict=True)]
        headings = [Column(key, label, stored[key].attrs["units"]) for key, label in _LEVEL_LABELS.items()]
        rows = [[number, *astuple(level)] for number, level in enumerate(levels)]
        rows[0][1] = None
        note = (
            "Each CoV is that of the level's probability. The textbook CoV ignores correlation between "
            "levels."
        )
        if "operating" in results.samples:
            note += (
                " An operating and a parked turbine each have their own threshold and up to half of the "
                "seeds. The higher threshold is shown, and the probability is that of the whole level."
            )
        table = Table("levels", "Levels", [Column("level", "Level"), *headings], rows, note)
        return Summary(
            self.settings.name, warnings=chain_warnings(levels, stored.attrs["stalled"]), tables=[table]
        )

    def _chains(self) -> int:
        return chain_count(self.settings.samples, self.settings.p0)

    def _most_levels(self) -> int:
        settings = self.settings
        if settings.levels is None and settings.probability is None and settings.threshold is None:
            return _DEFAULT_LEVELS
        return level_count(self._chains() / settings.samples, settings.levels, settings.probability)

    def _cost(self, levels: int) -> int:
        return self.settings.samples + (levels - 1) * (self.settings.samples - self._chains())


def _response(model: StudyModel, context: Context) -> Response | KeyedResponse:
    if "operating" in model.layout.variables:
        with_regime = response_of(context, ("response", "operating"))
        if isinstance(with_regime, KeyedResponse):
            return replace(with_regime, two_regimes=True)
    return response_of(context)


def _levels_table(result: SubsetResult, units: str) -> xr.Dataset:
    columns = {
        key: (
            "level",
            [getattr(level, key) for level in result.levels],
            {"units": units if key == "threshold" else "1", "long_name": label},
        )
        for key, label in _LEVEL_LABELS.items()
    }
    return xr.Dataset(columns, attrs={"stalled": result.stalled})
