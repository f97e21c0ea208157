"""Models that give the wind first and Hs given the wind, turned round so that Hs comes first.

The distribution of Hs, and that of the wind given Hs, follow by integrating over the wind speed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, InstanceOf, ValidationError, model_validator
from scipy import special
from scipy.interpolate import CubicHermiteSpline

from uq.metocean import weibull
from uq.metocean.directions import AnyDirection
from uq.metocean.heights import HeightModel
from uq.metocean.parts import Floats, NonNegative, Part, Positive

Curve = tuple[Positive, NonNegative, Annotated[Positive, Field(le=5)]]

_LOG_HEIGHTS = np.log(np.r_[np.geomspace(1e-4, 0.5, 60, endpoint=False), np.geomspace(0.5, 60, 340)])
_NORMALS = np.linspace(-8.0, 8.0, 321)
_WIND_CELLS = 1500
_RAREST_WIND = 120.0  # -ln of its probability


class Joint(NamedTuple):
    """The wind's Weibull scale and shape, and those of Hs as [a, b, c] for a + b U^c."""

    wind_scale: float
    wind_shape: float
    scale: tuple[float, float, float]
    shape: tuple[float, float, float]

    def of_heights(self, speed: Floats) -> tuple[Floats, Floats]:
        (a, b, c), (d, e, f) = self.scale, self.shape
        return a + b * speed**c, d + e * speed**f

    def log_density(self, hs: Floats, speed: Floats) -> Floats:
        waves = weibull.log_density(hs, *self.of_heights(speed))
        return np.asarray(waves + weibull.log_density(speed, self.wind_scale, self.wind_shape))


@dataclass(frozen=True, eq=False)
class _Integrals:
    """`paper` is ln(-ln exceedance) against ln Hs. `log_speeds` is by `_LOG_HEIGHTS` and `_NORMALS`."""

    paper: CubicHermiteSpline
    log_speeds: Floats

    def on_paper(self, log_hs: Floats) -> tuple[Floats, Floats]:
        """The value and the slope. Beyond the table they continue as a Weibull distribution."""
        inside = np.clip(log_hs, _LOG_HEIGHTS[0], _LOG_HEIGHTS[-1])
        slope = self.paper(inside, 1)
        return self.paper(inside) + slope * (log_hs - inside), slope

    def log_height_density(self, hs: Floats) -> Floats:
        log_depth, slope = self.on_paper(np.log(hs))
        return np.asarray(np.log(slope / hs) + log_depth - np.exp(log_depth))


@lru_cache(maxsize=8)
def _integrate(joint: Joint) -> _Integrals:
    # Even steps in t are geometric in light winds, which make the lowest seas, and even in strong ones.
    unit = joint.wind_scale / 5
    edges, step = np.linspace(-18, 5 * _RAREST_WIND ** (1 / joint.wind_shape), _WIND_CELLS + 1, retstep=True)
    middles = edges[:-1] + step / 2
    speed = unit * np.logaddexp(0, middles)
    log_weight = weibull.log_density(speed, joint.wind_scale, joint.wind_shape) + special.log_expit(middles)
    log_weight -= special.logsumexp(log_weight)

    scale, shape = joint.of_heights(speed)
    log_depth = np.minimum(shape * (_LOG_HEIGHTS[:, None] - np.log(scale)), 200.0)
    depth = np.exp(log_depth)
    log_cells = log_weight + np.log(shape) + log_depth - depth  # the density per unit of ln Hs
    below = -np.expm1(-depth) @ np.exp(log_weight)
    above = np.where(
        below < 0.5, np.log1p(-below.clip(0, 0.5)), special.logsumexp(log_weight - depth, axis=1)
    )
    slopes = np.exp(special.logsumexp(log_cells, axis=1) - above) / -above
    log_edges = np.log(unit * np.logaddexp(0, edges[1:-1]))
    quantiles = [_quantiles(cells, log_edges) for cells in special.softmax(log_cells, axis=1)]
    return _Integrals(CubicHermiteSpline(_LOG_HEIGHTS, np.log(-above), slopes), np.array(quantiles))


def _quantiles(cells: Floats, edges: Floats) -> Floats:
    """The values at `_NORMALS`, from the probabilities of cells and the edges between them."""
    below, above = np.cumsum(cells)[:-1], np.cumsum(cells[::-1])[::-1][1:]
    normals = np.where(below < above, special.ndtri(below), -special.ndtri(above)).clip(-40, 40)
    # The tilt keeps the values rising where the cells do not reach far enough.
    return np.asarray(np.interp(_NORMALS, normals, edges) + 1e-9 * _NORMALS)


class WeibullGivenWind(HeightModel):
    """Hs is Weibull in a wind U, and its `shape` and `scale` are each a + b U^c."""

    family: Literal["weibull-given-wind"] = "weibull-given-wind"
    shape: Curve
    scale: Curve
    joint: InstanceOf[Joint] | None = Field(None, exclude=True, repr=False)

    @model_validator(mode="after")
    def _gives_possible_seas(self) -> Self:
        if not 0.5 < (level := float(self.return_level(1))) < 30:
            raise ValueError(
                f"with this wind, the 1-year Hs is {level:.3g} m. Check that scale and shape are not swapped."
            )
        return self

    def _integrals(self) -> _Integrals:
        if self.joint is None:
            raise ValueError("this family needs a valid [wind] whose shape and scale are single numbers.")
        return _integrate(self.joint)

    def _log_exceedance(self, h: Floats) -> Floats:
        return -np.exp(self._integrals().on_paper(np.log(h))[0])

    def _log_density(self, h: Floats) -> Floats:
        return self._integrals().log_height_density(h)

    def _height(self, log_exceedance: Floats) -> Floats:
        integrals, wanted = self._integrals(), np.log(np.clip(-log_exceedance, 1e-300, 1e300))
        log_hs = np.interp(wanted, integrals.paper(_LOG_HEIGHTS), _LOG_HEIGHTS)
        for _ in range(3):
            value, slope = integrals.on_paper(log_hs)
            log_hs = log_hs + (wanted - value) / slope
        return np.asarray(np.exp(log_hs))


@dataclass(frozen=True, eq=False)
class WindGivenHeight:
    """The wind speed in each of many sea states."""

    joint: Joint
    hs: Floats

    def from_normal(self, u: Floats) -> Floats:
        position = (u - _NORMALS[0]) / (_NORMALS[1] - _NORMALS[0])
        cell = np.clip(position, 0, len(_NORMALS) - 2).astype(np.intp)
        low, high = self._at(cell), self._at(cell + 1)
        return np.asarray(np.exp(low + (position - cell) * (high - low)))

    def to_normal(self, speed: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            log_speed, cell = np.log(speed), np.zeros(len(speed), dtype=np.intp)
        for power in reversed(range(len(_NORMALS).bit_length())):
            further = np.minimum(cell + 2**power, len(_NORMALS) - 2)
            cell = np.where(self._at(further) <= log_speed, further, cell)
        low, high = self._at(cell), self._at(cell + 1)
        return np.asarray(_NORMALS[cell] + (log_speed - low) / (high - low) * (_NORMALS[1] - _NORMALS[0]))

    def log_density(self, speed: Floats) -> Floats:
        return self.joint.log_density(self.hs, speed) - _integrate(self.joint).log_height_density(self.hs)

    def _at(self, column: NDArray[np.intp]) -> Floats:
        table = _integrate(self.joint).log_speeds
        position = np.nan_to_num(np.interp(np.log(self.hs), _LOG_HEIGHTS, np.arange(len(table))))
        row = np.minimum(position.astype(np.intp), len(table) - 2)
        return np.asarray(
            table[row, column] + (position - row) * (table[row + 1, column] - table[row, column])
        )


class WindFirst(Part):
    """The 1-hour mean wind at 10 m (m/s) is Weibull, whatever the waves. Hs is given the wind."""

    shape: Annotated[Positive, Field(ge=1, le=5)]
    scale: Annotated[Positive, Field(ge=2, le=20)]
    direction: AnyDirection | None = None
    joint: InstanceOf[Joint] | None = Field(None, exclude=True, repr=False)

    def given(self, x: Mapping[str, Floats]) -> WindGivenHeight:
        assert self.joint is not None
        return WindGivenHeight(self.joint, x["hs"])


class _HeightCurves(Part):
    scale: Curve
    shape: Curve


def linked(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """A climate's tables, with [hs] and [wind] each given the other's numbers if the wind comes first."""
    hs, wind = document.get("hs"), document.get("wind")
    if not (
        isinstance(hs, Mapping) and isinstance(wind, Mapping) and hs.get("family") == "weibull-given-wind"
    ):
        return document
    try:
        speeds, curves = (
            WindFirst(**wind),
            _HeightCurves.model_validate({key: hs.get(key) for key in ("scale", "shape")}),
        )
    except ValidationError:
        return document  # The climate's own checks name the faults.
    joint = {"joint": Joint(speeds.scale, speeds.shape, curves.scale, curves.shape)}
    return {**document, "hs": {**hs, **joint}, "wind": {**wind, **joint}}
