"""WAMIT's numeric output files, which share our axes, headings and time factor."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from solvers.arrays import Complexes, Floats, Integers, Vector
from solvers.checks import require_finite, require_positive
from solvers.floater.hydrodynamics import Hydrodynamics, Qtf, Radiation, WaveLoad, with_loads, with_radiation
from solvers.formats.frames import (
    TimeConvention,
    buoyancy_at_origin,
    in_our_time,
    motion_at,
    weight_stiffness,
)
from solvers.formats.plausibility import checked_drift, checked_range
from solvers.formats.tables import NumberTable, arrange, on_circle, read_table, to_qtf, to_wave_load
from solvers.formats.text import find_file
from uq.reading import InputError

EXTENSIONS = ("1", "2", "3", "8", "9", "12d", "hst")
FirstColumn = Literal["period", "frequency", "hertz"]

_COMPLEX = "modulus phase real imaginary"


@dataclass(frozen=True)
class _Units:
    length: float
    density: float
    gravity: float
    first_column: FirstColumn

    def frequencies(self, table: NumberTable, column: int = 0) -> Floats:
        values = table.column(column)
        table.refuse(values <= 0, "the period or frequency must be above zero.")
        return angular_frequencies(values, self.first_column)

    def scale(self, power: int, *modes: Integers) -> Floats:
        """Density times length to a power that rises by one for each rotation among the modes."""
        rotations: Floats = np.sum(np.array(modes) >= 3, axis=0, dtype=float)
        return self.density * self.length ** (power + rotations)


def angular_frequencies(values: Floats, first_column: FirstColumn) -> Floats:
    return {"period": 2 * math.pi / values, "frequency": values, "hertz": 2 * math.pi * values}[first_column]


def read_wamit(
    stem: str | Path,
    *,
    length_scale: float = 1.0,
    water_density: float = 1025.0,
    gravity: float = 9.80665,
    weight_in_hst: tuple[float, Vector] | None = None,
    drift: Literal["auto", "8", "9", "12d", "none"] = "auto",
    qtf: bool = False,
    first_column: FirstColumn = "period",
    files: Mapping[str, str | Path] | None = None,
    rotation_centre: Vector | None = None,
    displacement: float | None = None,
    time_convention: TimeConvention = "exp(+iwt)",
) -> Hydrodynamics:
    """Read WAMIT's numeric output: the .1 and .hst files, and the .3 (or .2) and drift files if any.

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
        first_column: Whether the files list periods (s), angular frequencies (rad/s) or hertz.
        files: Paths, by extension, of any files that lie elsewhere.
        rotation_centre: The origin (m) of the run's body axes, XBODY, if it is not ours. The phases still
            refer to the wave at our origin.
        displacement: Displaced volume (m^3), which moves the stiffness from a `rotation_centre` above or
            below the water line. By default the body displaces the mass of `weight_in_hst`.
        time_convention: The time factor of the phases in the files, if a converter has changed it.

    Returns:
        The coefficients in SI units about the origin, with the time factor `exp(+i omega t)`.

    Raises:
        InputError: If a file is missing, damaged or incomplete, or holds more than six modes.
    """
    require_positive(str(stem), length_scale=length_scale, water_density=water_density, gravity=gravity)
    require_positive(str(stem), displacement=displacement)
    if drift not in ("auto", "8", "9", "12d", "none") or first_column not in get_args(FirstColumn):
        raise InputError(
            f"{stem}: drift is auto, 8, 9, 12d or none; first_column is period, frequency or hertz."
        )
    units = _Units(length_scale, water_density, gravity, first_column)
    drift_file = [] if drift in ("auto", "none") else [drift]
    paths = _locate(Path(stem), files or {}, required=["1", "hst", *drift_file, *["12d"] * qtf])
    source = next((name for name in ("8", "9", "12d") if name in paths and drift in (name, "auto")), None)
    hull = in_our_time(_read_files(paths, units, source, qtf), time_convention)
    x, y, z = centre = (0.0, 0.0, 0.0) if rotation_centre is None else rotation_centre
    require_finite("rotation_centre", x=x, y=y, z=z)
    displaced = displacement and displacement * water_density
    if weight_in_hst is not None:
        mass, (xg, yg, zg) = weight_in_hst
        weight = weight_stiffness(mass * gravity, (xg - x, yg - y, zg - z))
        hull, displaced = replace(hull, hydrostatics=hull.hydrostatics - weight), displaced or mass
    if not any(centre):
        return hull
    if z and not displaced:
        raise InputError(f"{stem}: give displacement, which moves the stiffness from rotation_centre.")
    return _at_origin(hull, centre, (displaced or 0.0) * gravity, far_field=source == "8")


def _read_files(paths: Mapping[str, Path], units: _Units, drift: str | None, qtf: bool) -> Hydrodynamics:
    hydrostatics, radiation = _read_hydrostatics(paths["hst"], units), _read_radiation(paths["1"], units)
    highest = radiation.frequencies[-1]
    # The .2 file holds the same forces as the .3 file, found by Haskind's relations.
    forces = paths.get("3") or paths.get("2")
    hull = Hydrodynamics(radiation, hydrostatics)
    if forces:
        hull = replace(hull, excitation=checked_range(_read_excitation(forces, units), highest, forces))
    if drift:
        mean = _read_drift(paths[drift], units, from_qtf=drift == "12d")
        hull = replace(hull, drift=checked_range(mean, highest, paths[drift]))
    return replace(hull, qtf=_read_qtf(paths["12d"], units)) if qtf else hull


def _at_origin(hull: Hydrodynamics, centre: Vector, buoyancy: float, far_field: bool) -> Hydrodynamics:
    move = motion_at(centre)
    moved = with_loads(with_radiation(hull, lambda matrix: move.T @ matrix @ move), lambda load: load @ move)
    if far_field and moved.drift:
        # The .8 file has no roll or pitch moment about any point, so none is made up for the origin.
        moved.drift.values[..., 3:5] = 0
    return replace(moved, hydrostatics=buoyancy_at_origin(hull.hydrostatics, centre, buoyancy))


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
    if units.first_column != "period" and _nearer_lowest(infinite, grid.real) > _nearer_lowest(
        zero, grid.real
    ):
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
