"""Checking and calling a function of random variables, for the methods that fit it or search it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.response import Response, evaluate, whole_number
from uq.sampling.weighted import Floats
from uq.variables.distributions import Normal
from uq.variables.joint import Variables

VariablesLike = Variables | Mapping[str, Any] | int
"""Variables, independent distributions by name, or a number of standard normals."""


def as_variables(variables: VariablesLike) -> Variables:
    if isinstance(variables, Variables):
        return variables
    if isinstance(variables, Mapping):
        return Variables(variables)
    count = whole_number("variables", variables, 1, 2000)
    return Variables({f"u{number}": Normal(0.0, 1.0) for number in range(1, count + 1)})


def as_rows(x: ArrayLike, dim: int) -> Floats:
    points = np.atleast_2d(np.asarray(x, dtype=float))
    if points.ndim != 2 or points.shape[1] != dim:
        raise InputError(f"Expected rows of {dim} values, not shape {points.shape}.")
    return points


def describe_point(names: Iterable[str], values: Floats) -> str:
    return ", ".join(f"{name} = {value:.4g}" for name, value in zip(names, values, strict=True))


def finite_values(values: ArrayLike, points: Floats, names: Iterable[str]) -> Floats:
    """One finite value for each point. A fit has no way to count a failed run, so it refuses one."""
    found = np.array(values, dtype=np.float64)
    if found.shape not in ((len(points),), (len(points), 1)):
        raise InputError(f"Expected one value for each of {len(points)} points, not shape {found.shape}.")
    found = found.reshape(-1)
    if len(bad := np.flatnonzero(~np.isfinite(found))):
        what = "NaN" if np.isnan(found[bad[0]]) else "infinite"
        raise InputError(
            f"The response is {what} at {describe_point(names, points[bad[0]])} ({len(bad)} of {len(found)} "
            "points are not finite). A fit cannot leave out a failed run: fix it, or use a sampling method."
        )
    return found


class Counted:
    """A function of the variables, seen from standard normal space. NaN is refused; +inf is a failed run."""

    def __init__(self, function: Response, variables: Variables) -> None:
        self._function, self.variables, self.calls = function, variables, 0

    def __call__(self, u: Floats) -> Floats:
        values = evaluate(self._function, self.variables.from_normal(u), self.calls)
        self.calls += len(u)
        return values
