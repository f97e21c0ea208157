"""FORM and SORM, with the safeguards that tell a design point from a place where a search stopped."""

import math

import numpy as np

from uq.form_sorm.check import sampling_check
from uq.form_sorm.result import FormResult, Status
from uq.form_sorm.search import REACH, Margin, Search, curvatures, search
from uq.reading import InputError
from uq.sampling.response import Response, check_target, generator, whole_number
from uq.sampling.result import announce
from uq.sampling.weighted import Floats
from uq.variables import Variables
from uq.variables.calling import Counted, VariablesLike, as_variables

MOST_FOR_SORM = 100
_MOST_CELLS = 50_000_000
_PROBES = 200
_CURVATURE_STEP = 2e-4


def form(
    function: Response,
    variables: VariablesLike,
    *,
    threshold: float,
    samples: int = 0,
    seed: int = 0,
    step: float = 1e-4,
) -> FormResult:
    """Estimate `P(function(x) > threshold)` by the first- and second-order reliability methods.

    The design point is the point of the limit state surface nearest to the origin of standard normal
    space. It is found by the Hasofer-Lind-Rackwitz-Fiessler iteration with a line search. With `beta` its
    distance and `kappa` the principal curvatures there:

        FORM:             pf = Phi(-beta)
        SORM (Breitung):  pf = Phi(-beta) / sqrt(product of (1 + beta kappa))

    Args:
        function: A function that takes an array of shape (n, variables) of physical values and returns n
            values.
        variables: A `Variables`, a mapping from names to independent distributions, or a number of
            standard normal variables.
        threshold: The value above which the function means failure, in the unit of the function.
        samples: The number of importance samples that check the answer: 0 for no check, or at least 100.
            The search starts again from any failure that they find nearer than the design point.
        seed: The seed of the random numbers. The same seed gives the same points.
        step: The step of the finite differences in standard normal space, at most 1.

    Returns:
        The reliability index, design point and probabilities. They are NaN if the search did not converge.

    Raises:
        InputError: If an argument is out of range, or the response is NaN or has the wrong shape.

    Examples:
        >>> import moorcast
        >>> load = moorcast.uq.distribution("normal", 5.0, 0.3)
        >>> strength = moorcast.uq.distribution("normal", 7.0, 0.4)
        >>> variables = {"load": load, "strength": strength}
        >>> result = moorcast.uq.form(lambda x: x[:, 0] - x[:, 1], variables, threshold=0.0)
        >>> round(result.beta, 3)  # exactly (7 - 5) / sqrt(0.3^2 + 0.4^2)
        4.0
        >>> round(result.design_point["load"], 2)
        5.72
    """
    result = analyse(function, as_variables(variables), threshold, samples, seed, step)
    announce(result.warnings)
    return result


def analyse(
    function: Response, variables: Variables, threshold: float, samples: int, seed: int, step: float = 1e-4
) -> FormResult:
    """`form`, with the warnings left in the result."""
    check_target(threshold, None)
    if not 0 < step <= 1:
        raise InputError(f"`step` must be above 0 and at most 1 standard deviation, not {step}.")
    dim, response = variables.dim, Counted(function, variables)
    samples = samples and whole_number("samples", samples, 100, _MOST_CELLS // dim)

    def margin(u: Floats) -> Floats:
        return threshold - response(u)

    found, kappa = _find_design_point(margin, np.zeros(dim), step)
    crossing = None
    if found.reason and (crossing := _probe(margin, dim, seed)) is not None:
        found, kappa = _find_design_point(margin, crossing, step)
    centre = None if found.reason else found.point
    check = sampling_check(margin, centre, dim, samples, seed) if samples else None
    if check and check.nearest is not None and np.linalg.norm(check.nearest) < _distance(found):
        crossing = check.nearest
        other = _find_design_point(margin, crossing, step)
        if _distance(other[0]) < _distance(found):
            found, kappa = other
            check = sampling_check(margin, found.point, dim, samples, seed)

    status: Status = "converged"
    if found.reason:
        safe = crossing is None and margin(np.zeros((1, dim)))[0] >= 0
        status = "no failure domain" if safe else "not converged"
    known = not found.reason
    point = found.point if known else np.full(dim, math.nan)
    return FormResult(
        status,
        found.reason,
        found.beta if known else math.nan,
        dict(zip(variables.names, variables.from_normal(point).tolist(), strict=True)),
        point,
        dict(zip(variables.names, (_importance(found, variables) if known else point).tolist(), strict=True)),
        float(np.linalg.norm(found.gradient)) if known else math.nan,
        kappa,
        check.estimate if check else None,
        response.calls,
    )


def _find_design_point(margin: Margin, start: Floats, step: float) -> tuple[Search, Floats]:
    """Search, and step off a saddle, which a symmetric start can converge to."""
    unknown = np.full(len(start) - 1, math.nan)
    for _ in range(4):
        found = search(margin, start, step)
        if not found.reason and abs(found.beta) > REACH:
            found = Search(
                found.point, found.gradient, f"the nearest failure is beyond a reliability index of {REACH:g}"
            )
        if found.reason or len(start) > MOST_FOR_SORM:
            return found, unknown
        kappa, axes = curvatures(margin, found, max(step, _CURVATURE_STEP))
        if not (found.beta * kappa < -1.001).any():
            return found, kappa
        start = found.point + axes[np.argmin(found.beta * kappa)]
    return Search(found.point, found.gradient, "the search keeps ending on a saddle point"), unknown


def _probe(margin: Margin, dim: int, seed: int) -> Floats | None:
    """The nearest of some points, on rays all round, that lies across the limit surface from the origin."""
    rays = np.concatenate([np.eye(dim), -np.eye(dim), generator(seed).standard_normal((_PROBES, dim))])
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    side = 1.0 if margin(np.zeros((1, dim)))[0] >= 0 else -1.0
    for radius in np.linspace(0, REACH, 6)[1:]:
        values = side * margin(radius * rays)
        if values.min() < 0:
            return np.asarray(radius * rays[values.argmin()])
    return None


def _distance(found: Search) -> float:
    return REACH if found.reason else abs(found.beta)


def _importance(found: Search, variables: Variables) -> Floats:
    """Squared sensitivities to each variable's own normal, so that their order does not matter."""
    squares = np.linalg.solve(variables.factor.T, found.direction) ** 2
    return np.asarray(squares / squares.sum())
