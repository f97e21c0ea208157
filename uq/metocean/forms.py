"""The forms that each table of a climate file may take. The keys that a table has tell which it is."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from uq.metocean.curves import TabulatedPeriod, TabulatedWind
from uq.metocean.directions import WaveDirection
from uq.metocean.heights import ExponentiatedWeibull, OchiWhalen, ParetoTail, Tabulated, Weibull
from uq.metocean.parts import Part, by_keys
from uq.metocean.periods import Period
from uq.metocean.published.lonowe import LoNoWe
from uq.metocean.published.periods import FormulaPeriod, PeriodGivenWind
from uq.metocean.published.wind_first import WeibullGivenWind, WindFirst
from uq.metocean.sectors import Sectors
from uq.metocean.stated_uncertainty import StatedCov
from uq.metocean.uncertainty import Uncertainty
from uq.metocean.wind import Wind


def _period(usual: type[Part]) -> Callable[[Mapping[str, Any]], type[Part]]:
    def form(table: Mapping[str, Any]) -> type[Part]:
        if "curves" in table:
            return TabulatedPeriod
        if table.keys() & {"mean_wind", "theta", "wind_exponent"}:
            return PeriodGivenWind
        if table.keys() & {"log_variance", "mean_formula", "spread_formula"}:
            return FormulaPeriod
        if table.keys() & {"storm_hs", "storm_exponent"}:
            return Period
        return usual if "log_deviation" in table else FormulaPeriod

    return form


def _wind(table: Mapping[str, Any]) -> type[Part]:
    if "curves" in table:
        return TabulatedWind
    return WindFirst if all(isinstance(table.get(key), int | float) for key in ("shape", "scale")) else Wind


def _from_a_cov(table: Any) -> Any:
    if isinstance(table, Mapping) and "cov" in table:
        return StatedCov.model_validate(table).uncertainty()
    return table


AnyHeights = Annotated[
    Tabulated | ParetoTail | ExponentiatedWeibull | Weibull | OchiWhalen | LoNoWe | WeibullGivenWind,
    Field(discriminator="family"),
]
AnyPeriod = FormulaPeriod | Period | PeriodGivenWind | TabulatedPeriod
AnyTz = Annotated[AnyPeriod, by_keys(_period(Period))]
AnyTp = Annotated[AnyPeriod, by_keys(_period(FormulaPeriod))]
AnyWind = Annotated[Wind | WindFirst | TabulatedWind, by_keys(_wind)]
AnyWaveDirection = Annotated[
    WaveDirection | Sectors, by_keys(lambda table: Sectors if "sectors" in table else WaveDirection)
]
AnyUncertainty = Annotated[Uncertainty, BeforeValidator(_from_a_cov)]
