"""Whether directions say where things come from or where they go, checked against the wind."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.metocean.records.files import RecordFile
from uq.metocean.records.quantities import OPPOSITES

_FEWEST_ROWS = 5
_SURE_ROWS = 20
_STRONG_WIND = 0.75  # The quantile above which the wind is strong enough to turn the waves.
_CLEAR = 0.3  # The mean cosine of the angle between wind and waves that shows which way they run.
_REVERSED = OPPOSITES | {key: opposite for opposite, key in OPPOSITES.items()}
_VERBS = {"from": "come from", "towards": "go towards"}


@dataclass(frozen=True)
class Senses:
    """`question` is the warning, if any, that the user must answer before a fit."""

    warnings: list[str]
    question: str | None


def check_senses(files: Sequence[RecordFile], winds: pd.DataFrame) -> Senses:
    warnings, questions = [], []
    wind = next((file.directions["wind"] for file in files if "wind" in file.directions), None)
    for (key, name, sense), group in _by_column(files, "waves").items():
        rows = pd.concat([file.surface[["time", "waves_from"]] for file in group])
        agreement, count = _agreement(rows, winds)
        if agreement < -_CLEAR:
            text = (
                f"{group[0].source}: if column {name!r} is where the waves {_VERBS[key.split('_')[1]]}, they "
                "run against strong winds, so one of the two directions has the opposite sense. "
                f"{_cure(key, name)}"
                + (
                    f" If the wind's is the opposite: --column '{_REVERSED[wind[0]]}={wind[1]}'."
                    if wind
                    else ""
                )
            )
            warnings.append(text)
            questions += [text] if sense != "stated" and count >= _SURE_ROWS else []
        elif sense == "assumed" and agreement < _CLEAR:
            warnings.append(_assumed(group[0].source, key, name))
    for (key, name, sense), group in _by_column(files, "current").items():
        if sense == "assumed":
            warnings.append(_assumed(group[0].source, key, name))
    return Senses(warnings, next(iter(questions), None))


def _by_column(files: Sequence[RecordFile], flow: str) -> dict[tuple[str, str, str], list[RecordFile]]:
    groups: dict[tuple[str, str, str], list[RecordFile]] = {}
    for file in files:
        if flow in file.directions:
            groups.setdefault(file.directions[flow], []).append(file)
    return groups


def _agreement(waves: pd.DataFrame, winds: pd.DataFrame) -> tuple[float, int]:
    """The mean cosine of the angle between waves and strong winds, and the number of rows behind it."""
    winds = winds[["time", "wind_speed", "wind_from"]].dropna()
    rows = pd.merge_asof(
        waves.dropna().sort_values("time"),
        winds,
        on="time",
        direction="nearest",
        tolerance=pd.Timedelta(hours=1),
    ).dropna()
    if len(rows) < _FEWEST_ROWS:
        return 0.0, 0
    strong = rows[rows["wind_speed"] >= rows["wind_speed"].quantile(_STRONG_WIND)]
    return float(np.cos(np.radians(strong["waves_from"] - strong["wind_from"])).mean()), len(strong)


def _assumed(source: str, key: str, name: str) -> str:
    flow, sense = key.split("_")
    return (
        f"{source}: column {name!r} does not say whether it is from or towards, and is taken as where the "
        f"{'currents' if flow == 'current' else flow} {_VERBS[sense]}. {_cure(key, name)}"
    )


def _cure(key: str, name: str) -> str:
    return f"Reverse it with --column '{_REVERSED[key]}={name}', or confirm it with --column '{key}={name}'."
