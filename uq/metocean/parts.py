"""What every part of a climate shares: strict validation, with errors that name the key and the cure."""

import difflib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from uq.reading import InputError

Floats = NDArray[np.float64]
Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Bearing = Annotated[Number, Field(ge=-360, le=360)]

GRAVITY = 9.80665
HOURS_A_YEAR = 8766.0
SEA_STATE_HOURS = 3.0
HEIGHTS_CHECKED = np.linspace(0.0, 40.0, 161)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        known = list(cls.model_fields)
        for key in given if isinstance(given, Mapping) else ():
            if key not in known:
                raise ValueError(f"unknown key {key!r}. {suggestion(str(key), known)}")
        return given


PartT = TypeVar("PartT", bound=Part)


def suggestion(word: str, known: list[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, n=1)
    return f"Did you mean {close[0]!r}?" if close else f"Use one of: {', '.join(known)}."


def validated(kind: type[PartT], document: Mapping[str, Any], source: str) -> PartT:
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        problems = [_describe(problem, document) for problem in error.errors()]
        raise InputError("\n".join(f"{source}: {problem}" for problem in problems)) from None


def _describe(problem: Mapping[str, Any], document: Any) -> str:
    keys = []
    for position, step in enumerate(problem["loc"], start=1):
        if isinstance(step, int):
            keys.append(str(step + 1))
        elif isinstance(document, Mapping) and step in document:
            keys.append(step)
            document = document[step]
        elif problem["type"] == "missing" and position == len(problem["loc"]):
            keys.append(step)
    context = problem.get("ctx", {})
    message = str(problem["msg"]).removeprefix("Value error, ")
    if problem["type"] == "missing":
        message = "this is required."
    elif problem["type"] == "union_tag_not_found":
        message = f"the key {context['discriminator']} is required."
    elif problem["type"] == "union_tag_invalid":
        tags = context["expected_tags"].replace("'", "").split(", ")
        message = f"unknown {context['discriminator']} {context['tag']!r}. {suggestion(context['tag'], tags)}"
    elif problem["type"] != "value_error":
        message = f"{message}, not {str(problem['input'])[:40]!r}."
    return f"{'.'.join(keys)}: {message}" if keys else message


def require_positive(values: Floats, what: str) -> None:
    """For a curve evaluated at HEIGHTS_CHECKED."""
    bad = ~(np.isfinite(values) & (values > 0))
    if bad.any():
        raise ValueError(f"{what} must stay positive, but does not at Hs = {HEIGHTS_CHECKED[bad][0]:g} m.")


def log_complement(log_p: Floats) -> Floats:
    """ln(1 - p) from ln p, accurate for p near 0 and near 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(log_p > -0.693, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))
