"""The elastic catenary in closed form, for one uniform line that leaves a level, smooth seabed."""

import math
from dataclasses import dataclass

from solvers.checks import require_positive
from uq.reading import InputError


@dataclass(frozen=True)
class Catenary:
    """The suspended part of an elastic catenary.

    Args:
        horizontal: Horizontal force at the top (N).
        vertical: Vertical force at the top (N).
        suspended_length: Unstretched length of line that is off the seabed (m).
        span: Horizontal distance from the touchdown point to the top (m).
    """

    horizontal: float
    vertical: float
    suspended_length: float
    span: float


def elastic_catenary(tension: float, weight: float, height: float, stiffness: float) -> Catenary:
    """Solve, in closed form, a uniform elastic line that rises from a level, frictionless seabed.

    The horizontal force is `H = EA sqrt((T / EA + 1)^2 - 2 w h / EA) - EA`. The result holds only if the line
    is longer than `suspended_length`; a shorter line lifts its anchor.

    Args:
        tension: Tension T at the top (N).
        weight: Weight w of the line in water (N/m).
        height: Height h of the top above the seabed (m).
        stiffness: Axial stiffness EA (N).

    Returns:
        The forces at the top (`horizontal` and `vertical`, N), the `suspended_length` (m) and its horizontal
        `span` (m).

    Raises:
        InputError: If the tension is too low to hold the line up to that height.

    Examples:
        A line that hardly stretches has `H = T - w h`:

        >>> from moorcast import solvers
        >>> line = solvers.elastic_catenary(tension=1e6, weight=1000, height=200, stiffness=1e15)
        >>> round(line.horizontal), round(line.suspended_length)
        (800000, 600)
    """
    require_positive("catenary", tension=tension, weight=weight, height=height, stiffness=stiffness)
    # The same formula, arranged so that a stiff line loses no digits.
    surplus = tension * (2 + tension / stiffness) - 2 * weight * height
    if surplus < 0:
        raise InputError(
            f"catenary: {tension:g} N cannot hold {height:g} m of a line that weighs {weight:g} N/m."
        )
    horizontal = surplus / (1 + math.sqrt(1 + surplus / stiffness))
    vertical = math.sqrt(max(tension - horizontal, 0.0) * (tension + horizontal))
    length = vertical / weight
    rigid_span = horizontal / weight * math.asinh(vertical / horizontal) if horizontal else 0.0
    return Catenary(horizontal, vertical, length, rigid_span + horizontal * length / stiffness)
