"""FORM on a response surface, which may be centred again on its own design point."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from uq.form_sorm.analysis import analyse
from uq.form_sorm.result import FormResult
from uq.form_sorm.surface import Surface, box_behnken, fit_surface, outside_box
from uq.sampling.response import Response, whole_number
from uq.sampling.weighted import Floats
from uq.variables.calling import VariablesLike, announce, as_variables

MAX_RECENTRE = 20


@dataclass(frozen=True)
class SurfaceResult:
    """The last surface and FORM on it. `betas` has the index of every design in turn."""

    surface: Surface
    form: FormResult
    betas: tuple[float, ...]
    calls: int

    @property
    def outside(self) -> list[str]:
        """The variables in which the design point lies beyond the runs."""
        return outside_box(self.surface.names, self.form.design_point, self.surface.lower, self.surface.upper)

    @property
    def warnings(self) -> tuple[str, ...]:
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
    """P(function > threshold) by FORM on a quadratic through a Box-Behnken design.

    `threshold` may be a cheap function of the same rows, such as a strength; it is not fitted. While the
    design point lies outside the box, the design moves there, up to `recentre` times. The sampling check's
    `samples` are of the surface, not of `function`.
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
