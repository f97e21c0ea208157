"""The ways to fail other than a line breaking, each as a load that is worse the larger it is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from campaign.models.contract import Variable
from campaign.study import Study
from campaign.study.limit_checks import rope_types
from solvers.arrays import Floats

_NEAR = 10.0  # m. A rope this far above the seabed has half the load of one that touches it.
_TIE_BREAK = 1e-6


@dataclass(frozen=True)
class LimitState:
    """`key` is its name in `[limits]`, `variable` the stored result, and `event` what failure means."""

    key: str
    label: str
    units: str
    variable: str
    event: str

    def loads(self, rows: Mapping[Any, Any], ropes: Sequence[bool]) -> Floats:
        """By sample, and by line for an anchor's load."""
        values = np.asarray(rows[self.variable], dtype=float)
        return values.reshape(len(values), -1)

    def load_at(self, limit: float) -> float:
        """The largest load that is no failure."""
        return limit

    def shown(self, load: Floats) -> Floats:
        """A load in `units`."""
        return load


class _Clearance(LimitState):
    def loads(self, rows: Mapping[Any, Any], ropes: Sequence[bool]) -> Floats:
        return np.asarray(_NEAR / (_NEAR + super().loads(rows, ropes)[:, ropes].min(axis=1, keepdims=True)))

    def load_at(self, limit: float) -> float:
        return math.nextafter(_NEAR / (_NEAR + limit), 0)

    def shown(self, load: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.maximum(_NEAR / np.maximum(load, 0.0) - _NEAR, 0.0)


LIMIT_STATES = {
    state.key: state
    for state in (
        LimitState("offset", "Offset", "m", "max_offset", "the offset passes its limit"),
        LimitState("anchor_tension", "Anchor tension", "N", "anchor_tension", "an anchor is overloaded"),
        LimitState("anchor_uplift", "Anchor uplift", "N", "anchor_uplift", "an anchor is lifted"),
        _Clearance("rope_clearance", "Rope clearance", "m", "section_clearance", "a rope comes too low"),
    )
}


def rope_sections(study: Study, section_types: Sequence[str]) -> list[bool]:
    ropes = rope_types(study.settings)
    return [name in ropes for name in section_types]


def steering_variable(key: str) -> Variable:
    if key == "rope_clearance":
        return Variable("1", f"nearness of rope to the seabed, {_NEAR:g} m / ({_NEAR:g} m + clearance)")
    return Variable(LIMIT_STATES[key].units, f"largest {LIMIT_STATES[key].label.lower()}")


def steered(utilisation: Floats, rows: Mapping[Any, Any], study: Study, ropes: Sequence[bool]) -> Floats:
    """The response that steers the sampling: one load, or else the worst of all, each over its limit."""
    for key, limit in study.settings.driving_limits.items():
        load = LIMIT_STATES[key].loads(rows, ropes).max(axis=1)
        pull = np.max(rows["anchor_tension"], axis=1)
        if limit is None:
            # Most seas lift no anchor, and the sampling must still know which of them come nearest to it.
            return np.asarray(load + _TIE_BREAK * pull * (key == "anchor_uplift"))
        allowed = LIMIT_STATES[key].load_at(limit)
        share = load / allowed if allowed else np.where(load > 0, 1 + load / np.maximum(pull, 1.0), 0.0)
        utilisation = np.maximum(utilisation, share)
    return utilisation
