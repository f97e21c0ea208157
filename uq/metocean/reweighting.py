"""When samples of one climate can stand for another."""

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from uq.reading import InputError

if TYPE_CHECKING:
    from uq.metocean.climate import Climate


def require_comparable(wanted: "Climate", sampled: "Climate") -> None:
    """Refuse differences that change the simulation of a given sea state, or which variables are random."""
    differences = []
    if wanted.variables != sampled.variables:
        differences.append(
            f"only one of them draws {', '.join(sorted({*wanted.variables} ^ {*sampled.variables}))}"
        )
    if wanted.gamma != sampled.gamma:
        differences.append(f"tz.gamma is {wanted.gamma:g}, but the samples have {sampled.gamma:g}")
    if wanted.current and sampled.current and wanted.current.profile != sampled.current.profile:
        differences.append("their current profiles differ")
    if differences:
        raise InputError(
            f"The samples cannot be reweighted to this climate: {'; '.join(differences)}. "
            "Copy those parts from the sampled climate's file, or run a new campaign."
        )


def uncovered(wanted: "Climate", sampled: "Climate") -> float:
    lowest, highest = sampled.hs.height(np.array([-1e-300, -700.0]))
    too_high = float(wanted.hs.exceedance(highest))
    too_low = float(-np.expm1(wanted.hs.log_exceedance(np.array(lowest))))
    too_steep = 0.0
    if wanted.tz.max_steepness > sampled.tz.max_steepness:
        u, step = np.linspace(-8, 8, 1601, retstep=True)
        hs = wanted.hs.from_normal(u)
        steep = (
            special.ndtr(wanted.tz.to_normal(sampled.tz.shortest(hs), hs)) * (lowest < hs) * (hs < highest)
        )
        too_steep = float(steep @ np.exp(-(u**2) / 2) * step / np.sqrt(2 * np.pi))
    return min(1.0, too_high + too_steep + (too_low if too_low > 1e-100 else 0.0))
