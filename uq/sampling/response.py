"""Calling a response function, and the checks on arguments that the estimators share."""

import math
import numbers
from collections.abc import Callable, Sized
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.weighted import Floats

Response = Callable[[Floats], ArrayLike]
Given = TypeVar("Given", bound=Sized)

MOST_SAMPLES = 100_000_000
_BYTES_PER_CALL = 256_000_000
_MOST_ROWS = 50_000


def rows_per_call(dim: int) -> int:
    """As many independent points as are worth holding in memory at once."""
    return max(1, min(_BYTES_PER_CALL // (8 * dim), _MOST_ROWS))


def generator(seed: int) -> np.random.Generator:
    # Drawing normals is most of an estimator's own time, and this is NumPy's quickest bit generator.
    return np.random.Generator(np.random.SFC64(whole_number("seed", seed, 0, math.inf)))


def evaluate_columns(response: Callable[[Given], ArrayLike], u: Given, first: int) -> Floats:
    """The response as a table with a row for each point. `first` is the number of the first one."""
    values = np.array(response(u), dtype=np.float64)
    if values.ndim not in (1, 2) or len(values) != len(u) or values.size == 0:
        raise InputError(
            f"The response must return one value for each row of u: got shape {values.shape} "
            f"for {len(u)} rows."
        )
    values = values.reshape(len(u), -1)
    missing = np.flatnonzero(np.isnan(values).any(axis=1))
    if len(missing):
        raise InputError(
            f"The response is NaN at sample {first + missing[0]} ({len(missing)} of {len(u)} in this call). "
            "Return +inf for a failed evaluation, which then counts as an exceedance."
        )
    return values


def evaluate(response: Callable[[Given], ArrayLike], u: Given, first: int) -> Floats:
    values = evaluate_columns(response, u, first)
    if values.shape[1] != 1:
        raise InputError(f"The response must return one value for each row of u, not {values.shape[1]}.")
    return values[:, 0]


def whole_number(name: str, value: float, least: int, most: float = MOST_SAMPLES) -> int:
    if not (isinstance(value, numbers.Real) and least <= value <= most and value % 1 == 0):
        limits = f"from {least} to {most:,}" if math.isfinite(most) else f"of at least {least}"
        raise InputError(f"`{name}` must be a whole number {limits}, not {value!r}.")
    return int(value)


def check_target(threshold: float | None, probability: float | None, target_cov: float | None = None) -> None:
    if threshold is not None and not math.isfinite(threshold):
        raise InputError(f"`threshold` must be a finite number, not {threshold}.")
    if probability is not None and not 0 < probability < 1:
        raise InputError(f"`probability` must be between 0 and 1, not {probability}.")
    if target_cov is not None and not 0 < target_cov < 1:
        raise InputError(f"`target_cov` must be between 0 and 1 (0.1 is 10 %), not {target_cov}.")
    if target_cov is not None and threshold is None and probability is None:
        raise InputError("`target_cov` needs a `threshold` or a `probability` at which to measure it.")
