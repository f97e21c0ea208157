"""The records of a hindcast. A study holds them as one small table, however large the files were."""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from campaign.study.consistency import warn
from campaign.study.files import content
from campaign.study.schema import StudySettings
from campaign.study.schema.methods import HindcastSettings
from solvers.arrays import Floats
from uq.metocean.climate import Climate
from uq.metocean.fitting.storm_peaks import SEPARATION_HOURS
from uq.metocean.parts import HOURS_A_YEAR, SEA_STATE_HOURS
from uq.reading import InputError, validated

SEAS_FILE = "records/sea-states.csv"
CLIMATE_FILE = "climate/fitted-to-the-records.toml"

SEA_STATES_A_YEAR = HOURS_A_YEAR / SEA_STATE_HOURS

_READING = ("at", "columns", "date_order", "good_flags", "anemometer_height")
# How much less of the time is simulated for the strongest winds and currents than for the highest waves.
_SHARES = {"hs": 1.0, "wind_speed": 0.5, "current_speed": 0.25}


@dataclass(frozen=True, eq=False)
class RecordedSeas:
    """`table` has a row for every three hours with a recorded Hs. `share` of that time is simulated."""

    table: pd.DataFrame
    share: float

    @cached_property
    def ranks(self) -> Floats:
        """The least `share` at which each row is simulated. A mild year's highest seas are included."""
        ranks = []
        for name, part in _SHARES.items():
            values = self.table[name].where(self.table[name] > 0)
            in_year = values.groupby(self.table["time"].dt.year).rank(ascending=False, method="first")
            overall = values.rank(ascending=False, method="first", pct=True)
            ranks.append(np.minimum(overall, 4 * in_year / SEA_STATES_A_YEAR).fillna(np.inf) / part)
        return np.asarray(np.min(ranks, axis=0))

    @cached_property
    def chosen(self) -> NDArray[np.intp]:
        """The rows that are simulated, in order of time."""
        return np.flatnonzero(self.ranks <= max(self.share, self.ranks.min()))

    @cached_property
    def storms(self) -> NDArray[np.intp]:
        """The number of each chosen row's storm."""
        gaps = self.table["time"].iloc[self.chosen].diff() > pd.Timedelta(hours=SEPARATION_HOURS)
        return np.asarray(np.cumsum(gaps.to_numpy()))

    def weather(self, numbers: Floats) -> dict[str, Floats]:
        """The recorded values of rows counted from 1. They are NaN for a number that is no row's."""
        rows = self.table.drop(columns="time").reindex(np.rint(numbers).astype(int) - 1)
        return {str(name): rows[name].to_numpy(float) for name in rows}


def recorded_seas(settings: StudySettings, files: Mapping[str, bytes]) -> RecordedSeas | None:
    if not isinstance(method := settings.method, HindcastSettings):
        return None
    heading, _, table = content(files, str(method.records)).partition(b"\n")
    if heading.strip() != _heading(method).encode():
        raise InputError(
            "the keys that say how method.records is read have changed. Load the study from its file again."
        )
    return _parsed(table, method.share)


def read_hindcast(
    paths: Sequence[Path], settings: StudySettings, climate: Climate | None
) -> dict[str, bytes]:
    """The files that a study holds. Without a climate, one is fitted to supply what the records lack."""
    from uq.metocean import fit_climate, read_records
    from uq.metocean.fitting.series import sea_state_series
    from uq.metocean.fitting.settings import FitSettings

    method, files = settings.method, {}
    assert isinstance(method, HindcastSettings)
    options = {"anemometer_height": method.anemometer_height, "depth": settings.site.depth}
    warnings: list[str] = []
    try:
        records = read_records(paths, method.columns, method.date_order, method.at, method.good_flags)
        if climate is None:
            climate = fit_climate(records, **options, resamples=0).climate
            files[CLIMATE_FILE] = climate.to_toml().encode()
        reading = validated(FitSettings, options | {"gamma": climate.gamma}, "method")
        series = sea_state_series(records, reading, climate, warnings)
    except InputError as error:
        raise InputError(f"method.records: {_with_keys(str(error))}") from None
    for text in warnings:
        warn(f"method.records: {_with_keys(text)}")
    if climate.wind is None and series["wind_speed"].count():
        warn("method.records holds wind, which the hindcast uses, but a campaign in this climate has none.")
    table = series.to_csv(index=False, float_format="%.5g", lineterminator="\n")
    return files | {SEAS_FILE: f"{_heading(method)}\n{table}".encode()}


def _heading(method: HindcastSettings) -> str:
    return "# " + json.dumps(method.model_dump(mode="json", include=set(_READING)), sort_keys=True)


def _with_keys(text: str) -> str:
    """The readers' messages name the flags of `moorcast metocean`, which are keys here."""
    flags = [f"--{key.replace('_', '-').removesuffix('s')}" for key in _READING]
    named = [f"{flag} is method.{key}" for flag, key in zip(flags, _READING, strict=True) if flag in text]
    return f"{text} In a study, {' and '.join(named)}." if named else text


@lru_cache(maxsize=2)
def _parsed(table: bytes, share: float) -> RecordedSeas:
    return RecordedSeas(pd.read_csv(io.BytesIO(table), parse_dates=["time"]), share)
