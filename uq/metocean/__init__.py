"""The joint model of waves, wind and current at a site."""

from uq.metocean.climate import Climate, load_climate, parse_climate
from uq.metocean.current import Current
from uq.metocean.states import SeaStates

__all__ = ["Climate", "Current", "SeaStates", "load_climate", "parse_climate"]
