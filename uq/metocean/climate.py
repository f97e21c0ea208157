"""The joint model of a site, and the Rosenblatt transform between it and standard normals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator
from scipy import special

from uq.metocean import weibull
from uq.metocean.circle import von_mises
from uq.metocean.current import Current, CurrentSpeed, ProfileTable
from uq.metocean.curves import Curves
from uq.metocean.directions import Angle, Uniform, VonMises, WaveDirection
from uq.metocean.forms import AnyHeights, AnyPeriod, AnyTp, AnyTz, AnyUncertainty, AnyWaveDirection, AnyWind
from uq.metocean.parts import Floats, Part
from uq.metocean.periods import LimitedLognormal, tz_over_tp
from uq.metocean.published.periods import PeriodGivenWind
from uq.metocean.published.wind_first import WeibullGivenWind, WindFirst, linked
from uq.metocean.sectors import Sectors
from uq.metocean.states import Columns, SeaStates
from uq.metocean.storms import Storms
from uq.metocean.uncertainty import PlausibleHeights, plausible_heights
from uq.metocean.wind import Wind
from uq.metocean.writing import to_toml, write_atomically
from uq.reading import InputError, validated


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
    def hs(cls, model: CurrentSpeed, hs: Floats) -> Self:
        return cls(*(partial(f, hs=hs) for f in (model.from_normal, model.to_normal, model.log_density)))

    @classmethod
    def weibull(cls, scale: Floats, shape: Floats) -> Self:
        functions = weibull.from_normal, weibull.to_normal, weibull.log_density
        return cls(*(partial(f, scale=scale, shape=shape) for f in functions))


class Climate(Part):
    """The long-term joint distribution of waves, wind and current at a site.

    Hs comes first, and each other variable depends only on earlier ones, so the Rosenblatt transform `x_i =
    F_i^-1(Phi(u_i) | x_1, ..., x_(i-1))` turns independent standard normals u into a sea state x. The
    arguments are the keys and tables of a climate file.

    Args:
        format: The version of the file format.
        name: The name shown in reports.
        source: Where the numbers come from.
        notes: Assumptions and warnings to keep with the model.
        hs: The distribution of significant wave height (m).
        tz: The lognormal distribution of the zero-crossing period (s), given Hs.
        tp: The lognormal distribution of the peak period (s), in place of `tz`.
        wind: The distribution of the 1-hour mean wind speed at 10 m (m/s) given Hs, and the wind's
            direction. Without it there is no wind.
        wave_direction: The distribution of the direction that waves come from. Without it they follow the
            wind's direction or, if there is none, come from all directions equally.
        current: The speed, direction and profile of the current. Without it there is no current.
        storms: The histories of Hs in the record's highest storms. Without them every sea state counts as a
            separate chance to fail.
        uncertainty: Other distributions of Hs that are as plausible as `hs`. Without them the intervals of a
            campaign leave the climate out.

    Examples:
        The median of a Weibull Hs is `scale ln(2)^(1 / shape)`, here 1.566 m.

        >>> import moorcast
        >>> climate = moorcast.uq.metocean.Climate(
        ...     hs={"family": "weibull", "scale": 2.0, "shape": 1.5},
        ...     tz={"log_mean": (1.2, 0.55, 0.35), "log_deviation": (0.06, 0.12, -0.4)},
        ... )
        >>> climate.variables
        ('hs', 'tz', 'waves_from')
        >>> round(float(climate.sea_states([[0, 0, 0]]).hs[0]), 3)
        1.566
    """

    format: Literal[1] = 1
    name: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    hs: AnyHeights
    tz: AnyTz | None = None
    tp: AnyTp | None = None
    wind: AnyWind | None = None
    wave_direction: AnyWaveDirection | None = None
    current: Current | None = None
    storms: Storms | None = None
    uncertainty: AnyUncertainty | None = None

    @model_validator(mode="before")
    @classmethod
    def _wind_may_come_first(cls, given: Any) -> Any:
        return linked(given) if isinstance(given, Mapping) else given

    @model_validator(mode="after")
    def _tables_fit_together(self) -> Self:
        if (self.tz is None) == (self.tp is None):
            raise ValueError("Give the wave period in one table, either [tz] or [tp].")
        waves, wind = self.wave_direction, self.wind
        if isinstance(waves, WaveDirection) and any(waves.wind_pull) and "wind_from" not in self.variables:
            raise ValueError("wave_direction.wind_pull needs [wind.direction]. Add that, or set it to zeros.")
        if isinstance(wind, WindFirst) != isinstance(self.hs, WeibullGivenWind):
            raise ValueError(
                'A wind with single numbers for shape and scale needs hs.family = "weibull-given-wind". For '
                "wind given Hs, write each as a list [a, b, c], which means a + b h^c."
            )
        if wind and isinstance(wind.direction, VonMises) and wind.direction.relative_to == "waves":
            raise ValueError("The wind cannot be relative to the waves. Without a direction it follows them.")
        if isinstance(self._period, PeriodGivenWind) and wind is None:
            raise ValueError("The period depends on the wind, so the climate needs [wind].")
        tables = self._period, wind, self.current and self.current.speed
        by_sector = any(isinstance(table, Curves) and len(table.curves) > 1 for table in tables)
        if by_sector and not isinstance(waves, Sectors):
            raise ValueError("Curves by sector need wave_direction.sectors. Add that, or keep one curve.")
        return self

    @property
    def _period(self) -> AnyPeriod:
        period = self.tz or self.tp
        assert period is not None
        return period

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the random variables, in the order of the columns of standard normals."""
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
        """The number of random variables."""
        return len(self.variables)

    @property
    def gamma(self) -> float:
        """The JONSWAP peak enhancement factor, which sets the ratio of Tp to Tz."""
        return self._period.gamma

    @property
    def cautions(self) -> tuple[str, ...]:
        """Warnings about what the climate lacks or assumes."""
        return climate_warnings(self)

    @property
    def plausible_heights(self) -> PlausibleHeights | None:
        """The `draws` of the distribution of Hs, with their 95 % `limits` and `predictive` mean."""
        return plausible_heights(self.hs, self.uncertainty) if self.uncertainty else None

    def predictive(self) -> "Climate":
        """Make the climate in which the distribution of Hs is the mean of all the plausible ones.

        Campaigns draw their sea states from it, so that their samples can stand for any of those.

        Returns:
            The new climate, or this one if it has no `uncertainty`.
        """
        if (plausible := self.plausible_heights) is None:
            return self
        return self.model_copy(update={"hs": plausible.predictive, "uncertainty": None})

    def sea_states(self, u: ArrayLike, known: Mapping[str, Floats] | None = None) -> SeaStates:
        """Transform independent standard normals into sea states.

        Args:
            u: Standard normals of shape (n, `dim`), with columns in the order of `variables`.
            known: Values to keep, by name, in the units of `SeaStates`. A NaN among them is drawn, given the
                variables before it.

        Returns:
            One sea state for each row.

        Raises:
            InputError: If `u` has another shape or is not finite.
        """
        u = np.asarray(u, dtype=float)
        if u.ndim != 2 or u.shape[1] != self.dim or not np.isfinite(u).all():
            raise InputError(
                f"Give finite normals of shape (n, {self.dim}), for {', '.join(self.variables)}."
            )
        columns = dict(zip(self.variables, np.ascontiguousarray(u.T), strict=True))
        # Sectors set the period and the speeds, and a published period may depend on the wind.
        first = ("hs", "waves_from") if isinstance(self.wave_direction, Sectors) else ("hs",)
        x: dict[str, Floats] = {}

        def keep(name: str, drawn: Floats) -> None:
            x[name] = (
                np.where(np.isnan(known[name]), drawn, known[name]) if known and name in known else drawn
            )

        for name in sorted(columns, key=lambda name: (name not in first, name == "tz")):
            keep(name, self._given(name, x).from_normal(columns[name]))
        keep("waves_from", self._waves_from(x))
        keep("wind_from", x.get("wind_from", x["waves_from"].copy()))
        for name in ("wind_speed", "current_speed", "current_towards"):
            keep(name, x.get(name, np.zeros(len(u))))
        return SeaStates(tp=x["tz"] / tz_over_tp(self.gamma), **x)

    def sample(self, count: int, seed: int) -> SeaStates:
        """Draw independent sea states at random.

        Args:
            count: The number of sea states.
            seed: The seed of the random numbers.

        Returns:
            The sea states.
        """
        return self.sea_states(np.random.default_rng(seed).standard_normal((count, self.dim)))

    def normals(self, states: Columns) -> Floats:
        """Transform sea states into standard normals. This is the inverse of `sea_states`.

        Args:
            states: An array for each of `variables`, by name, in the units of `SeaStates`.

        Returns:
            Standard normals of shape (n, `dim`). A value outside the model's range gives infinity.
        """
        x = self._columns(states)
        return np.column_stack([self._given(name, x).to_normal(x[name]) for name in self.variables])

    def log_density(self, states: Columns) -> Floats:
        """Evaluate the natural logarithm of the joint probability density of `variables`.

        Args:
            states: An array for each of `variables`, by name, in the units of `SeaStates`.

        Returns:
            One value for each sea state. The density is per m, s, m/s and degree.
        """
        x = self._columns(states)
        return np.asarray(np.sum([self._given(name, x).log_density(x[name]) for name in x], axis=0))

    def weights_from(self, sampled: "Climate", states: Columns) -> Floats:
        """Compute the factors that turn weighted samples of another climate into samples of this one.

        Args:
            sampled: The climate that the sea states were drawn from.
            states: An array for each of `variables`, by name, in the units of `SeaStates`.

        Returns:
            The ratio of densities `f(x) / f_sampled(x)`, by which to multiply the weight of each sample.

        Raises:
            InputError: If the climates differ in their variables, `gamma` or current profile.
        """
        self._require_comparable(sampled)
        return np.exp(self.log_density(states) - sampled.log_density(states))

    def uncovered_by(self, sampled: "Climate") -> float:
        """Compute the probability of the sea states that another climate never produces.

        Reweighting samples of that climate cannot account for these sea states.

        Args:
            sampled: The climate that the samples were drawn from.

        Returns:
            The probability, in this climate, of an Hs or a steepness outside the range of `sampled`.
        """
        lowest, highest = sampled.hs.height(np.array([-1e-300, -700.0]))
        too_high = float(self.hs.exceedance(highest))
        too_low = float(-np.expm1(self.hs.log_exceedance(np.array(lowest))))
        too_steep = 0.0
        if self._period.max_steepness > sampled._period.max_steepness:
            u, step = np.linspace(-8, 8, 1601, retstep=True)
            seas = self.sea_states(np.outer(u, np.eye(self.dim)[0])).as_dict()
            hs = seas["hs"]
            shortest = self._given("tz", seas).to_normal(sampled._period.shortest(hs))
            steep = special.ndtr(shortest) * (lowest < hs) * (hs < highest)
            too_steep = float(steep @ np.exp(-(u**2) / 2) * step / np.sqrt(2 * np.pi))
        return min(1.0, too_high + too_steep + (too_low if too_low > 1e-100 else 0.0))

    def with_current(self, current: Current | Mapping[str, Any] | None) -> "Climate":
        """Make a copy of the climate with another current.

        Args:
            current: A `Current`, the keys of a `[current]` table, or None for no current.

        Returns:
            The new climate.
        """
        if isinstance(current, Mapping):
            current = validated(Current, current, "the current")
        return self.model_copy(update={"current": current})

    def current_profile(self, water_depth: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Tabulate how the current speed varies with depth.

        Args:
            water_depth: The water depth at the site (m).

        Returns:
            Increasing depths below the surface (m), and the speed at each as a fraction of `current_speed`.
        """
        profile = self.current.profile if self.current else ProfileTable()
        depths = profile.points(water_depth)
        return tuple(depths.tolist()), tuple(profile.at(depths, water_depth).tolist())

    def to_toml(self) -> str:
        """Return the text of the climate file, with each formula in a comment above its parameters."""
        return to_toml(self.model_dump(exclude_none=True))

    def save(self, path: str | Path) -> None:
        """Write the climate file. A failed write leaves any earlier file as it was.

        Args:
            path: The file to write. Missing folders are made.
        """
        write_atomically(Path(path), self.to_toml())

    def _require_comparable(self, sampled: "Climate") -> None:
        """Refuse differences that change the simulation of a sea state, or which variables are random."""
        differences = []
        if unshared := sorted({*self.variables} ^ {*sampled.variables}):
            differences.append(f"only one of them draws {', '.join(unshared)}")
        if self.gamma != sampled.gamma:
            differences.append(
                f"{'tp' if self.tp else 'tz'}.gamma is {self.gamma:g}, but the samples have {sampled.gamma:g}"
            )
        if self.current and sampled.current and self.current.profile != sampled.current.profile:
            differences.append("their current profiles differ")
        if differences:
            raise InputError(
                f"The samples cannot be reweighted to this climate: {'; '.join(differences)}. "
                "Copy those parts from the sampled climate's file, or run a new campaign."
            )

    def _columns(self, states: Columns) -> dict[str, Floats]:
        return {name: np.array(states[name], dtype=float, ndmin=1) for name in self.variables}

    @staticmethod
    def _waves_from(x: Mapping[str, Floats]) -> Floats:
        return x["waves_from"] if "waves_from" in x else x["wind_from"].copy()

    def _given(self, name: str, x: Mapping[str, Floats]) -> _Distribution:
        if name == "hs":
            return self.hs
        hs = x["hs"]
        if name == "tz":
            mean, deviation = self._period.log_moments(x)
            to_tz = np.log(tz_over_tp(self.gamma)) if self.tp else 0.0
            return LimitedLognormal(mean + to_tz, deviation, self._period.shortest(hs))
        if name == "wind_speed" and self.wind:
            wind = self.wind
            return _Given.weibull(*wind.scale_and_shape(hs)) if isinstance(wind, Wind) else wind.given(x)
        if name == "wind_from" and self.wind and self.wind.direction:
            return Angle.of(self.wind.direction, x["wind_speed"], None)
        if name == "current_speed" and self.current:
            speed = self.current.speed
            return _Given.hs(speed, hs) if isinstance(speed, CurrentSpeed) else speed.given(x)
        if name == "current_towards" and self.current:
            return Angle.of(self.current.direction, x["current_speed"], self._waves_from(x))
        if self.wave_direction is None:
            return Angle.of(Uniform(), hs, None)
        if isinstance(self.wave_direction, Sectors):
            return self.wave_direction.given(x)
        centre, concentration = self.wave_direction.centre_and_concentration(hs, x.get("wind_from", 0 * hs))
        return Angle(von_mises(), concentration, centre)


def conditional(climate: Climate, name: str, x: Mapping[str, Floats]) -> _Distribution:
    """The distribution of one variable, given the values in `x` of those that it depends on."""
    return climate._given(name, x)


def climate_warnings(climate: Climate, *, with_current: bool = True) -> tuple[str, ...]:
    """What a climate lacks or assumes. `with_current` is false for a study that states its own current."""
    warnings = []
    if (end := climate.hs.end_point) < (climate.hs.upper_bound or np.inf):
        warnings.append(
            f"The best fit of Hs ends at {end:.1f} m, because hs.shape is negative. No record can prove "
            "such a limit: fit the climate with the default --tail, which has none."
        )
    elif climate.hs.upper_bound is None:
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
