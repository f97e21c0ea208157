"""Probability: variables, estimators, surrogates, metocean models and system reliability.

The names that `uq.metocean` and `uq.system` list are public too.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from uq.chaos import Expansion as Expansion
    from uq.chaos import load_reliability as load_reliability
    from uq.chaos import polynomial_chaos as polynomial_chaos
    from uq.design_point import FormResult as FormResult
    from uq.design_point import SurfaceResult as SurfaceResult
    from uq.design_point import box_behnken as box_behnken
    from uq.design_point import fit_surface as fit_surface
    from uq.design_point import form as form
    from uq.design_point import response_surface as response_surface
    from uq.errors import InputError as InputError
    from uq.linearisation import TpelmResult as TpelmResult
    from uq.linearisation import tpelm as tpelm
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
    "Expansion": "chaos",
    "FormResult": "design_point",
    "InputError": "errors",
    "SamplingResult": "sampling",
    "SamplingWarning": "sampling",
    "Strength": "sampling",
    "SurfaceResult": "design_point",
    "Tail": "sampling",
    "TpelmResult": "linearisation",
    "Variables": "variables",
    "WeightedSamples": "sampling",
    "box_behnken": "design_point",
    "distribution": "variables",
    "failure_probability": "sampling",
    "fit_surface": "design_point",
    "form": "design_point",
    "guided_sampling": "sampling",
    "load_reliability": "chaos",
    "monte_carlo": "sampling",
    "polynomial_chaos": "chaos",
    "response_surface": "design_point",
    "subset_simulation": "sampling",
    "tpelm": "linearisation",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'uq' has no attribute {name!r}")
        return getattr(import_module(f"uq.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
