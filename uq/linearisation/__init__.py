"""The tail probability equivalent linearisation method."""

from uq.linearisation.linear_system import LinearSystem
from uq.linearisation.result import Secant, TpelmResult
from uq.linearisation.stages import tpelm

__all__ = ["LinearSystem", "Secant", "TpelmResult", "tpelm"]
