"""Wind speed given wave height, and its correction to 10 m."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from uq.metocean.directions import AnyDirection, VonMises
from uq.metocean.parts import HEIGHTS_CHECKED, Floats, Number, Part, Positive, require_positive

_STRONGEST = 75.0  # m/s: about the 1-hour mean in the strongest tropical cyclones.
_STORM_SHAPE = 6.0  # A CoV of 0.19. No sea far beyond a record comes with a calm.


class Wind(Part):
    """The 1-hour mean at 10 m is Weibull, with shape c1 + c2 Hs^c3 and scale c4 + c5 Hs^c6.

    Above the Hs `storm_hs`, the scale grows as Hs^storm_exponent instead, up to 75 m/s. Above the Hs
    `shape_held_above` the shape stays as it is there; with `storm_exponent`, a shape under 6 grows as the
    scale does until it is 6. Without `direction`, wind follows waves.
    """

    shape: tuple[Number, Number, Positive]
    scale: tuple[Number, Number, Positive]
    shape_held_above: Positive | None = None
    storm_hs: Positive | None = None
    storm_exponent: Annotated[Number, Field(ge=0, le=2)] | None = None
    direction: AnyDirection | None = None

    @model_validator(mode="after")
    def _curves_are_usable(self) -> Self:
        if (self.storm_hs is None) != (self.storm_exponent is None):
            raise ValueError("give both storm_hs and storm_exponent, or neither.")
        with np.errstate(all="ignore"):
            scale, shape = self.scale_and_shape(np.maximum(HEIGHTS_CHECKED, 1e-9))
        require_positive(scale, "scale")
        require_positive(shape, "shape")
        if isinstance(self.direction, VonMises) and self.direction.relative_to == "waves":
            raise ValueError(
                "the wind cannot be relative to the waves. Leave out its direction to make it follow them."
            )
        return self

    def scale_and_shape(self, hs: Floats) -> tuple[Floats, Floats]:
        (c1, c2, c3), (c4, c5, c6) = self.shape, self.scale
        shape = c1 + c2 * np.minimum(hs, self.shape_held_above or np.inf) ** c3
        if self.storm_hs is None or self.storm_exponent is None:
            return c4 + c5 * hs**c6, shape
        growth = np.maximum(hs / self.storm_hs, 1.0) ** self.storm_exponent
        beyond = np.maximum(hs / (self.shape_held_above or np.inf), 1.0) ** self.storm_exponent
        shape = np.maximum(shape, np.minimum(shape * beyond, _STORM_SHAPE))
        return np.minimum((c4 + c5 * np.minimum(hs, self.storm_hs) ** c6) * growth, _STRONGEST), shape


def wind_at_ten_metres(speed: Floats, height: Floats | float) -> Floats:
    """Invert the NPD profile U(z) = U (1 + 0.0573 sqrt(1 + 0.15 U) ln(z / 10)) by Newton's method."""
    slope = 0.0573 * np.log(np.asarray(height) / 10)
    at_ten = speed
    for _ in range(8):
        root = np.sqrt(1 + 0.15 * at_ten)
        at_ten = at_ten - (at_ten * (1 + slope * root) - speed) / (1 + slope * (root + 0.075 * at_ten / root))
    return at_ten
