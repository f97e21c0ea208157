"""WAMIT's numeric output files, which share our axes, headings and time factor."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from solvers.arrays import Complexes, Floats, Integers, Vector
from solvers.checks import require_positive
from solvers.floater.hydrodynamics import Hydrodynamics, Qtf, Radiation, WaveLoad
from solvers.formats.frames import weight_stiffness
from solvers.formats.plausibility import checked_drift, checked_range
from solvers.formats.tables import NumberTable, arrange, on_circle, read_table, to_qtf, to_wave_load
from solvers.formats.text import find_file
from uq.reading import InputError

EXTENSIONS = ("1", "3", "8", "9", "12d", "hst")
_COMPLEX = "modulus phase real imaginary"


@dataclass(frozen=True)
class _Units:
    length: float
    density: float
    gravity: float
    periods: bool

    def frequencies(self, table: NumberTable, column: int = 0) -> Floats:
        values = table.column(column)
        table.refuse(values <= 0, "the period or frequency must be above zero.")
        return 2 * math.pi / values if self.periods else values

    def scale(self, power: int, *modes: Integers) -> Floats:
        """Density times length to a power that rises by one for each rotation among the modes."""
        rotations: Floats = np.sum(np.array(modes) >= 3, axis=0, dtype=float)
        return self.density * self.length ** (power + rotations)


def read_wamit(
    stem: str | Path,
    *,
    length_scale: float = 1.0,
    water_density: float = 1025.0,
    gravity: float = 9.80665,
    weight_in_hst: tuple[float, Vector] | None = None,
    drift: Literal["auto", "8", "9", "12d", "none"] = "auto",
    qtf: bool = False,
    first_column: Literal["period", "frequency"] = "period",
    files: Mapping[str, str | Path] | None = None,
) -> Hydrodynamics:
    """Read WAMIT's numeric output: the .1 and .hst files, and the .3 and drift files if they exist.

    Args:
        stem: The path that the files share, without an extension.
        length_scale: The length ULEN (m) by which WAMIT made its results non-dimensional.
        water_density: Density of the water (kg/m^3).
        gravity: Acceleration of gravity (m/s^2).
        weight_in_hst: The mass (kg) and centre of gravity (m) whose weight the run included in the .hst file,
            or None if that file holds buoyancy alone.
        drift: The extension of the file that gives mean drift. "auto" takes the first of .8, .9 and .12d that
            exists, and "none" leaves mean drift out.
        qtf: Whether to keep the full QTF of the .12d file.
        first_column: Whether the files list periods (s) or angular frequencies (rad/s).
        files: Paths, by extension, of any files that lie elsewhere.

    Returns:
        The coefficients in SI units.

    Raises:
        InputError: If a file is missing, damaged or incomplete, or holds more than six modes.
    """
    require_positive(str(stem), length_scale=length_scale, water_density=water_density, gravity=gravity)
    if drift not in ("auto", "8", "9", "12d", "none") or first_column not in ("period", "frequency"):
        raise InputError(f"{stem}: drift is auto, 8, 9, 12d or none; first_column is period or frequency.")
    units = _Units(length_scale, water_density, gravity, first_column == "period")
    drift_file = [] if drift in ("auto", "none") else [drift]
    paths = _locate(Path(stem), files or {}, required=["1", "hst", *drift_file, *["12d"] * qtf])
    hydrostatics = _read_hydrostatics(paths["hst"], units)
    if weight_in_hst is not None:
        hydrostatics -= weight_stiffness(weight_in_hst[0] * gravity, weight_in_hst[1])
    source = next((name for name in ("8", "9", "12d") if name in paths and drift in (name, "auto")), None)
    radiation = _read_radiation(paths["1"], units)

    def read_load(name: str) -> WaveLoad:
        path = paths[name]
        load = _read_excitation(path, units) if name == "3" else _read_drift(path, units, name == "12d")
        return checked_range(load, radiation.frequencies[-1], path)

    return Hydrodynamics(
        radiation=radiation,
        hydrostatics=hydrostatics,
        excitation=read_load("3") if "3" in paths else None,
        drift=read_load(source) if source else None,
        qtf=_read_qtf(paths["12d"], units) if qtf else None,
    )


def _locate(stem: Path, elsewhere: Mapping[str, str | Path], required: list[str]) -> dict[str, Path]:
    if stem.suffix[1:].lower() in EXTENSIONS and not find_file(stem.parent, f"{stem.name}.1"):
        stem = stem.with_suffix("")
    paths = {name: path for name in EXTENSIONS if (path := find_file(stem.parent, f"{stem.name}.{name}"))}
    for name, other in elsewhere.items():
        if name.lstrip(".") not in EXTENSIONS:
            raise InputError(f"{stem}: {name!r} is not one of the WAMIT files {', '.join(EXTENSIONS)}.")
        paths[name.lstrip(".")] = Path(other)
    for name in required:
        if name not in paths:
            raise InputError(f"{stem}.{name} does not exist. Give the path that the WAMIT files share.")
    return paths


def _read_hydrostatics(path: Path, units: _Units) -> Floats:
    table = read_table(path, "i j stiffness")
    i, j = table.modes(0), table.modes(1)
    if not {2, 3, 4} <= set(i[i == j]):
        raise InputError(f"{path} lacks one of the entries 3 3, 4 4 and 5 5. It is cut short or incomplete.")
    values = table.column(2) * units.scale(2, i, j) * units.gravity
    _, grid = arrange(table, {"body": np.ones(len(i))}, 6 * i + j, 36, values.astype(np.complex128))
    return grid.real.reshape(6, 6).copy()


def _read_radiation(path: Path, units: _Units) -> Radiation:
    table = read_table(path, "period i j added-mass damping", optional=1)
    first = table.column(0)
    waves = table[first > 0]
    if not len(waves.lines):
        raise InputError(f"{path} holds only the limits of added mass. Run WAMIT over a range of periods.")
    waves.refuse(np.isnan(waves.column(4)), "the damping is missing. The file is cut short or damaged.")
    omega, i, j = units.frequencies(waves), waves.modes(1), waves.modes(2)
    values = waves.complex_column(3) * units.scale(3, i, j)
    (frequencies,), grid = arrange(waves, {"frequency": omega}, 6 * i + j, 36, values)
    _require_rigid_body(path, set(i[i == j]))
    grid = grid.reshape(-1, 6, 6)
    infinite, zero = _limit(table[first == 0], units), _limit(table[first < 0], units)
    if not units.periods and _nearer_lowest(infinite, grid.real) > _nearer_lowest(zero, grid.real):
        infinite, zero = zero, infinite
    return Radiation(frequencies, grid.real.copy(), grid.imag * frequencies[:, None, None], infinite, zero)


def _nearer_lowest(limit: Floats | None, added_mass: Floats) -> float:
    """Positive if a limit belongs at low frequency. Among frequencies, a 0 could stand for either limit."""
    if limit is None:
        return 0.0
    return float(np.linalg.norm(limit - added_mass[-1]) - np.linalg.norm(limit - added_mass[0]))


def _require_rigid_body(path: Path, modes: set[int]) -> None:
    # Yaw may be absent, as it moves no water around a body of revolution.
    if missing := [str(mode + 1) for mode in range(5) if mode not in modes]:
        raise InputError(f"{path} has no added mass in mode {', '.join(missing)}. Solve for all six modes.")


def _limit(table: NumberTable, units: _Units) -> Floats | None:
    if not len(table.lines):
        return None
    i, j = table.modes(1), table.modes(2)
    added_mass = np.zeros((6, 6))
    added_mass[i, j] = table.column(3) * units.scale(3, i, j)
    return added_mass


def _load(table: NumberTable, modes: Integers, power: int, units: _Units) -> Complexes:
    modulus, values = table.column(-4), table.complex_column(-2)
    table.refuse(
        np.abs(np.abs(values) - modulus) > 0.02 * np.abs(modulus) + 1e-4 * modulus.max(),
        "the modulus disagrees with the real and imaginary parts. The row is damaged.",
    )
    return values * (units.scale(power, modes) * units.gravity)


def _read_excitation(path: Path, units: _Units) -> WaveLoad:
    table = read_table(path, f"period heading mode {_COMPLEX}")
    table = table.select(table.column(0) > 0, "a period above zero")
    modes = table.modes(2)
    values = _load(table, modes, 2, units)
    return to_wave_load(table, table.column(1), units.frequencies(table), modes, values)


def _read_drift(path: Path, units: _Units, from_qtf: bool) -> WaveLoad:
    if from_qtf:
        table = _qtf_rows(path)
        table = table.select(table.column(0) == table.column(1), "two equal periods")
    else:
        table = _long_crested(read_table(path, f"period heading heading mode {_COMPLEX}"))
        # Negative modes in .9 repeat the moments about the moving origin.
        table = table.select((table.column(0) > 0) & (table.column(3) > 0), "a period above zero")
    modes = table.modes(table.values.shape[1] - 5)
    values = _load(table, modes, 1, units).real.astype(np.complex128)
    return checked_drift(to_wave_load(table, table.column(-6), units.frequencies(table), modes, values), path)


def _read_qtf(path: Path, units: _Units) -> Qtf:
    table = _qtf_rows(path)
    first, second, modes = units.frequencies(table, 0), units.frequencies(table, 1), table.modes(4)
    return to_qtf(table, table.column(2), first, second, modes, _load(table, modes, 1, units))


def _qtf_rows(path: Path) -> NumberTable:
    return _long_crested(read_table(path, f"period period heading heading mode {_COMPLEX}"))


def _long_crested(table: NumberTable) -> NumberTable:
    return table.select(on_circle(table.column(-7)) == on_circle(table.column(-6)), "two equal headings")
