"""Three-vectors, small matrices and angles, over lanes."""

import math

from solvers.kernel.compiling import inlined
from solvers.kernel.lanes import Lanes, Mask, Wide, floor, maximum, minimum, where

Pair = tuple[Lanes, Lanes]
Vec = tuple[Lanes, Lanes, Lanes]
WideVec = tuple[Wide, Wide, Wide]
Mat = tuple[Vec, Vec, Vec]
Sym = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""A symmetric matrix as xx, xy, xz, yy, yz, zz."""

TINY = 1e-12


@inlined
def add(a: Vec, b: Vec) -> Vec:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def sub(a: Vec, b: Vec) -> Vec:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def scale(s: Lanes, a: Vec) -> Vec:
    return s * a[0], s * a[1], s * a[2]


@inlined
def add_scaled(a: Vec, s: Lanes, b: Vec) -> Vec:
    return a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]


@inlined
def dot(a: Vec, b: Vec) -> Lanes:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def choose(mask: Mask, a: Vec, b: Vec) -> Vec:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), where(mask, a[2], b[2])


@inlined
def keep(mask: Mask, a: Vec) -> Vec:
    return where(mask, a[0], 0.0), where(mask, a[1], 0.0), where(mask, a[2], 0.0)


@inlined
def clamp(x: Lanes, low: float, high: float) -> Lanes:
    return minimum(maximum(x, low), high)


@inlined
def apply(m: Mat, v: Vec) -> Vec:
    return dot(m[0], v), dot(m[1], v), dot(m[2], v)


@inlined
def add_rows(a: Vec, weights: Vec, m: Mat) -> Vec:
    """a + transpose(m) weights."""
    return add_scaled(add_scaled(add_scaled(a, weights[0], m[0]), weights[1], m[1]), weights[2], m[2])


@inlined
def transposed(m: Mat) -> Mat:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@inlined
def full(s: Sym) -> Mat:
    return (s[0], s[1], s[2]), (s[1], s[3], s[4]), (s[2], s[4], s[5])


@inlined
def add_sym(a: Sym, b: Sym) -> Sym:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4], a[5] + b[5]


@inlined
def less_outer(s: Sym, a: Vec, b: Vec) -> Sym:
    """s - a transpose(b), for parallel a and b."""
    return (
        s[0] - a[0] * b[0],
        s[1] - a[0] * b[1],
        s[2] - a[0] * b[2],
        s[3] - a[1] * b[1],
        s[4] - a[1] * b[2],
        s[5] - a[2] * b[2],
    )


@inlined
def along_across(t: Vec, more: Lanes, across: Lanes) -> Sym:
    """The matrix that scales by `across` normal to the unit vector t, and by `more` than that along it."""
    u = scale(more, t)
    return (
        u[0] * t[0] + across,
        u[0] * t[1],
        u[0] * t[2],
        u[1] * t[1] + across,
        u[1] * t[2],
        u[2] * t[2] + across,
    )


@inlined
def turn(v: Vec, by: Pair) -> Vec:
    """Rotate about z by the angle whose cosine and sine are `by`."""
    return by[0] * v[0] - by[1] * v[1], by[1] * v[0] + by[0] * v[1], v[2]


@inlined
def turn_back(v: Vec, by: Pair) -> Vec:
    return turn(v, (by[0], -by[1]))


@inlined
def cos_sin(angle: Lanes) -> Pair:
    """By Taylor series of the half angle, to single precision."""
    x = 0.5 * angle - math.pi * floor(angle * (0.5 / math.pi) + 0.5)
    q = x * x
    c = 1.0 - q / 2 * (1.0 - q / 12 * (1.0 - q / 30 * (1.0 - q / 56 * (1.0 - q / 90 * (1.0 - q / 132)))))
    s = x * (1.0 - q / 6 * (1.0 - q / 20 * (1.0 - q / 42 * (1.0 - q / 72 * (1.0 - q / 110)))))
    return 1.0 - 2.0 * s * s, 2.0 * s * c


@inlined
def angle_of(x: Lanes, y: Lanes) -> Lanes:
    """atan2(y, x) within 1e-4 rad, by an odd polynomial on the first octant."""
    ratio = minimum(abs(x), abs(y)) / (maximum(abs(x), abs(y)) + TINY)
    q = ratio * ratio
    octant = ratio * (0.9992138 + q * (-0.3211750 + q * (0.1462645 - 0.0389865 * q)))
    quadrant = where(abs(y) > abs(x), 0.5 * math.pi - octant, octant)
    half = where(x < 0.0, math.pi - quadrant, quadrant)
    return where(y < 0.0, -half, half)


@inlined
def tilted(v: Vec, tilt: Vec) -> Vec:
    """Rotate by the rotation vector `tilt`: Rodrigues' formula as a series, good to a radian."""
    q = dot(tilt, tilt)
    first = cross(tilt, v)
    sine = 1.0 - q / 6 * (1.0 - q / 20 * (1.0 - q / 42 * (1.0 - q / 72)))
    versine = 0.5 - q / 24 * (1.0 - q / 30 * (1.0 - q / 56))
    return add_scaled(add_scaled(v, sine, first), versine, cross(tilt, first))
