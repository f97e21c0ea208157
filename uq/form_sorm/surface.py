"""Box-Behnken designs, and the quadratic fitted to runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product

import numpy as np
from numpy.typing import ArrayLike

from uq.reading import InputError, suggest
from uq.sampling.weighted import Floats
from uq.variables.calling import VariablesLike, as_rows, as_variables, finite_values

MAX_VARIABLES = 20
MAX_RUNS = 20_000


@dataclass(frozen=True, eq=False)
class Surface:
    """A full quadratic response surface. Call it with rows of physical values to evaluate it.

    Args:
        names: The names of the variables.
        lower: The smallest value of each variable among the runs.
        upper: The largest value of each variable among the runs.
        coded: The coefficients, for variables scaled to run from -1 at `lower` to 1 at `upper`.
        covariance: The covariance matrix of `coded`.
        freedoms: The degrees of freedom of the residuals: the number of runs less the number of terms.
        residual: The standard error of the fit, in the unit of the response; NaN without degrees of
            freedom.
        left_out: The root mean square leave-one-out error, in the same unit; NaN without degrees of
            freedom.
        r_squared: The coefficient of determination.
        local: Whether the surface continues along its tangents outside the range of the runs. That suits
            runs far from the medians, where a parabola extrapolated back to them would turn and show
            failures that do not exist.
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
        """The standard error of the surface, which grows quickly outside the range of the runs.

        Args:
            x: Rows of physical values.

        Returns:
            One standard error for each row, in the unit of the response.
        """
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
        return _quadratic_terms(as_rows(x, len(self.names)), self.lower, self.upper)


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
    """Make a Box-Behnken design: each pair of variables at its four corners, then the centre.

    One or two variables get every combination of their three levels.

    Args:
        variables: A `Variables`, a mapping from names to independent distributions, or a number of
            standard normal variables.
        centre: The physical value at the centre, by name. A variable that is left out is centred on its
            median.
        spread: The distance of the outer levels from the centre in standard normal space, at most 5.

    Returns:
        A row of physical values for each run.

    Raises:
        InputError: If there are more than 20 variables, or `centre` or `spread` is out of range.

    References:
        Eghbali, Daghigh, Daghigh and Azarsina (2018), "Mooring Line Reliability Analysis of Single Point
        Mooring (SPM) System under Extreme Wave and Current Conditions".

    Examples:
        >>> import moorcast
        >>> moorcast.uq.box_behnken(3).shape
        (13, 3)
    """
    joint, centre = as_variables(variables), centre or {}
    _check_count(joint.dim)
    if not 0 < spread <= 5:
        raise InputError(f"`spread` must be above 0 and at most 5 standard deviations, not {spread}.")
    for name in centre.keys() - joint.names:
        raise InputError(f"`centre` names {name!r}, which is not a variable. {suggest(name, joint.names)}")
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
    """Fit a full quadratic by least squares to any runs, made here or by another program.

    The surface is `y = a + sum of b_i x_i + sum over i <= j of c_ij x_i x_j`.

    Args:
        points: A row of physical values for each run.
        values: The response of each run.
        names: The name of each column of `points`.
        local: Whether to continue along the tangents outside the range of the runs, rather than along the
            parabola.

    Returns:
        The surface, with its coefficients and errors.

    Raises:
        InputError: If a value is not finite, or the runs do not determine a quadratic.

    Examples:
        >>> import moorcast
        >>> surface = moorcast.uq.fit_surface([[0], [1], [2], [3]], [1, 3, 9, 19], ["hs"])
        >>> round(surface.coefficients["hs*hs"][0], 6)  # the values are 1 + 2 hs^2
        2.0
    """
    _check_count(len(names))
    x, count = as_rows(points, len(names)), len(_pairs(len(names)))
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
    inverse, dof = np.linalg.pinv(terms), len(x) - count
    coded = inverse @ y
    residuals, spare = y - terms @ coded, 1 - np.einsum("ij,ji->i", terms, inverse)
    variance = residuals @ residuals / dof if dof else math.nan
    # A run that alone fixes a term, as a lone centre point does, cannot be left out.
    missed = residuals[spare > 1e-9] / spare[spare > 1e-9]
    return Surface(
        tuple(names),
        lower,
        upper,
        coded,
        variance * inverse @ inverse.T,
        dof,
        math.sqrt(variance),
        math.sqrt(np.mean(missed**2)) if dof else math.nan,
        float(1 - np.mean(residuals**2) / y.var()) if y.var() else math.nan,
        local,
    )


def _check_count(dim: int) -> None:
    if not 1 <= dim <= MAX_VARIABLES:
        raise InputError(f"A response surface takes from 1 to {MAX_VARIABLES} variables, not {dim}.")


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
