"""Results of Nemoh 2 and 3: dimensional, with the time factor exp(-i omega t), about the body's own point."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from solvers.arrays import Floats, Vector
from solvers.checks import require_positive
from solvers.floater.hydrodynamics import Hydrodynamics, Qtf, Radiation, WaveLoad, mean_drift_of
from solvers.formats.frames import TimeConvention, buoyancy_at_origin, in_our_time
from solvers.formats.plausibility import checked_drift
from solvers.formats.tables import NumberTable, on_circle, read_table, to_qtf, to_table, to_wave_load
from solvers.formats.text import Row, find_file, read_lines, read_rows, split_fields, to_number
from uq.reading import InputError


@dataclass(frozen=True, eq=False)
class _Run:
    """What Nemoh.cal says. `motions` and `forces` hold each of its modes as a combination of surge to yaw."""

    density: float
    gravity: float
    depth: float
    motions: Floats
    forces: Floats


def read_nemoh(
    folder: str | Path, *, qtf: bool = False, time_convention: TimeConvention = "exp(-iwt)"
) -> Hydrodynamics:
    """Read the coefficients of one rigid body from a run of Nemoh 2 or 3.

    Args:
        folder: The folder that holds Nemoh.cal.
        qtf: Whether to keep the full QTF. Mean drift is the diagonal of the QTF, if the run has one.
        time_convention: The time factor of the phases in the files, if a converter has changed it.

    Returns:
        The coefficients about the origin, with the time factor `exp(+i omega t)`.

    Raises:
        InputError: If a file is missing or incomplete, or the run has several bodies.
    """
    folder = Path(folder).parent if Path(folder).is_file() else Path(folder)
    run = _read_run(_require(folder, "Nemoh.cal"))
    excitation = find_file(folder, "results", "ExcitationForce.tec")
    qtf_path = _find_qtf(folder, required=qtf)
    full = _read_qtf(qtf_path, run) if qtf_path else None
    hull = Hydrodynamics(
        radiation=_read_radiation(_require(folder, "results", "RadiationCoefficients.tec"), run),
        hydrostatics=_read_hydrostatics(folder, run),
        excitation=_read_excitation(excitation, run) if excitation else None,
        drift=checked_drift(mean_drift_of(full), qtf_path) if full and qtf_path else None,
        qtf=full if qtf else None,
        water_density=run.density,
        gravity=run.gravity,
        depth=run.depth,
    )
    return in_our_time(hull, time_convention)


def _require(folder: Path, *names: str) -> Path:
    if path := find_file(folder, *names):
        return path
    raise InputError(f"{folder.joinpath(*names)} does not exist. Give the folder of a finished Nemoh run.")


def _read_run(path: Path) -> _Run:
    rows = [row for row in read_rows(path) if not row.fields[0].startswith("--")]
    if len(rows) < 8:
        raise InputError(f"{path} is cut short, or is not a Nemoh.cal file.")
    if rows[4].whole(0, "the number of bodies") != 1:
        raise rows[4].error("several floaters are not modelled. Give the results of one body.")
    if rows[3].number(0, "XEFF") or rows[3].number(1, "YEFF"):
        raise rows[3].error("the waves' phases must refer to the origin. Run Nemoh with XEFF and YEFF at 0.")
    density, gravity, depth = (
        rows[index].number(0, name) for index, name in enumerate(("RHO", "G", "DEPTH"))
    )
    require_positive(str(path), RHO=density, G=gravity)
    return _Run(
        density=density,
        gravity=gravity,
        depth=depth if depth > 0 else math.inf,
        motions=_read_modes(rows[7:14], "degrees of freedom"),
        forces=_read_modes(rows[14:21] or rows[-1:], "generalised forces"),
    )


def _read_modes(rows: list[Row], what: str) -> Floats:
    if rows[0].whole(0, f"the number of {what}") != 6 or len(rows) < 7:
        raise rows[0].error(f"six {what} are needed. Run Nemoh with all those of a rigid body.")
    modes = np.zeros((6, 6))
    for mode, row in zip(modes, rows[1:], strict=True):
        kind, *numbers = (row.number(column, "the mode's kind, axis and point") for column in range(7))
        axis, point = numbers[:3], numbers[3:]
        if kind not in (1, 2):
            raise row.error("a mode must be a translation (1) or a rotation (2).")
        mode[:] = np.r_[axis, 0, 0, 0] if kind == 1 else np.r_[np.cross(point, axis), axis]
    if np.linalg.matrix_rank(modes) < 6:
        raise rows[0].error(f"the six {what} are not independent.")
    return modes


def _read_zones(path: Path) -> list[tuple[str, NumberTable]]:
    """Each zone of a Tecplot file with its title: frequency in rad/s, then two columns for each force."""
    zones: list[tuple[str, list[Row]]] = []
    lines = read_lines(path)
    for line, text in enumerate(lines, start=1):
        if text.strip().lower().startswith("zone"):
            zones.append((text, []))
        elif zones and (fields := split_fields(text)):
            zones[-1][1].append(Row(path, line, tuple(fields)))
    if not zones:
        raise InputError(f"{path} has no zones of results. Check that it is the right file.")
    tables = []
    for title, rows in zones:
        stated = re.search(r"I=\s*(\d+)", title)
        if not rows or (stated and int(stated[1]) != len(rows)):
            raise InputError(f"{path} is cut short or incomplete: {title.strip()} has {len(rows)} rows.")
        table = to_table(rows, ["frequency", *(f"{force}{part}" for force in "123456" for part in "ab")])
        table.values[:, 0] = _to_radians_per_second(table, 0, "".join(lines[: zones[0][1][0].line]))
        tables.append((title, table[table.column(0).argsort()]))
    return tables


def _to_radians_per_second(table: NumberTable, column: int, heading: str) -> Floats:
    values = table.column(column)
    table.refuse(values <= 0, "the frequency or period must be above zero.")
    unit = re.search(r"[(\[]\s*(rad/s|hz|s)\s*[)\]]", heading.lower())
    if unit is None:
        raise InputError(
            f"{table.path} does not say whether it gives rad/s, Hz or s. Restore its first line."
        )
    return {"rad/s": values, "hz": 2 * math.pi * values, "s": 2 * math.pi / values}[unit[1]]


def _read_radiation(path: Path, run: _Run) -> Radiation:
    tables = [table for _, table in _read_zones(path)]
    frequencies = tables[0].column(0)
    if len(tables) != 6 or not all(np.array_equal(table.column(0), frequencies) for table in tables):
        raise InputError(f"{path} needs six zones, one for each motion, with the same frequencies.")
    tables[0].refuse(np.r_[False, np.diff(frequencies) == 0], "the frequency is repeated.")
    values = np.stack([table.values[:, 1:] for table in tables], axis=-1)
    left, right = np.linalg.inv(run.forces), np.linalg.inv(run.motions).T
    return Radiation(frequencies, left @ values[:, 0::2] @ right, left @ values[:, 1::2] @ right)


def _read_excitation(path: Path, run: _Run) -> WaveLoad:
    zones = _read_zones(path)
    headings = []
    for title, table in zones:
        found = re.search(r"beta\s*=\s*(\S+?)\s*deg", title)
        if found is None or (heading := to_number(found[1])) is None:
            raise InputError(f"{path}: the zone before line {table.lines.min()} names no heading in degrees.")
        headings += [heading] * len(table.lines)
    rows = np.concatenate([table.values for _, table in zones])
    loads = rows[:, 1::2] * np.exp(1j * rows[:, 2::2]) @ np.linalg.inv(run.forces).T
    each = NumberTable(path, np.concatenate([table.lines for _, table in zones]), rows)[
        np.arange(loads.size) // 6
    ]
    return to_wave_load(
        each, np.repeat(headings, 6), each.column(0), np.arange(loads.size) % 6, loads.ravel()
    )


def _read_hydrostatics(folder: Path, run: _Run) -> Floats:
    """KH.dat is about the centre of gravity, for a body that weighs what it displaces."""
    stiffness = read_table(_require(folder, "Mesh", "KH.dat"), "surge sway heave roll pitch yaw")
    if len(stiffness.lines) != 6:
        raise InputError(f"{stiffness.path} needs six rows, not {len(stiffness.lines)}.")
    centre, volume = _read_centre_and_volume(_require(folder, "Mesh", "Hydrostatics.dat"))
    return buoyancy_at_origin(stiffness.values, centre, run.density * run.gravity * volume)


def _read_centre_and_volume(path: Path) -> tuple[Vector, float]:
    text = "\n".join(read_lines(path))
    found = (re.search(rf"{name}\s*=\s*(\S+)", text, re.I) for name in ("XG", "YG", "ZG", "Displacement"))
    numbers = [number for match in found if match and (number := to_number(match[1])) is not None]
    if len(numbers) < 4 or not np.isfinite(numbers).all():
        raise InputError(f"{path} must give XG, YG, ZG and Displacement, as Nemoh's mesh tool writes them.")
    return (numbers[0], numbers[1], numbers[2]), numbers[3]


def _find_qtf(folder: Path, required: bool) -> Path | None:
    names = ("results", "QTF", "OUT_QTFM_N.dat")
    path = find_file(folder, *names) or find_file(folder, *names[:2], "OUT_QTFM_N_0.dat")
    return path or (_require(folder, *names) if required else None)


def _read_qtf(path: Path, run: _Run) -> Qtf:
    table = read_table(path, "frequency frequency heading heading mode modulus phase real imaginary")
    table = table.select(on_circle(table.column(2)) == on_circle(table.column(3)), "two equal headings")
    heading = "".join(read_lines(path)[: table.lines[0]])
    first, second = (_to_radians_per_second(table, column, heading) for column in (0, 1))
    values = table.complex_column(7) * (run.density * run.gravity)
    qtf = to_qtf(table, table.column(2), first, second, table.modes(4), values)
    return replace(qtf, values=qtf.values @ np.linalg.inv(run.forces).T)
