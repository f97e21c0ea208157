"""The tail probability equivalent linearisation method."""

from uq.tpelm_method.linear_system import LinearSystem
from uq.tpelm_method.result import Secant, TpelmResult
from uq.tpelm_method.stages import tpelm

__all__ = ["LinearSystem", "Secant", "TpelmResult", "tpelm"]
