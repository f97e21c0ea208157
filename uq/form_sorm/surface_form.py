"""FORM on a response surface, which may be centred again on its own design point."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from uq.form_sorm.analysis import analyse
from uq.form_sorm.result import FormResult
from uq.form_sorm.surface import Surface, box_behnken, fit_surface, outside_box
from uq.sampling.response import Response, whole_number
from uq.sampling.result import announce
from uq.sampling.weighted import Floats
from uq.variables.calling import VariablesLike, as_variables

MAX_RECENTRE = 20


@dataclass(frozen=True)
class SurfaceResult:
    """The result of `response_surface`.

    Args:
        surface: The last quadratic that was fitted.
        form: The result of FORM on that surface less the threshold.
        betas: The reliability index from each design in turn.
        calls: The number of points at which the function itself was evaluated.
    """

    surface: Surface
    form: FormResult
    betas: tuple[float, ...]
    calls: int

    @property
    def outside(self) -> list[str]:
        """A phrase for each variable in which the design point lies outside the range of the runs."""
        return outside_box(self.surface.names, self.form.design_point, self.surface.lower, self.surface.upper)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings of FORM, and one more if the design point is an extrapolation."""
        if not self.outside:
            return self.form.warnings
        return (
            *self.form.warnings,
            f"The design point lies outside the fitted box, at {'; '.join(self.outside)}, so the answer is "
            "an extrapolation. Raise `recentre` to centre the design there again.",
        )


def response_surface(
    function: Response,
    variables: VariablesLike,
    *,
    threshold: float | Response,
    centre: Mapping[str, float] | None = None,
    spread: float = 1.0,
    recentre: int = 0,
    samples: int = 20_000,
    seed: int = 0,
) -> SurfaceResult:
    """Estimate `P(function(x) > threshold)` by FORM on a quadratic fitted to a Box-Behnken design.

    Args:
        function: A function that takes an array of shape (n, variables) of physical values and returns n
            values.
        variables: A `Variables`, a mapping from names to independent distributions, or a number of
            standard normal variables.
        threshold: The value above which the function means failure, in its unit. It may be a cheap
            function of the same rows, such as a strength, which is evaluated and not fitted.
        centre: The physical values at the centre of the first design, by name. The default is the medians.
        spread: The distance of the outer levels from the centre in standard normal space, at most 5.
        recentre: How many times, at most 20, the design may move to a design point that lies outside the
            range of its runs.
        samples: The number of importance samples that check FORM. They evaluate the surface, not
            `function`.
        seed: The seed of the random numbers. The same seed gives the same points.

    Returns:
        The last surface, and the result of FORM on it.

    Raises:
        InputError: If an argument is out of range, or a value of the function is not finite.

    References:
        Eghbali, Daghigh, Daghigh and Azarsina (2018), "Mooring Line Reliability Analysis of Single Point
        Mooring (SPM) System under Extreme Wave and Current Conditions".

    Examples:
        >>> import moorcast
        >>> result = moorcast.uq.response_surface(lambda x: x.sum(axis=1), 3, threshold=6.0, recentre=1)
        >>> round(result.form.beta, 3), result.calls  # exactly 6 / sqrt(3), from two designs of 13 runs
        (3.464, 26)
    """
    joint, calls = as_variables(variables), 0
    betas: tuple[float, ...] = ()
    for _ in range(whole_number("recentre", recentre, 0, MAX_RECENTRE) + 1):
        points = box_behnken(joint, centre=centre, spread=spread)
        surface = fit_surface(points, function(points.copy()), joint.names, local=centre is not None)
        found = analyse(_excess(surface, threshold), joint, 0.0, samples, seed)
        betas, calls, centre = (*betas, found.beta), calls + len(points), found.design_point
        result = SurfaceResult(surface, found, betas, calls)
        if not result.outside:
            break
    announce(result.warnings)
    return result


def _excess(surface: Surface, threshold: float | Response) -> Response:
    def excess(x: Floats) -> Floats:
        return np.asarray(surface(x) - np.ravel(threshold(x) if callable(threshold) else threshold))

    return excess
