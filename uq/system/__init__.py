"""System reliability: lifetimes of parts, block diagrams, and a mooring's lines failing in turn.

Time is in years.

References:
    F. Schoefs, M. Oumouni, M. Ahmadivala, N. Luxcey and P. Guerin (2023). A unified approach for reliability
        analysis of electro-mechanical components of floating offshore substations. ICASP14.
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
