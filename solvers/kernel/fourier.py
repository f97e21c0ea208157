"""Load histories from their harmonics, with a channel in each lane.

SciPy's FFT works on four channels at a time and copies them twice. This one works on a whole block where the
time stepper will read it. A complex value is two vectors, the real part and then the imaginary part.
"""

import math

from solvers.kernel.algebra import Pair, cos_sin
from solvers.kernel.compiling import cached, compiled, inlined
from solvers.kernel.lanes import Lanes, every_lane, maximum, primitive, where
from solvers.kernel.records import Buffer, Record, Single, pointer_maker, tail

RADICES = (5, 3, 2)
_COS_72, _COS_144 = math.cos(0.4 * math.pi), math.cos(0.8 * math.pi)
_SIN_72, _SIN_144, _SIN_120 = math.sin(0.4 * math.pi), math.sin(0.8 * math.pi), math.sqrt(0.75)


class Transform(Record):
    """An inverse FFT to 2 * `size` real values, done as one to `size` complex values."""

    size: int
    harmonics: int
    places: Buffer[int]  # (harmonic, 2): where the harmonic and its conjugate start
    factors: Buffer[Single]  # (harmonic, 2), complex: what they are multiplied by
    roots: Buffer[Single]  # (size,), complex: exp(2 pi i n / size)


class Flow(Record):
    """Channels of flow or elevation at some places under one wave train."""

    ahead: Lanes  # along the waves
    z: Lanes
    mirrored_z: Lanes  # of the place's image in the seabed, with the surface there at zero
    upward: Lanes  # 1 for a vertical velocity
    elevation: Lanes  # 1 for an elevation
    used: Lanes
    harmonics: int
    levels: int  # so many of the first harmonics only move the water level
    numbers: Buffer[Single]
    speeds: Buffer[Single]  # omega / (1 - exp(-2 k depth))
    amplitudes: Buffer[Single]  # complex


@primitive
def _transform_at(address: int) -> Transform:
    raise NotImplementedError


@primitive
def _flow_at(address: int) -> Flow:
    raise NotImplementedError


@primitive
def _vectors_at(address: int) -> Buffer[Lanes]:
    raise NotImplementedError


pointer_maker(_transform_at, Transform)
pointer_maker(_flow_at, Flow)
pointer_maker(_vectors_at, Buffer[Lanes])


@inlined
def _product(x: Lanes, y: Lanes, factors: Buffer[Single], at: int) -> Pair:
    real, imaginary = factors[2 * at], factors[2 * at + 1]
    return x * real - y * imaginary, x * imaginary + y * real


@inlined
def _write_pair(values: Buffer[Lanes], one: int, other: int, a: Pair, b: Pair) -> None:
    """a + i b, and a - i b."""
    values[one], values[one + 1] = a[0] - b[1], a[1] + b[0]
    values[other], values[other + 1] = a[0] + b[1], a[1] - b[0]


@inlined
def _butterfly(v: Buffer[Lanes], radix: int, gap: int, roots: Buffer[Single], turn: int) -> None:
    x, y = v[0], v[1]
    a = _product(v[gap], v[gap + 1], roots, turn)
    if radix == 2:
        v[0], v[1], v[gap], v[gap + 1] = x + a[0], y + a[1], x - a[0], y - a[1]
        return
    last = (radix - 1) * gap
    d = _product(v[last], v[last + 1], roots, (radix - 1) * turn)
    px, py, mx, my = a[0] + d[0], a[1] + d[1], a[0] - d[0], a[1] - d[1]
    if radix == 3:
        v[0], v[1] = x + px, y + py
        _write_pair(v, gap, last, (x - 0.5 * px, y - 0.5 * py), (_SIN_120 * mx, _SIN_120 * my))
        return
    b, c = (
        _product(v[2 * gap], v[2 * gap + 1], roots, 2 * turn),
        _product(v[3 * gap], v[3 * gap + 1], roots, 3 * turn),
    )
    qx, qy, nx, ny = b[0] + c[0], b[1] + c[1], b[0] - c[0], b[1] - c[1]
    v[0], v[1] = x + px + qx, y + py + qy
    near = x + _COS_72 * px + _COS_144 * qx, y + _COS_72 * py + _COS_144 * qy
    far = x + _COS_144 * px + _COS_72 * qx, y + _COS_144 * py + _COS_72 * qy
    _write_pair(v, gap, last, near, (_SIN_72 * mx + _SIN_144 * nx, _SIN_72 * my + _SIN_144 * ny))
    _write_pair(v, 2 * gap, 3 * gap, far, (_SIN_144 * mx - _SIN_72 * nx, _SIN_144 * my - _SIN_72 * ny))


@cached
def synthesise(transform: int, spectra: int, history: int) -> None:
    """Write the (time, channel) values of the (harmonic, 2, channel) `spectra`. All three are addresses."""
    plan, source, values = _transform_at(transform), _vectors_at(spectra), _vectors_at(history)
    size, roots = plan.size, plan.roots
    for i in range(2 * size):
        values[i] = every_lane(0.0)
    for k in range(2 * plan.harmonics):
        x, y = source[k - k % 2], source[k - k % 2 + 1]
        at = 2 * plan.places[k]
        values[at], values[at + 1] = _product(x, -y if k % 2 else y, plan.factors, k)
    done = 1
    for radix in RADICES:
        while size // done % radix == 0:
            groups = size // (done * radix)
            for group in range(groups):
                for j in range(done):
                    _butterfly(
                        tail(values, 2 * (group * done * radix + j)), radix, 2 * done, roots, j * groups
                    )
            done *= radix


@compiled
def _decay(x: Lanes) -> Lanes:
    """exp(x) for x up to 0, to 1e-5 of its value above -8. Below -20 it stays clear of denormal numbers."""
    q = maximum(x, -20.0) * (1 / 16)
    root = 1.0 + q * (
        1.0 + q * (1 / 2 + q * (1 / 6 + q * (1 / 24 + q * (1 / 120 + q * (1 / 720 + q * (1 / 5040))))))
    )
    root = root * root * (root * root)
    return root * root * (root * root)


@cached
def flow_spectra(flow: int, spectra: int) -> None:
    """Write the (harmonic, 2, channel) amplitudes of a Flow by linear wave theory. Both are addresses."""
    at, found = _flow_at(flow), _vectors_at(spectra)
    upward, elevation = at.upward > 0.0, at.elevation > 0.0
    for n in range(at.harmonics):
        k, speed = at.numbers[n], at.speeds[n] if n >= at.levels else 0.0
        mirrored = _decay(k * at.mirrored_z)
        size = at.used * where(
            elevation, 1.0, speed * (_decay(k * at.z) + where(upward, -mirrored, mirrored))
        )
        cos, sin = cos_sin(k * at.ahead)
        x, y = size * where(upward, sin, cos), size * where(upward, cos, -sin)
        found[2 * n], found[2 * n + 1] = _product(x, y, at.amplitudes, n)
