"""A study's response at one instant, as TPELM needs it, and TPELM's planes as a stored table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from campaign.estimates.surrogates.runs import has_random_waves, require_one_sea_state
from campaign.models import MooringModel, StudyModel
from campaign.models.riser import RiserModel
from solvers.arrays import Floats
from uq.reading import InputError
from uq.tpelm_method import Secant, TpelmResult
from uq.tpelm_method.stages import MAX_DIM

_STATE = ("calls", "failed", "finished", "stalled")
_MEANINGS = {
    "threshold": "threshold of the response at the last instant",
    "pf": "probability of exceeding it",
    "log_error": "standard error of that probability's logarithm",
    "distance": "distance of the classifier's plane from the origin",
    "margin": "distance from that plane to its margins",
    "held": "fraction of the tail that lies beyond the plane",
}


@dataclass(frozen=True)
class Instant:
    """`columns` are those of `u` that affect the response, and `frequencies` are theirs (NaN if unknown)."""

    model: StudyModel
    columns: np.ndarray
    frequencies: Floats

    @classmethod
    def of(cls, model: StudyModel) -> "Instant":
        study, inputs = model.study, model.inputs
        require_one_sea_state(study)
        frequencies, acts = np.zeros(model.dim), np.ones(model.dim, dtype=bool)
        if isinstance(model, MooringModel):
            sea, waves = study.settings.sea_state, model.simulator.wave_frequencies
            if study.settings.response.line is None:
                raise InputError("The method tpelm follows one line's tension. Name it as response.line.")
            if sea is None or not has_random_waves(study):
                raise InputError("The method tpelm needs a random sea. Give sea_state.hs and its period.")
            frequencies[inputs.short_term] = np.repeat(np.r_[waves, model.simulator.wind_frequencies], 2)
            acts[inputs.waves], acts[inputs.wind] = bool(sea.hs), bool(sea.gusts and sea.wind_speed)
        elif isinstance(model, RiserModel):
            frequencies[inputs.waves] = np.repeat(model.simulator.frequencies, 2)
        else:
            frequencies[:] = np.nan
        if acts.sum() > MAX_DIM:
            raise InputError(
                f"The method tpelm takes up to {MAX_DIM:,} random variables, not {acts.sum():,}. "
                "Only the last instant is used, so shorten simulation.duration to a minute or so; "
                "method.exposure is the length of the storm."
            )
        return cls(model, np.flatnonzero(acts), frequencies[acts])

    def table(self, result: TpelmResult) -> xr.Dataset:
        units = self.model.layout.variables["response"].units
        columns: dict[str, Any] = {
            key: (
                "plane",
                np.array([getattr(secant, key) for secant in result.secants], dtype=float),
                {"units": units if key == "threshold" else "1", "long_name": meaning},
            )
            for key, meaning in _MEANINGS.items()
        }
        normals = np.reshape([secant.normal for secant in result.secants], (-1, len(self.columns)))
        columns["normal"] = (("plane", "variable"), normals, {"units": "1", "long_name": "unit normal"})
        columns["frequency"] = ("variable", self.frequencies, {"units": "rad/s"})
        columns["column"] = ("variable", self.columns, {"units": "1", "long_name": "column of u"})
        columns |= {
            key: ((), getattr(result, key), {"units": units}) for key in ("median", "mean", "deviation")
        }
        return xr.Dataset(columns, attrs={key: getattr(result, key) for key in _STATE})


def stored_result(table: xr.Dataset) -> TpelmResult:
    columns = [table[key].values.tolist() for key in _MEANINGS]
    secants = tuple(Secant(*row) for row in zip(*columns, table["normal"].values, strict=True))
    median, mean, deviation = (float(table[key]) for key in ("median", "mean", "deviation"))
    return TpelmResult(secants, median, mean, deviation, *(table.attrs[key] for key in _STATE))
