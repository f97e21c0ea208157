"""Polynomial chaos: a polynomial surrogate whose coefficients give moments and sensitivities."""

from uq.chaos.design import ChaosDesign, polynomial_chaos
from uq.chaos.expansion import Expansion
from uq.chaos.reliability import LoadReliability, load_reliability, most_probable_maximum, normal_margin

__all__ = [
    "ChaosDesign",
    "Expansion",
    "LoadReliability",
    "load_reliability",
    "most_probable_maximum",
    "normal_margin",
    "polynomial_chaos",
]
