"""The joint model of waves, wind and current at a site: reading records, fitting, and sampling."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from uq.metocean.climate import Climate, load_climate, parse_climate
from uq.metocean.contours import iform_contour
from uq.metocean.current import Current
from uq.metocean.states import SeaStates

if TYPE_CHECKING:
    from uq.metocean.fitting.fit import ClimateFit, fit_climate
    from uq.metocean.records.collection import Records, read_records

__all__ = [
    "Climate",
    "ClimateFit",
    "Current",
    "Records",
    "SeaStates",
    "fit_climate",
    "iform_contour",
    "load_climate",
    "parse_climate",
    "read_records",
]

# Reading and fitting need pandas and optimisers, which a worker that only samples should not load.
_LATE = {
    "ClimateFit": "fitting.fit",
    "fit_climate": "fitting.fit",
    "Records": "records.collection",
    "read_records": "records.collection",
}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LATE[name]}"), name)
