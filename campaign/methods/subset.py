"""Subset simulation as a study's method."""

import math
from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from campaign.context import Context
from campaign.estimates import Column, Summary, Table
from campaign.methods.method import Method
from campaign.methods.sampling import Probability, SamplingMethod, response_of, weights_table
from campaign.settings.values import Count, Number

if TYPE_CHECKING:
    import xarray as xr

    from campaign.models import StudyModel
    from campaign.store import Results
    from uq.sampling import SubsetResult, WeightedSamples

_DEFAULT_LEVELS = 10
_LEVEL_LABELS = {
    "threshold": "Threshold",
    "probability": "Probability",
    "cov": "CoV",
    "textbook_cov": "Textbook CoV",
    "acceptance": "Accepted",
    "step": "Step",
    "correlation": "Gamma",
    "ancestors": "Ancestors",
}


class Subset(SamplingMethod):
    """`samples` is for each level. The run ends at the first of `levels`, `probability` and `threshold`."""

    advice: ClassVar[str] = "Raise method.levels or lower method.probability, whichever ended the run."

    name: Literal["subset"] = "subset"
    samples: Annotated[Count, Field(le=100_000)] = 1000
    p0: Annotated[Number, Field(gt=0, le=0.5)] = 0.2
    levels: Annotated[Count, Field(le=100)] | None = None
    probability: Probability | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.samples * self.p0 < 2:
            raise ValueError(
                f"samples = {self.samples} with p0 = {self.p0} gives under two chains; raise samples"
            )
        return self

    def run(self, model: "StudyModel", context: Context) -> None:
        from uq.sampling.subset import subset_stages

        context.announce("level 0", self.planned(model))
        settings = (self.threshold, self.samples, self.p0, self.seed, self._most_levels(), self.probability)
        for result in subset_stages(response_of(context), model.dim, *settings):
            context.publish("weights", weights_table(result.samples))
            context.publish("levels", _levels_table(result, model.layout.variables["response"].units))
            if not result.finished:
                count = len(result.levels)
                context.announce(f"level {count}", self.planned(model) or self._cost(count + 1))

    def planned(self, model: "StudyModel") -> int | None:
        only_threshold = self.threshold is not None and self.levels is None and self.probability is None
        return None if only_threshold else self._cost(self._most_levels())

    def widest_call(self) -> int:
        # The first level is wider, but cores held for it would idle through all the others.
        return self._chains()

    def extends(self, stored: Method) -> bool:
        if not isinstance(stored, Subset) or not self.same_but(stored, "levels", "probability", "threshold"):
            return False
        new, old = (math.inf if one.threshold is None else one.threshold for one in (self, stored))
        return new >= old and self._most_levels() >= stored._most_levels()

    def diagnose(self, results: "Results", samples: "WeightedSamples") -> Summary:
        from uq.sampling.subset import Level, chain_warnings

        if (stored := results.tables.get("levels")) is None:
            return Summary(self.name)
        columns = [stored[field.name].values.tolist() for field in fields(Level)]
        levels = [Level(*row) for row in zip(*columns, strict=True)]
        headings = [Column(key, label, stored[key].attrs["units"]) for key, label in _LEVEL_LABELS.items()]
        rows = [[number, *astuple(level)] for number, level in enumerate(levels)]
        rows[0][1] = None
        note = "CoVs are of each level's probability. The textbook one ignores correlation between levels."
        table = Table("levels", "Levels", [Column("level", "Level"), *headings], rows, note)
        return Summary(self.name, warnings=chain_warnings(levels, stored.attrs["stalled"]), tables=[table])

    def _chains(self) -> int:
        from uq.sampling.subset import chain_count

        return chain_count(self.samples, self.p0)

    def _most_levels(self) -> int:
        from uq.sampling.subset import level_count

        if self.levels is None and self.probability is None and self.threshold is None:
            return _DEFAULT_LEVELS
        return level_count(self._chains() / self.samples, self.levels, self.probability)

    def _cost(self, levels: int) -> int:
        return self.samples + (levels - 1) * (self.samples - self._chains())


def _levels_table(result: "SubsetResult", units: str) -> "xr.Dataset":
    import xarray as xr

    columns = {
        key: (
            "level",
            [getattr(level, key) for level in result.levels],
            {"units": units if key == "threshold" else "1", "long_name": label},
        )
        for key, label in _LEVEL_LABELS.items()
    }
    return xr.Dataset(columns, attrs={"stalled": result.stalled})
