"""Numbers of a study that are given as distributions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from campaign.errors import errors_located_in
from campaign.study.schema.reliability import CorrelationSettings
from campaign.study.schema.values import Number, SettingsTable
from uq import variables
from uq.reading import InputError, suggest, validated
from uq.reading.keys import Document, Place, dotted, replaced
from uq.variables import Distribution, Variables

MAX_PARAMETERS = 200

_TABLES = (
    "site",
    "sea_state",
    "current",
    "floater",
    "turbine",
    "line_types",
    "lines",
    "junctions",
    "response",
)
_FIXED = (
    "water_density",
    "gravity",
    "hydrodynamics",
    "segments",
    "depths",
    "directions",
    "control",
    "availability",
)
_WITH_THE_WEATHER = ("yaw_error", "parked_yaw_error", "shear_exponent", "reference_turbulence")
_UNITS = {
    "m": "depth water_level hs height size diameter length anchor fairlead position centre centre_of_gravity "
    "centre_of_buoyancy radii_of_gyration turret reference_height immersion_limit hub_height rotor_diameter",
    "s": "tp tz period",
    "degree": "x_bearing waves_from wind_from towards relative_direction angles yaw_error parked_yaw_error",
    "m/s": "wind_speed speed cut_in cut_out",
    "N": "line_types.stiffness breaking_strength unit_tension",
    "kg": "mass",
    "kg/m": "line_types.mass",
    "m2": "area drag_area parked_area",
    "m3": "volume displacement",
    "1": "gamma shares coefficient drag_normal drag_axial added_mass added_mass_normal added_mass_axial "
    "damping_ratio friction_axial friction_lateral per_mean_tension drag_coefficient "
    "shear_exponent reference_turbulence",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}


class DistributionSettings(SettingsTable):
    distribution: str
    mean: Number | None = None
    deviation: Number | None = None
    cov: Number | None = None
    lower: Number | None = None
    upper: Number | None = None
    arguments: dict[str, Number] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.distribution.startswith("scipy."):
            self.forbid(
                "on a SciPy distribution: use arguments", "mean", "deviation", "cov", "lower", "upper"
            )
        else:
            self.forbid("except on a SciPy distribution", "arguments")
        return self


@dataclass(frozen=True, eq=False)
class Parameter:
    """A value of the study that is given as a distribution.

    Args:
        name: Its dotted key, such as `line_types.chain.size`.
        place: The same key as a tuple of names and list positions.
        table: The distribution as the study file gives it.
        distribution: The distribution itself, in the unit of the key.
    """

    name: str
    place: Place
    table: dict[str, Any]
    distribution: Distribution

    @property
    def mean(self) -> float:
        return float(self.distribution.mean)

    @property
    def per_sea_state(self) -> bool:
        """Whether it is drawn anew for each sea state, and not once for the structure's life."""
        return self.place[0] in ("sea_state", "current") or self.place[-1] in _WITH_THE_WEATHER

    @property
    def units(self) -> str:
        table, *_, key = (step for step in self.place if isinstance(step, str))
        return "SI" if table == "response" else _UNIT_OF.get(f"{table}.{key}", _UNIT_OF.get(key, "SI"))


def find_parameters(document: Document, origin: str) -> tuple[Parameter, ...]:
    """The values given as distributions, in the order of the document and of their columns in `u`."""
    found = list(_distributions(document, ()))
    if len(found) > MAX_PARAMETERS:
        raise InputError(f"{origin} has {len(found)} distributions; the limit is {MAX_PARAMETERS}.")
    return tuple(_parameter(place, table, f"{origin}: {dotted(place)}") for place, table in found)


def at_values(document: Document, parameters: Sequence[Parameter], values: Sequence[float]) -> Document:
    for parameter, value in zip(parameters, values, strict=True):
        document = replaced(document, parameter.place, value)
    return document


def joint_distribution(
    parameters: Sequence[Parameter], pairs: Sequence[CorrelationSettings]
) -> Variables | None:
    names = [parameter.name for parameter in parameters]
    matrix, seen = np.eye(len(names)), set()
    for number, pair in enumerate(pairs, start=1):
        for name in pair.between:
            if name not in names:
                raise InputError(
                    f"correlations.{number}: {name!r} is not a distribution. {suggest(name, names)}"
                )
        i, j = sorted(map(names.index, pair.between))
        if i == j or (i, j) in seen:
            raise InputError(f"correlations.{number}: name two different distributions, and each pair once.")
        seen.add((i, j))
        matrix[i, j] = matrix[j, i] = pair.coefficient
    if not parameters:
        return None
    with errors_located_in("correlations"):
        return Variables({item.name: item.distribution for item in parameters}, matrix if pairs else None)


def scipy_table(frozen: Any) -> dict[str, Any]:
    """A frozen SciPy distribution as data, which a store can keep."""
    import scipy.stats

    family: Any = getattr(frozen, "dist", None)
    shipped = getattr(scipy.stats, getattr(family, "name", ""), None)
    if not isinstance(shipped, scipy.stats.rv_continuous) or type(shipped) is not type(family):
        raise InputError(
            "a study takes SciPy's own continuous distributions with their arguments given, "
            f"such as scipy.stats.gamma(2, scale=3), not {frozen!r:.80}."
        )
    arguments = dict(zip(_argument_names(family), frozen.args, strict=False)) | frozen.kwds
    return {"distribution": f"scipy.{family.name}", "arguments": {k: float(v) for k, v in arguments.items()}}


def _argument_names(family: Any) -> list[str]:
    return [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]


def _distributions(value: Any, place: Place) -> Iterator[tuple[Place, dict[str, Any]]]:
    if not isinstance(value, dict | list):
        return
    if isinstance(value, dict) and len(place) > 1 and _is_distribution(value):
        yield place, value
        return
    for step, item in value.items() if isinstance(value, dict) else enumerate(value):
        if place or step not in ("method", "life", "design"):
            yield from _distributions(item, (*place, step))


def _is_distribution(table: dict[str, Any]) -> bool:
    return "distribution" in table or ("mean" in table and bool(table.keys() & {"deviation", "cov"}))


def _parameter(place: Place, table: dict[str, Any], key: str) -> Parameter:
    in_response = place[0] == "response" and (len(place) != 3 or place[1] != "parameters")
    if place[0] not in _TABLES or in_response or any(step in _FIXED for step in place):
        raise InputError(f"{key} cannot be a distribution. Give one value.")
    given = validated(DistributionSettings, table, key)
    with errors_located_in(key):
        parameter = Parameter(dotted(place), place, table, _distribution(given))
    if not np.isfinite(parameter.mean):
        raise InputError(f"{key}: the distribution has no finite mean. Check its arguments.")
    return parameter


def _distribution(given: DistributionSettings) -> Distribution:
    if given.distribution.startswith("scipy."):
        return variables.from_scipy(_frozen(given.distribution.removeprefix("scipy."), given.arguments))
    return variables.distribution(
        given.distribution, **given.model_dump(exclude={"distribution", "arguments"})
    )


def _frozen(name: str, arguments: dict[str, float]) -> Any:
    import scipy.stats

    families = {
        key: item for key, item in vars(scipy.stats).items() if isinstance(item, scipy.stats.rv_continuous)
    }
    if name not in families:
        raise InputError(f"SciPy has no continuous distribution {name!r}. {suggest(name, families)}")
    try:
        return families[name](**arguments)
    except TypeError:
        raise InputError(
            f"the arguments of {name} are {', '.join(_argument_names(families[name]))}."
        ) from None
