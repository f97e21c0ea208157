"""Probability: variables, estimators, surrogates, metocean models and system reliability."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from uq.errors import InputError as InputError
    from uq.sampling import Estimate as Estimate
    from uq.sampling import SamplingResult as SamplingResult
    from uq.sampling import SamplingWarning as SamplingWarning
    from uq.sampling import Strength as Strength
    from uq.sampling import Tail as Tail
    from uq.sampling import WeightedSamples as WeightedSamples
    from uq.sampling import failure_probability as failure_probability
    from uq.sampling import guided_sampling as guided_sampling
    from uq.sampling import monte_carlo as monte_carlo
    from uq.sampling import subset_simulation as subset_simulation
    from uq.variables import Distribution as Distribution
    from uq.variables import Variables as Variables
    from uq.variables import distribution as distribution

# Each name is imported at its first use, which keeps the command line quick. A new one goes in both lists.
_HOMES = {
    "Distribution": "variables",
    "Estimate": "sampling",
    "InputError": "errors",
    "SamplingResult": "sampling",
    "SamplingWarning": "sampling",
    "Strength": "sampling",
    "Tail": "sampling",
    "Variables": "variables",
    "WeightedSamples": "sampling",
    "distribution": "variables",
    "failure_probability": "sampling",
    "guided_sampling": "sampling",
    "monte_carlo": "sampling",
    "subset_simulation": "sampling",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'uq' has no attribute {name!r}")
        return getattr(import_module(f"uq.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
