"""What the user decides about a fit."""

import datetime
from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from uq.metocean.fitting.posterior import SHAPE_PRIOR, Knowledge
from uq.metocean.parts import Floats, Part

Height = Annotated[float, Field(ge=1, le=300)]


class FitSettings(Part):
    """The options of `fit_climate`, which describes each."""

    name: str = ""
    tail: Literal["auto", "pareto-tail", "exponentiated-weibull", "weibull", "ochi-whalen"] = "auto"
    upper_bound: Annotated[float, Field(gt=0, le=100)] | None = None
    shape: tuple[Annotated[float, Field(ge=-0.5, le=0.5)], Annotated[float, Field(ge=0.02, le=0.5)]] = (
        SHAPE_PRIOR
    )
    return_values: Mapping[
        Annotated[float, Field(ge=1, le=100_000)],
        tuple[Annotated[float, Field(gt=0, le=40)], Annotated[float, Field(ge=0.01, le=1)]],
    ] = Field(default_factory=dict)
    anemometer_height: Height | Annotated[Mapping[datetime.date, Height], Field(min_length=1)] | None = None
    linear_wind: bool = False
    depth: Annotated[float, Field(gt=0, le=11000)] | None = None
    gamma: Annotated[float, Field(ge=1, le=7)] = 3.3
    max_steepness: Annotated[float, Field(ge=0.02, le=0.15)] = 0.1
    resamples: Annotated[int, Field(ge=0, le=10_000)] = 200
    seed: Annotated[int, Field(ge=0)] = 0

    @property
    def knowledge(self) -> Knowledge:
        return Knowledge(self.shape, self.upper_bound, self.return_values)

    def anemometer_heights(self, times: pd.Series) -> Floats | float:
        if not isinstance(self.anemometer_height, Mapping):
            return self.anemometer_height or 10.0
        dates, heights = zip(*sorted(self.anemometer_height.items()), strict=True)
        changes_passed = np.searchsorted(np.array(dates[1:], "datetime64[s]"), times, side="right")
        return np.asarray(np.take(heights, changes_passed))

    def wind_note(self) -> str:
        if self.anemometer_height is None:
            return "Wind is taken as measured at 10 m. If it was not, give --anemometer-height."
        if not isinstance(self.anemometer_height, Mapping):
            return f"Wind is corrected to 10 m from an anemometer at {self.anemometer_height:g} m."
        (_, first), *later = sorted(self.anemometer_height.items())
        changes = "".join(f", {height:g} m from {date}" for date, height in later)
        return f"Wind is corrected to 10 m from an anemometer at {first:g} m{changes}."
