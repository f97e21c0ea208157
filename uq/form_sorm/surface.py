"""Box-Behnken designs, and the quadratic fitted to runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError
from uq.sampling.weighted import Floats
from uq.variables.calling import VariablesLike, as_variables, finite_values

MAX_VARIABLES = 20
MAX_RUNS = 20_000


@dataclass(frozen=True, eq=False)
class Surface:
    """A full quadratic; call it with rows of physical values. It was fitted from `lower` to `upper`.

    `residual` is the standard error of the fit and `left_out` the root mean square error at runs left out in
    turn, both in the response's units. With no more runs than terms they are NaN.

    A `local` surface goes on along its tangents outside the box. That suits runs far from the medians, where
    a parabola carried back to them would turn and show failures that are not there.
    """

    names: tuple[str, ...]
    lower: Floats
    upper: Floats
    coded: Floats
    covariance: Floats
    freedoms: int
    residual: float
    left_out: float
    r_squared: float
    local: bool = False

    def __call__(self, x: ArrayLike) -> Floats:
        terms = self._terms(x)
        if self.local:
            beyond = terms[:, : len(self.names) + 1] - np.clip(terms[:, : len(self.names) + 1], -1, 1)
            i, j = np.transpose(_pairs(len(self.names)))
            terms = terms - beyond[:, i] * beyond[:, j]
        return terms @ self.coded

    def error(self, x: ArrayLike) -> Floats:
        """The standard error of the surface, which grows quickly outside the box."""
        terms = self._terms(x)
        return np.asarray(np.sqrt(np.einsum("ij,jk,ik->i", terms, self.covariance, terms)))

    @property
    def coefficients(self) -> dict[str, tuple[float, float]]:
        """Each term's coefficient in physical units, with its standard error: "1", "a", "a*b", "a*a"."""
        names, pairs = ("1", *self.names), _pairs(len(self.names))
        half = (self.upper - self.lower) / 2
        # Rows give 1 and each coded variable in terms of 1 and the physical ones.
        linear = np.diag(np.r_[1.0, 1 / half])
        linear[1:, 0] = -(self.lower + half) / half
        i, j = np.transpose(pairs)
        change = linear[i][:, i] * linear[j][:, j] + (i != j) * linear[i][:, j] * linear[j][:, i]
        values, errors = self.coded @ change, np.sqrt(np.diag(change.T @ self.covariance @ change))
        labels = [f"{names[a]}*{names[b]}" if a else names[b] for a, b in pairs]
        return dict(zip(labels, zip(values.tolist(), errors.tolist(), strict=True), strict=True))

    def _terms(self, x: ArrayLike) -> Floats:
        return _quadratic_terms(_rows(x, len(self.names)), self.lower, self.upper)


def outside_box(names: Sequence[str], point: Mapping[str, float], lower: Floats, upper: Floats) -> list[str]:
    """A phrase for each variable that `point` takes beyond the runs."""
    return [
        f"{name} = {point[name]:.4g} (runs from {low:.4g} to {high:.4g})"
        for name, low, high in zip(names, lower, upper, strict=True)
        if abs(point[name] - (low + high) / 2) > (high - low) * (0.5 + 1e-6)
    ]


def box_behnken(
    variables: VariablesLike, *, centre: Mapping[str, float] | None = None, spread: float = 1.0
) -> Floats:
    """Physical points: each pair of variables at its four corners, then the centre; 13 for three variables.

    Levels lie `spread` standard normals either side of `centre`, by default the medians. One or two variables
    get every combination of their three levels.
    """
    joint, centre = as_variables(variables), centre or {}
    _check_count(joint.dim)
    if not 0 < spread <= 5:
        raise InputError(f"`spread` must be above 0 and at most 5 standard normals, not {spread}.")
    for name in centre.keys() - joint.names:
        raise InputError(f"`centre` names {name!r}, but the variables are {', '.join(joint.names)}.")
    columns = []
    for name, marginal, levels in zip(joint.names, joint.marginals, _levels(joint.dim).T, strict=True):
        middle = float(marginal.to_normal(centre[name])) if name in centre else 0.0
        if not abs(middle) < 20:
            raise InputError(
                f"`centre` puts {name} at {centre[name]:g}, which its distribution never reaches."
            )
        columns.append(marginal.from_normal(middle + spread * levels))
    return np.stack(columns, axis=1)


def fit_surface(
    points: ArrayLike, values: ArrayLike, names: Sequence[str], *, local: bool = False
) -> Surface:
    """Least squares on any runs, made here or elsewhere: a row of `points` for each of `values`."""
    _check_count(len(names))
    x, count = _rows(points, len(names)), len(_pairs(len(names)))
    if not count <= len(x) <= MAX_RUNS or not np.isfinite(x).all():
        raise InputError(
            f"A quadratic in {len(names)} variables takes from {count} to {MAX_RUNS:,} runs, with a number "
            f"for every variable; {len(x):,} were given."
        )
    y, lower, upper = finite_values(values, x, names), x.min(axis=0), x.max(axis=0)
    for name, column in zip(names, x.T, strict=True):
        if len(np.unique(column)) < 3:
            raise InputError(f"A quadratic needs runs at three or more values of {name}.")
    terms = _quadratic_terms(x, lower, upper)
    if np.linalg.cond(terms) > 1e6:
        raise InputError("These runs do not determine a quadratic. Vary each pair of variables together too.")
    inverse, freedoms = np.linalg.pinv(terms), len(x) - count
    coded = inverse @ y
    residuals, spare = y - terms @ coded, 1 - np.einsum("ij,ji->i", terms, inverse)
    variance = residuals @ residuals / freedoms if freedoms else math.nan
    # A run that alone fixes a term, as a lone centre point does, cannot be left out.
    missed = residuals[spare > 1e-9] / spare[spare > 1e-9]
    return Surface(
        tuple(names),
        lower,
        upper,
        coded,
        variance * inverse @ inverse.T,
        freedoms,
        math.sqrt(variance),
        math.sqrt(np.mean(missed**2)) if freedoms else math.nan,
        float(1 - np.mean(residuals**2) / y.var()) if y.var() else math.nan,
        local,
    )


def _check_count(dim: int) -> None:
    if not 1 <= dim <= MAX_VARIABLES:
        raise InputError(f"A response surface takes from 1 to {MAX_VARIABLES} variables, not {dim}.")


def _rows(x: ArrayLike, dim: int) -> Floats:
    points = np.atleast_2d(np.asarray(x, dtype=float))
    if points.ndim != 2 or points.shape[1] != dim:
        raise InputError(f"Expected rows of {dim} values, not shape {points.shape}.")
    return points


def _levels(dim: int) -> Floats:
    if dim < 3:
        return np.array(sorted(product((-1.0, 0.0, 1.0), repeat=dim), key=lambda row: not any(row)))
    axes = np.eye(dim)
    edges = [a * i + b * j for i, j in combinations(axes, 2) for a, b in product((-1, 1), repeat=2)]
    return np.array([*edges, np.zeros(dim)])


def _pairs(dim: int) -> list[tuple[int, int]]:
    """Each term as two factors, 0 being the constant: 1, the variables, their products, their squares."""
    return sorted(
        combinations_with_replacement(range(dim + 1), 2), key=lambda p: (p[0] > 0, p[0] == p[1] > 0)
    )


def _quadratic_terms(x: Floats, lower: Floats, upper: Floats) -> Floats:
    factors = np.column_stack([np.ones(len(x)), (2 * x - lower - upper) / (upper - lower)])
    i, j = np.transpose(_pairs(x.shape[1]))
    return np.asarray(factors[:, i] * factors[:, j])
