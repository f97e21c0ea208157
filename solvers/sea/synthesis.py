"""Sums of harmonics on a coarse time grid, by inverse FFT.

The kernel reads histories as cubic B-splines. Dividing each harmonic by the spline's own gain makes that
reading exact up to aliasing, so five points to the shortest wave are enough.
"""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from solvers.arrays import Floats, Singles
from solvers.errors import ModelWarning
from solvers.sea.blocks import BlockTransform
from solvers.sea.spectra import wave_spectrum
from solvers.sea.state import ElevationRecord, Jonswap, RegularWave
from uq.reading import InputError

Amplitudes = NDArray[np.complex64]

POINTS_PER_WAVE = 5
MAX_POINTS = 2**19


@dataclass(frozen=True)
class Grid:
    """`count` knots, the second at time `start`. Its harmonics do not repeat within it."""

    start: float
    spacing: float
    count: int

    @classmethod
    def covering(cls, start: float, end: float, spacing: float) -> "Grid":
        needed = math.ceil((end - start) / spacing) + 5
        if needed > MAX_POINTS:
            raise InputError(
                f"the simulation is too long: {end - start:g} s against a limit of "
                f"{(MAX_POINTS - 5) * spacing:.0f} s for waves or motions this short. Shorten it."
            )
        return cls(start, spacing, fft.next_fast_len(needed, real=True))

    @property
    def times(self) -> Floats:
        return self.start + self.spacing * (np.arange(self.count) - 1.0)

    @property
    def resolution(self) -> float:
        return 2 * math.pi / (self.count * self.spacing)


class Harmonics:
    """Frequencies, and the histories of sums of amplitude * exp(i omega t) over them."""

    def __init__(self, grid: Grid, frequencies: Floats) -> None:
        self.grid, self.frequencies = grid, frequencies
        self.levels = 0  # so many of the first are slow changes of the water level, and not waves

    def spline_knots(self, amplitudes: Amplitudes) -> Singles:
        """(frequency, channel) to the (time, channel) knots of the real part."""
        return self.analytic(amplitudes / self._spline_gain[:, None]).real

    def write_knots(self, spectra: Singles, block: Singles) -> None:
        """The same from the (frequency, 2, channel) real and imaginary parts, into a block of the kernel."""
        block[:] = self.spline_knots(spectra[:, 0] + np.complex64(1j) * spectra[:, 1])

    def analytic(self, amplitudes: Amplitudes) -> Amplitudes:
        """(frequency, channel) to complex values (time, channel)."""
        history: Amplitudes = np.exp(1j * np.outer(self.grid.times, self.frequencies)) @ amplitudes
        return history.astype(np.complex64)

    @cached_property
    def _spline_gain(self) -> Floats:
        return np.sinc(self.frequencies * self.grid.spacing / (2 * math.pi)) ** 4


class Band(Harmonics):
    """Every harmonic of the grid from `low` to `high` rad/s."""

    def __init__(self, grid: Grid, low: float, high: float) -> None:
        self.bins = slice(max(math.ceil(low / grid.resolution), 1), math.floor(high / grid.resolution) + 1)
        super().__init__(grid, grid.resolution * np.arange(self.bins.start, self.bins.stop, dtype=float))
        self._delay = np.exp(1j * self.frequencies * grid.times[0]).astype(np.complex64)[:, None]
        self._to_knots = (0.5 * self._delay / self._spline_gain[:, None]).astype(np.complex64)

    def spline_knots(self, amplitudes: Amplitudes) -> Singles:
        spectrum = np.zeros((self.grid.count // 2 + 1, amplitudes.shape[1]), np.complex64)
        np.multiply(amplitudes, self._to_knots, out=spectrum[self.bins])
        knots: Singles = fft.irfft(spectrum, self.grid.count, axis=0, norm="forward", overwrite_x=True)
        return knots

    def write_knots(self, spectra: Singles, block: Singles) -> None:
        if self.grid.count % 2:
            super().write_knots(spectra, block)
        else:
            self._knot_transform(spectra, block)

    @cached_property
    def _knot_transform(self) -> BlockTransform:
        return BlockTransform(self.grid.count, self.bins, self._to_knots[:, 0])

    def analytic(self, amplitudes: Amplitudes) -> Amplitudes:
        spectrum = np.zeros((self.grid.count, amplitudes.shape[1]), np.complex64, order="F")
        np.multiply(amplitudes, self._delay, out=spectrum[self.bins])
        history: Amplitudes = fft.ifft(spectrum, axis=0, norm="forward", overwrite_x=True)
        return history

    def gaussian(self, spectrum: Floats, normals: Floats) -> Amplitudes:
        """The process sum of sqrt(S d omega) (u_cos cos omega t + u_sin sin omega t)."""
        amplitudes = np.sqrt(spectrum * self.grid.resolution) * (normals[0::2] - 1j * normals[1::2])
        # Far below the peak the amplitudes would be denormal numbers, which slow an FFT.
        return np.where(np.abs(amplitudes) > 1e-9, amplitudes, 0).astype(np.complex64)


def wave_components(
    waves: Jonswap | RegularWave | ElevationRecord | None, band: Band, normals: Floats, duration: float
) -> tuple[Harmonics, Amplitudes]:
    if isinstance(waves, Jonswap):
        return band, band.gaussian(wave_spectrum(waves, band.frequencies), normals)
    if isinstance(waves, ElevationRecord):
        whole = Band(band.grid, 0.0, band.frequencies[-1] + 0.5 * band.grid.resolution)
        whole.levels = band.bins.start - whole.bins.start
        return whole, _recorded(waves, whole, duration)
    if waves is None:
        return Harmonics(band.grid, band.frequencies[:1]), np.zeros(1, np.complex64)
    frequency = 2 * math.pi / waves.period
    if frequency * band.grid.spacing > 1.001 * 2 * math.pi / POINTS_PER_WAVE:
        raise InputError(
            f"a wave of {waves.period:g} s is above the wave band. "
            f"Raise the upper limit of wave_band to {frequency:.3g} rad/s."
        )
    return Harmonics(band.grid, np.array([frequency])), np.array([waves.height / 2], np.complex64)


def _recorded(record: ElevationRecord, band: Band, duration: float) -> Amplitudes:
    from scipy.interpolate import CubicSpline

    time, grid = np.asarray(record.time) - record.time[0], band.grid
    if time[-1] < duration * (1 - 1e-9):
        raise InputError(
            f"the elevation record covers {time[-1]:g} s. Shorten the {duration:g} s simulation to that."
        )
    # Sample finely, so that ripples are dropped and do not fold into the band.
    fine = grid.times[0] + grid.spacing / 8 * np.arange(8 * grid.count)
    recorded = CubicSpline(time, record.elevation - np.mean(record.elevation))

    def continued(at: Floats) -> Floats:
        """The record, mirrored at its ends with no kink, so that it also fills the transient."""
        edge = at.clip(0, time[-1])
        fade = np.exp(-np.square((at - edge) / (6 * grid.spacing)))
        mirrored = 2 * fade * recorded(edge) - recorded((2 * edge - at).clip(0, time[-1]))
        values: Floats = np.where(at == edge, recorded(edge), mirrored)
        return values

    # The FFT joins the end to the start. Blending them while the waves ramp up keeps that joint from ringing.
    blend = 0.5 - 0.5 * np.cos(np.pi * ((fine - fine[0]) / (grid.spacing - grid.start / 4)).clip(0, 1))
    surface = blend * continued(fine) + (1 - blend) * continued(fine + grid.count * grid.spacing)
    amplitudes = 2 * fft.rfft(surface, norm="forward")[band.bins] * np.exp(-1j * band.frequencies * fine[0])
    kept = 0.5 * np.sum(np.abs(amplitudes) ** 2)
    if kept < 0.95 * np.var(surface):
        warnings.warn(
            f"the wave band holds only {kept / np.var(surface):.0%} of the record's variance. "
            "Raise the upper limit of wave_band.",
            ModelWarning,
            stacklevel=2,
        )
    result: Amplitudes = amplitudes.astype(np.complex64)
    return result
