"""The elastic catenary in closed form, for one uniform line that leaves a level, smooth seabed."""

import math
from dataclasses import dataclass

from solvers.checks import require_positive
from uq.reading import InputError


@dataclass(frozen=True)
class Catenary:
    """Forces at the top, the unstretched length that hangs, and its horizontal span from the touchdown."""

    horizontal: float
    vertical: float
    suspended_length: float
    span: float


def elastic_catenary(tension: float, weight: float, height: float, stiffness: float) -> Catenary:
    """The line whose top, `height` above the seabed, has this `tension`. `weight` is in water, in N/m.

    H = EA sqrt((T / EA + 1)^2 - 2 w h / EA) - EA. The line must be longer than `suspended_length`, or its
    anchor is lifted and this does not hold.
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
