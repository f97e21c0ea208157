"""System reliability: lifetimes of parts, block diagrams, and a mooring's lines failing in turn.

The method is that of Schoefs, Oumouni, Ahmadivala, Luxcey and Guerin (ICASP14, 2023). Time is in years.
"""

from uq.system.assessment import Assessment, assess
from uq.system.diagram import Block, Diagram
from uq.system.lifetimes import Lifetime
from uq.system.mooring import LineFailures, LoadAndStrength, corner_tensions, line_failures

__all__ = [
    "Assessment",
    "Block",
    "Diagram",
    "Lifetime",
    "LineFailures",
    "LoadAndStrength",
    "assess",
    "corner_tensions",
    "line_failures",
]
