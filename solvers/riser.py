"""A vessel and its riser as two degrees of freedom, in the manner of Low and Langley.

    M x'' + B x' + K x (1 + (x / L)^2) - s (b d' + k d) = first-order force + slow drift
    m q'' + b d' + k d = A v' + D |v + U - q'| (v + U - q'),      d = q - s x

x is the vessel's surge, q the riser's first mode, and d its deflection from the straight line to the vessel.
v is the waves' velocity at the riser, in deep water, and U the current along them.
"""

import math
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from solvers.arrays import Floats
from solvers.checks import require_finite, require_non_negative, require_positive
from solvers.kernel.compiling import cached, inlined
from solvers.sea.spectra import wave_spectrum
from solvers.sea.state import Jonswap
from uq.reading import InputError

_GRAVITY = 9.80665
_STEPS_PER_PERIOD = 10
_MAX_STEPS = 1_000_000
_MAX_TRANSIENT_LEFT = 0.02


@dataclass(frozen=True)
class VesselAndRiser:
    """A model with two degrees of freedom: a vessel's surge x and the first mode q of its riser.

        M x'' + B x' + K x (1 + (x / L)^2) - s (b d' + k d) = first-order force + slow drift
        m q'' + b d' + k d = A v' + D |v + U - q'| (v + U - q'),      d = q - s x

    Here d is the riser's deflection, v the wave velocity at the riser and U the current. The defaults are
    illustrative, and are not taken from a publication.

    Args:
        vessel_mass: Mass M of the vessel, with added mass (kg).
        vessel_period: Natural period of surge (s).
        vessel_damping: Damping of surge, as a fraction of critical.
        hardening_offset: The offset L (m) at which the mooring force is twice the linear one.
        draught: Draught of the vessel (m), which sets how much of a wave is reflected.
        drift_coefficient: Mean drift force per wave amplitude squared in short waves (N/m^2).
        riser_mass: Modal mass m of the riser, with added mass (kg).
        riser_period: Natural period of the riser (s).
        riser_damping: Damping of the riser, as a fraction of critical.
        riser_drag: Drag factor D (kg/m).
        riser_inertia: Wave inertia factor A (kg).
        riser_depth: Depth at which the waves act on the riser (m).
        coupling: The fraction s of the vessel's surge that an undeflected riser follows.
    """

    vessel_mass: float = 1.5e8
    vessel_period: float = 100.0
    vessel_damping: float = 0.15
    hardening_offset: float = 30.0
    draught: float = 20.0
    drift_coefficient: float = 1.5e5
    riser_mass: float = 1.0e5
    riser_period: float = 15.0
    riser_damping: float = 0.05
    riser_drag: float = 2.0e4
    riser_inertia: float = 2.0e4
    riser_depth: float = 20.0
    coupling: float = 0.5

    def __post_init__(self) -> None:
        values = asdict(self)
        require_non_negative("riser", **values)
        needed = ("mass", "period", "damping", "offset")
        require_positive("riser", **{key: value for key, value in values.items() if key.endswith(needed)})


class _Constants(NamedTuple):
    mass: float
    damping: float
    stiffness: float
    hardening: float
    riser_mass: float
    riser_damping: float
    riser_stiffness: float
    drag: float
    coupling: float


class RiserSimulator:
    """Simulates a `VesselAndRiser` in random waves, starting from rest.

    Args:
        model: The vessel and riser, or None for the default ones.
        duration: Simulated time (s). It must be long enough for the initial transient to die out.
        wave_band: Lowest and highest wave frequency (rad/s).
        step: Longest time step (s). It is never more than a tenth of the shortest wave or natural period.

    Attributes:
        frequencies: Frequencies of the wave components (rad/s).
        dim: Number of standard normal variables that give the waves: the cosine and the sine amplitude of
            each component in turn.
    """

    def __init__(
        self,
        model: VesselAndRiser | None = None,
        duration: float = 600.0,
        wave_band: tuple[float, float] = (0.25, 1.3),
        step: float | None = None,
    ) -> None:
        self.model = model = model or VesselAndRiser()
        require_positive("riser", duration=duration, step=step, wave_band=min(wave_band))
        periods = np.array([model.vessel_period, model.riser_period])
        slow, quick = (2 * math.pi / periods).tolist()
        decay = min(_decay(slow, model.vessel_damping), _decay(quick, model.riser_damping))
        if duration < (needed := math.ceil(-math.log(_MAX_TRANSIENT_LEFT) / decay)):
            raise InputError(
                f"riser: the transient from the start at rest has not died out after {duration:g} s. "
                f"Simulate at least {needed} s."
            )
        longest = min(2 * math.pi / wave_band[1], *periods) / _STEPS_PER_PERIOD
        steps = math.ceil(duration / min(step or longest, longest))
        if steps > _MAX_STEPS:
            raise InputError(f"riser: {steps:,} steps are more than the limit of {_MAX_STEPS:,}.")
        self._steps = fft.next_fast_len(steps, real=True)
        self.step, self._resolution = duration / self._steps, 2 * math.pi / duration
        self._bins = slice(
            math.ceil(wave_band[0] / self._resolution), int(wave_band[1] / self._resolution) + 1
        )
        self.frequencies = np.arange(self._bins.start, self._bins.stop, dtype=np.float64) * self._resolution
        self.dim = 2 * len(self.frequencies)
        if not self.dim:
            raise InputError("riser: the wave band holds no frequency. Widen it.")
        constants = (
            *(model.vessel_mass * factor for factor in (1, 2 * model.vessel_damping * slow, slow**2)),
            model.hardening_offset**-2,
            *(model.riser_mass * factor for factor in (1, 2 * model.riser_damping * quick, quick**2)),
            model.riser_drag,
            model.coupling,
        )
        self._constants = _Constants(*map(float, constants))

    def run(self, waves: Jonswap, u: Floats, current: float = 0.0) -> Floats:
        """Simulate many realisations of the waves, and keep the last instant of each.

        Args:
            waves: The wave spectrum.
            u: Standard normal variables (sample, dim).
            current: Current speed along the waves (m/s).

        Returns:
            Array (sample, 2) of the vessel's surge and the riser's deflection (m). The values are not finite
            if the time integration diverged.
        """
        if np.ndim(u) != 2 or u.shape[1] != self.dim or not np.isfinite(u).all():
            raise InputError(f"riser: u must be rows of {self.dim} finite normals, not {np.shape(u)}.")
        transfer = self._transfer(waves)
        return np.array([self._motion(transfer, row, current)[-1] for row in u]).reshape(-1, 2)

    def series(self, waves: Jonswap, u: Floats, current: float = 0.0) -> Floats:
        """Simulate one realisation of the waves, and keep every time step.

        Args:
            waves: The wave spectrum.
            u: Standard normal variables (dim,).
            current: Current speed along the waves (m/s).

        Returns:
            Array (time, 2) of the vessel's surge and the riser's deflection (m), at every `step` from rest.
        """
        return self._motion(self._transfer(waves), u, current)

    def _transfer(self, waves: Jonswap) -> np.ndarray:
        """Per unit of u: the vessel's force, the square root of its drift, the riser's flow and force."""
        model, omega = self.model, self.frequencies
        number = omega**2 / _GRAVITY
        # Long waves carry the vessel with them and short ones are reflected, so each effect has its share.
        passing, flow = np.exp(-number * model.draught), omega * np.exp(-number * model.riser_depth)
        force = 1j * model.vessel_mass * omega**2 * passing
        drift = np.sqrt(model.drift_coefficient * (1 - passing**2))
        gains = np.stack([force, drift, flow, 1j * omega * flow * model.riser_inertia])
        return np.asarray(gains * np.sqrt(wave_spectrum(waves, omega) * self._resolution))

    def _motion(self, transfer: np.ndarray, u: Floats, current: float) -> Floats:
        require_finite("riser", current=current)
        spectra = np.zeros((5, self._steps + 1), complex)
        spectra[:4, self._bins] = transfer * (u[0::2] - 1j * u[1::2]) / 2
        # Newman's slow drift is the squared envelope, which takes the signal's quadrature too.
        spectra[4, self._bins] = 1j * spectra[1, self._bins]
        force, drift, flow, inertia, quadrature = fft.irfft(spectra, norm="forward", overwrite_x=True)
        motion = np.zeros((self._steps + 1, 2))
        _integrate(
            self._constants, force + drift**2 + quadrature**2, flow + current, inertia, self.step, motion
        )
        return motion


def _decay(frequency: float, damping: float) -> float:
    return frequency * (damping - math.sqrt(max(damping**2 - 1, 0)))


_State = tuple[float, float, float, float]


@inlined
def _rates(c: _Constants, state: _State, force: float, flow: float, inertia: float) -> _State:
    x, q, dx, dq = state
    pull = c.riser_stiffness * (q - c.coupling * x) + c.riser_damping * (dq - c.coupling * dx)
    restoring = c.damping * dx + c.stiffness * x * (1 + c.hardening * x * x)
    drag = c.drag * abs(flow - dq) * (flow - dq)
    return dx, dq, (force - restoring + c.coupling * pull) / c.mass, (inertia + drag - pull) / c.riser_mass


@inlined
def _moved(s: _State, rates: _State, time: float) -> _State:
    return s[0] + time * rates[0], s[1] + time * rates[1], s[2] + time * rates[2], s[3] + time * rates[3]


@cached
def _integrate(c: _Constants, force: Floats, flow: Floats, inertia: Floats, h: float, motion: Floats) -> None:
    """Classical Runge-Kutta. The loads are periodic, and given at every half step."""
    state = (0.0, 0.0, 0.0, 0.0)
    for n in range(1, len(motion)):
        start, middle, end = 2 * n - 2, 2 * n - 1, 2 * n % len(force)
        k1 = _rates(c, state, force[start], flow[start], inertia[start])
        k2 = _rates(c, _moved(state, k1, h / 2), force[middle], flow[middle], inertia[middle])
        k3 = _rates(c, _moved(state, k2, h / 2), force[middle], flow[middle], inertia[middle])
        k4 = _rates(c, _moved(state, k3, h), force[end], flow[end], inertia[end])
        state = _moved(_moved(_moved(_moved(state, k1, h / 6), k2, h / 3), k3, h / 3), k4, h / 6)
        motion[n, 0], motion[n, 1] = state[0], state[1] - c.coupling * state[0]
