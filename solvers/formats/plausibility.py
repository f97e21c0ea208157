"""Warnings about coefficients that can be read but cannot be right."""

import warnings
from pathlib import Path

import numpy as np

from solvers.errors import ModelWarning
from solvers.floater.hydrodynamics import WaveLoad

_WAVES_END = 1.5  # rad/s; storms hold little energy beyond


def checked_range(load: WaveLoad, highest: float, path: Path) -> WaveLoad:
    """Warn if the load ends within the wave band and below `highest` (rad/s), as a truncated file does."""
    if load.frequencies[-1] < 0.99 * min(highest, _WAVES_END):
        warnings.warn(
            f"{path} stops at {load.frequencies[-1]:.3g} rad/s, though added mass goes on to {highest:.3g}. "
            "Loads from shorter waves are missing; the file may be cut short.",
            ModelWarning,
            stacklevel=2,
        )
    return load


def checked_drift(drift: WaveLoad, path: Path) -> WaveLoad:
    """A body can only take momentum from waves, so its mean drift never points against them (Maruo)."""
    angles = np.radians(drift.headings)[:, None]
    along = drift.values[..., 0].real * np.cos(angles) + drift.values[..., 1].real * np.sin(angles)
    against = drift.frequencies[(along < -0.2 * np.abs(along).max()).any(axis=0)]
    if against.size:
        warnings.warn(
            f"{path}: the mean drift points against the waves at {against.size} frequencies from "
            f"{against[0]:.3g} to {against[-1]:.3g} rad/s, which is not physical. It is used as given; "
            "a finer mesh or the momentum method would correct it.",
            ModelWarning,
            stacklevel=2,
        )
    return drift
