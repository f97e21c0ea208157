"""A mooring's annual failure probability, and how design tensions give it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from campaign.asset.system.schema import Mooring
from solvers.lines.library import line_type
from uq.system import LoadAndStrength, corner_tensions, line_failures

ENDS = ("lower", "upper")


class MooringEstimate(NamedTuple):
    """`further_lines` is the probability of losing the other lines, given the first."""

    lines_lost: int
    first_line: float
    further_lines: float
    annual: float
    approximate: float = math.nan
    strength: float = math.nan
    load_cov: float = math.nan


@dataclass(frozen=True)
class MooringRisk:
    """The estimates hold "lower" and "upper", and for campaigns "best" between them."""

    estimates: dict[str, MooringEstimate]
    assumptions: Sequence[str]
    warnings: Sequence[str] = ()


def risk_from_tensions(mooring: Mooring, known: Sequence[float]) -> MooringRisk:
    tensions = corner_tensions(known, mooring.lines_per_corner or len(known))[: mooring.lines_lost]
    estimates = {}
    for end, model in zip(ENDS, _load_models(mooring, known[0]), strict=True):
        failures = line_failures(model, tensions, mooring.loaded_corners, mooring.last_line_tension)
        first, *further = failures.steps
        estimates[end] = MooringEstimate(
            lines_lost=len(tensions),
            first_line=first,
            further_lines=math.prod(further) if further else math.nan,
            annual=failures.probability,
            approximate=failures.approximate,
            strength=model.strength,
            load_cov=model.load_cov,
        )
    assumptions = [
        "A mooring given by its tensions takes each line's load and strength as independent of those of "
        "the line that broke before it. A storm that breaks one line is a severe one, so this understates "
        "the risk to the next."
    ]
    if len(tensions) > len(known):
        assumptions.append("Past the last tension given, the lines left at a corner share its load equally.")
    return MooringRisk(estimates, assumptions if len(tensions) > 1 else ())


def _load_models(mooring: Mooring, intact_tension: float) -> list[LoadAndStrength]:
    strength = mooring.strength
    if chain := mooring.chain:
        strength = line_type("studless-chain", chain.size, grade=chain.grade).breaking_strength
    assert strength is not None
    models = [
        LoadAndStrength(strength, mooring.strength_cov, cov, mooring.load_distribution)
        for cov in sorted(mooring.load_cov or (0, 0))
    ]
    if mooring.line_probability is None:
        return models
    return [models[0].calibrated(intact_tension, observed) for observed in sorted(mooring.line_probability)]
