"""Importance sampling that checks a design point, and finds failure regions that the search missed."""

import math
from dataclasses import dataclass

import numpy as np

from uq.form_sorm.search import REACH, Margin
from uq.sampling.response import generator
from uq.sampling.weighted import Estimate, Floats, probability_band


@dataclass(frozen=True)
class Check:
    """`nearest` is the sample across the limit surface from the origin that lies closest to it."""

    estimate: Estimate
    nearest: Floats | None


def sampling_check(margin: Margin, centre: Floats | None, dim: int, samples: int, seed: int) -> Check:
    """Half the points lie about the design point, and half in a wide cloud that reaches as far all round."""
    reach = REACH / 2 if centre is None else float(np.linalg.norm(centre))
    shift, width = np.zeros(dim) if centre is None else centre, math.sqrt(1 + reach**2 / dim)
    u = generator(seed).standard_normal((samples, dim))
    half = samples // 2
    u[:half] *= width
    u[half:] += shift
    squares = (u**2).sum(axis=1)
    wide = squares * (1 - width**-2) / 2 - dim * math.log(width) + math.log(half / samples)
    near = u @ shift - shift @ shift / 2 + math.log(1 - half / samples)
    weights = np.exp(-np.logaddexp(wide, near))

    fails = margin(np.concatenate([np.zeros((1, dim)), u])) < 0
    # The side away from the origin is the rare one, which these points resolve.
    across = fails[1:] != fails[0]
    terms = weights * across
    unseen = terms.max() or (1.0 if centre is None else math.exp(-(reach**2) / 2))
    value, lower, upper = probability_band(terms.mean(), terms.var() / samples, unseen / samples, samples)
    if fails[0]:
        value, lower, upper = 1 - value, 1 - upper, 1 - lower
    nearest = u[across][squares[across].argmin()] if across.any() else None
    return Check(Estimate.between(value, lower, upper), nearest)
