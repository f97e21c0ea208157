"""Products of one-variable polynomials, truncated by a q-norm."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from uq.chaos.polynomials import hermite, polynomials_for
from uq.reading import InputError
from uq.sampling.response import whole_number
from uq.sampling.weighted import Floats
from uq.variables import Variables
from uq.variables.distributions import ROUNDING_REACH

MAX_DEGREE = 20
MAX_TERMS = 2000


class Basis:
    """`powers` has a row for each term, the constant first, with (sum of powers^q)^(1/q) up to the degree.

    Correlated variables are expanded in Hermite polynomials of the independent normals behind them.
    """

    def __init__(self, variables: Variables, degree: int, q_norm: float) -> None:
        self.variables, self.degree = variables, whole_number("degree", degree, 1, MAX_DEGREE)
        if not 0 < q_norm <= 1:
            raise InputError(f"`q_norm` must be above 0 and at most 1, not {q_norm}.")
        terms = list(islice(_terms(variables.dim, self.degree, q_norm), MAX_TERMS + 1))
        if len(terms) > MAX_TERMS:
            raise InputError(
                f"Degree {degree} in {variables.dim} variables gives more than {MAX_TERMS:,} terms. "
                "Lower the degree or the q_norm, or fix the variables that matter least."
            )
        self.powers = np.zeros((len(terms), variables.dim), dtype=np.int64)
        for row, term in enumerate(sorted(terms, key=lambda term: sum(term.values()))):
            self.powers[row, list(term)] = list(term.values())
        self.polynomials = tuple(
            polynomials_for(marginal, self.degree) if variables.independent else hermite(self.degree)
            for marginal in variables.marginals
        )

    def __len__(self) -> int:
        return len(self.powers)

    def matrix(self, x: Floats) -> Floats:
        """Every term at physical points: (point, term)."""
        terms = np.ones((len(self), len(x)))
        for powers, own, s in zip(self.powers.T, self.polynomials, self._arguments(x), strict=True):
            terms[powers > 0] *= own.values(s)[powers[powers > 0]]
        return terms.T

    def gauss_grid(self) -> tuple[Floats, Floats]:
        """The physical points and the weights of the tensor rule."""
        nodes, weights = zip(*(own.gauss_rule() for own in self.polynomials), strict=True)
        s = np.stack([axis.ravel() for axis in np.meshgrid(*nodes, indexing="ij")], axis=1)
        variables, of_normal = self.variables, [own.of_normal for own in self.polynomials]
        x = variables.from_normal(np.where(of_normal, s, 0.0))
        x = np.where(of_normal, x, variables.means + variables.deviations * s)
        return x, np.prod(np.meshgrid(*weights, indexing="ij"), axis=0).ravel()

    def _arguments(self, x: Floats) -> Floats:
        s = np.column_stack(
            [
                marginal.to_normal(column) if own.of_normal else (column - marginal.mean) / marginal.deviation
                for column, marginal, own in zip(x.T, self.variables.marginals, self.polynomials, strict=True)
            ]
        )
        # Far enough out, a bounded variable rounds to its bound, whose normal is infinite.
        s = np.where(np.isinf(s), np.copysign(ROUNDING_REACH, s), s)
        return self.variables.decorrelated(s).T


def _terms(dim: int, degree: int, q: float) -> Iterator[dict[int, int]]:
    """Each term as the powers of the variables that it holds."""

    def extend(term: dict[int, int], first: int, room: float) -> Iterator[dict[int, int]]:
        yield term
        for power in range(1, degree + 1):
            if power**q <= room:
                for variable in range(first, dim):
                    yield from extend(term | {variable: power}, variable + 1, room - power**q)

    return extend({}, 0, degree**q * (1 + 1e-12))
