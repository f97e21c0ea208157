"""Spectra and histories of as many channels as the kernel has lanes, which its FFT makes at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Integers, Singles

ALONG, UPWARD, ELEVATION = range(3)


class BlockTransform:
    """Sums of 2 Re(factor * amplitude * exp(2 pi i bin n / count)).

    The count is even, and the bins are under a quarter of it.
    """

    def __init__(self, count: int, bins: slice, factors: NDArray[Any]) -> None:
        from solvers.kernel.fourier import RADICES

        size, k = count // 2, np.arange(bins.start, bins.stop)
        if count % 2 or not 0 < bins.start <= bins.stop <= (size + 1) // 2:
            raise ValueError(f"bins {bins} do not fit a transform of {count} values")
        # Even times come out as real parts, and odd times as imaginary parts.
        odd = np.exp(2j * np.pi * k / count)
        both = np.column_stack([factors * (1 + 1j * odd), factors.conj() * (1 + 1j * odd.conj())])
        self._shapes = (len(k), 2), (count,)
        self._tables: dict[str, NDArray[Any]] = {
            "places": _scrambled(np.column_stack([k, size - k]), size, RADICES),
            "factors": both.astype(np.complex64),
            "roots": np.exp(2j * np.pi * np.arange(size) / size).astype(np.complex64),
        }

    def __call__(self, spectra: Singles, block: Singles) -> None:
        from solvers.kernel.fourier import Transform, synthesise
        from solvers.kernel.lanes import WIDTH
        from solvers.kernel.records import filled

        for array, shape in zip((spectra, block), self._shapes, strict=True):
            if array.shape != (*shape, WIDTH) or array.dtype != np.float32 or not array.flags.c_contiguous:
                raise ValueError(f"the FFT needs whole rows of single precision, not the shape {array.shape}")
        plan = filled(Transform, size=len(block) // 2, harmonics=len(spectra), **self._tables)
        synthesise(plan.ctypes.data, spectra.ctypes.data, block.ctypes.data)


def _scrambled(bins: Integers, size: int, radices: tuple[int, ...]) -> Integers:
    """Where a transform that takes these radices in turn wants each bin: its digits are reversed."""
    places, left = np.zeros_like(bins), size
    for radix in reversed(radices):
        while left % radix == 0:
            left //= radix
            bins, digit = np.divmod(bins, radix)
            places += digit * left
    if left != 1:
        raise ValueError(f"{size} has a prime factor other than {radices}")
    return places


def as_spectra(amplitudes: NDArray[np.complex64]) -> Singles:
    """(frequency, channel) complex amplitudes as (frequency, 2, lane) real and imaginary parts."""
    from solvers.kernel.lanes import WIDTH

    spectra = np.zeros((len(amplitudes), 2, WIDTH), np.float32)
    spectra[:, 0, : amplitudes.shape[1]], spectra[:, 1, : amplitudes.shape[1]] = (
        amplitudes.real,
        amplitudes.imag,
    )
    return spectra


class WaveFlow:
    """The flow under one wave train. The first `levels` of its harmonics only move the water level."""

    def __init__(
        self, amplitudes: NDArray[Any], frequencies: Floats, numbers: Floats, depth: float, levels: int = 0
    ) -> None:
        self._depth, self._counts = depth, {"harmonics": len(numbers), "levels": levels}
        self._tables = {
            "numbers": numbers.astype(np.float32),
            "speeds": (frequencies / -np.expm1(-2 * numbers * depth)).astype(np.float32),
            "amplitudes": np.ascontiguousarray(amplitudes, np.complex64),
        }

    def spectra(self, places: Floats) -> Singles:
        """As `as_spectra`, for a block of `channel_places` from the surface where phase is zero."""
        from solvers.kernel.fourier import Flow, flow_spectra
        from solvers.kernel.lanes import WIDTH
        from solvers.kernel.records import filled

        flow, z, kinds = (
            filled(Flow, **self._counts, **self._tables),
            places[:, 1].clip(-self._depth, 0.0),
            places[:, 2],
        )
        lanes = {
            "ahead": places[:, 0],
            "z": z,
            "mirrored_z": -2 * self._depth - z,
            "upward": kinds == UPWARD,
            "elevation": kinds == ELEVATION,
            "used": 1.0,
        }
        for name, values in lanes.items():
            flow[name][0, : len(places)] = values
        spectra = np.empty((self._counts["harmonics"], 2, WIDTH), np.float32)
        flow_spectra(flow.ctypes.data, spectra.ctypes.data)
        return spectra
