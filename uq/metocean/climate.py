"""The joint model of a site, and the Rosenblatt transform between it and standard normals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from uq.metocean import reweighting, weibull
from uq.metocean.circle import von_mises
from uq.metocean.current import Current, CurrentSpeed, ProfileTable
from uq.metocean.directions import Angle, Uniform, WaveDirection
from uq.metocean.heights import AnyHeightModel
from uq.metocean.parts import Floats, Part, validated
from uq.metocean.periods import Period, tz_over_tp
from uq.metocean.states import Columns, SeaStates
from uq.metocean.wind import Wind
from uq.metocean.writing import to_toml, write_atomically
from uq.reading import InputError, parse_toml, read_bytes

FORMAT = 1


class _Distribution(Protocol):
    def from_normal(self, u: Floats, /) -> Floats: ...
    def to_normal(self, x: Floats, /) -> Floats: ...
    def log_density(self, x: Floats, /) -> Floats: ...


@dataclass(frozen=True)
class _Given:
    """A conditional distribution with its conditions filled in."""

    from_normal: Callable[[Floats], Floats]
    to_normal: Callable[[Floats], Floats]
    log_density: Callable[[Floats], Floats]

    @classmethod
    def hs(cls, model: Period | CurrentSpeed, hs: Floats) -> "_Given":
        return cls(*(partial(f, hs=hs) for f in (model.from_normal, model.to_normal, model.log_density)))

    @classmethod
    def weibull(cls, scale: Floats, shape: Floats) -> "_Given":
        functions = weibull.from_normal, weibull.to_normal, weibull.log_density
        return cls(*(partial(f, scale=scale, shape=shape) for f in functions))


class Climate(Part):
    """The long-term distribution of sea states at a site. Each variable depends only on those before it."""

    format: Literal[1] = 1
    name: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    hs: AnyHeightModel
    tz: Period
    wind: Wind | None = None
    wave_direction: WaveDirection | None = None
    current: Current | None = None

    @model_validator(mode="after")
    def _waves_have_a_wind_to_follow(self) -> Self:
        if self.wave_direction and any(self.wave_direction.wind_pull) and "wind_from" not in self.variables:
            raise ValueError("wave_direction.wind_pull needs [wind.direction]. Add that, or set it to zeros.")
        return self

    @property
    def variables(self) -> tuple[str, ...]:
        """What each column of standard normals drives."""
        wind_from = self.wind is not None and self.wind.direction is not None
        present = {
            "hs": True,
            "tz": True,
            "wind_speed": self.wind is not None,
            "wind_from": wind_from,
            "waves_from": self.wave_direction is not None or not wind_from,
            "current_speed": self.current is not None,
            "current_towards": self.current is not None,
        }
        return tuple(name for name, has in present.items() if has)

    @property
    def dim(self) -> int:
        return len(self.variables)

    @property
    def gamma(self) -> float:
        return self.tz.gamma

    @property
    def cautions(self) -> tuple[str, ...]:
        """What the model lacks or assumes, for whoever relies on it."""
        return climate_warnings(self)

    def sea_states(self, u: ArrayLike) -> SeaStates:
        """One sea state for each row of independent standard normals."""
        u = np.asarray(u, dtype=float)
        if u.ndim != 2 or u.shape[1] != self.dim or not np.isfinite(u).all():
            raise InputError(
                f"Give finite normals of shape (n, {self.dim}), for {', '.join(self.variables)}."
            )
        x: dict[str, Floats] = {}
        for name, column in zip(self.variables, np.ascontiguousarray(u.T), strict=True):
            x[name] = self._given(name, x).from_normal(column)
        x["waves_from"] = self._waves_from(x)
        x.setdefault("wind_from", x["waves_from"].copy())
        for name in ("wind_speed", "current_speed", "current_towards"):
            x.setdefault(name, np.zeros(len(u)))
        return SeaStates(tp=x["tz"] / tz_over_tp(self.gamma), **x)

    def sample(self, count: int, seed: int) -> SeaStates:
        return self.sea_states(np.random.default_rng(seed).standard_normal((count, self.dim)))

    def normals(self, states: Columns) -> Floats:
        """The inverse of `sea_states`. A sea state outside the model's range gives infinity."""
        x = self._columns(states)
        return np.column_stack([self._given(name, x).to_normal(x[name]) for name in self.variables])

    def log_density(self, states: Columns) -> Floats:
        """Of the joint distribution of `variables`, in their own units."""
        x = self._columns(states)
        return np.asarray(np.sum([self._given(name, x).log_density(x[name]) for name in x], axis=0))

    def weights_from(self, sampled: "Climate", states: Columns) -> Floats:
        """The factor on each weight that turns samples of the `sampled` climate into samples of this one."""
        reweighting.require_comparable(self, sampled)
        return np.exp(self.log_density(states) - sampled.log_density(states))

    def uncovered_by(self, sampled: "Climate") -> float:
        """The probability of the sea states that `sampled` never draws, which no weight restores."""
        return reweighting.uncovered(self, sampled)

    def with_current(self, current: Current | Mapping[str, Any] | None) -> "Climate":
        if isinstance(current, Mapping):
            current = validated(Current, current, "the current")
        return self.model_copy(update={"current": current})

    def current_profile(self, water_depth: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Rising depths (m), and the share of `current_speed` at each."""
        profile = self.current.profile if self.current else ProfileTable()
        depths = profile.points(water_depth)
        return tuple(depths.tolist()), tuple(profile.at(depths, water_depth).tolist())

    def to_toml(self) -> str:
        return to_toml(self.model_dump(exclude_none=True))

    def save(self, path: str | Path) -> None:
        write_atomically(Path(path), self.to_toml())

    def _columns(self, states: Columns) -> dict[str, Floats]:
        return {name: np.array(states[name], dtype=float, ndmin=1) for name in self.variables}

    @staticmethod
    def _waves_from(x: Mapping[str, Floats]) -> Floats:
        return x["waves_from"] if "waves_from" in x else x["wind_from"].copy()

    def _given(self, name: str, x: Mapping[str, Floats]) -> "_Distribution":
        if name == "hs":
            return self.hs
        hs = x["hs"]
        if name == "tz":
            return _Given.hs(self.tz, hs)
        if name == "wind_speed" and self.wind:
            return _Given.weibull(*self.wind.scale_and_shape(hs))
        if name == "wind_from" and self.wind and self.wind.direction:
            return Angle.of(self.wind.direction, x["wind_speed"], None)
        if name == "current_speed" and self.current:
            return _Given.hs(self.current.speed, hs)
        if name == "current_towards" and self.current:
            return Angle.of(self.current.direction, x["current_speed"], self._waves_from(x))
        if self.wave_direction is None:
            return Angle.of(Uniform(), hs, None)
        centre, concentration = self.wave_direction.centre_and_concentration(hs, x.get("wind_from", 0 * hs))
        return Angle(von_mises(), concentration, centre)


def climate_warnings(climate: Climate, *, with_current: bool = True) -> tuple[str, ...]:
    """What a climate lacks or assumes. `with_current` is false for a study that states its own current."""
    warnings = []
    if climate.hs.upper_bound is None:
        far = climate.hs.return_level(1e4)
        warnings.append(f"Hs has no upper bound: it reaches {far:.1f} m in 10,000 years.")
    if climate.wind is None:
        warnings.append("The climate has no wind.")
    if climate.wave_direction is None and "wind_from" not in climate.variables:
        warnings.append("The climate has no directions: waves come from all sides equally.")
    if with_current and climate.current is None:
        warnings.append("The climate has no current.")
    if with_current and climate.current and climate.current.assumed:
        warnings.append("The climate's current is an assumption, not a fit.")
    return tuple(warnings)


def parse_climate(data: bytes | str, source: str) -> Climate:
    document = parse_toml(data, source)
    version = document.get("format")
    if "hs" not in document and version in (None, FORMAT):
        raise InputError(f"{source} is not a climate: it has no [hs]. `moorcast metocean fit` writes one.")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{source} has format {version}, and this release reads {FORMAT}. Upgrade moorcast.")
    return validated(Climate, document, source)


def load_climate(path: str | Path) -> Climate:
    return parse_climate(read_bytes(path), str(path))
