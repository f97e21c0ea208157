"""A rotor's tables of Ct and Cq: ROSCO's text file, or a plain table with one row for each point."""

import re
from pathlib import Path

import numpy as np

from solvers.arrays import Floats
from solvers.formats.text import Row, read_bytes, read_lines, split_fields
from solvers.turbine.rotor import RotorCoefficients
from uq.reading import InputError, parse_table

MAX_POINTS = 250_000

_HEADINGS = {
    "Pitch angle vector": re.compile(r"pitch\s+angle\s+vector", re.IGNORECASE),
    "TSR vector": re.compile(r"tsr\s+vector", re.IGNORECASE),
    "Thrust coefficient": re.compile(r"thrust\s+coefficient", re.IGNORECASE),
    "Torque coefficient": re.compile(r"torque\s+coefficient", re.IGNORECASE),
    "Wind speed vector": re.compile(r"wind\s+speed\s+vector", re.IGNORECASE),
    "Power coefficient": re.compile(r"power\s+coefficient", re.IGNORECASE),
}
_Tables = tuple[Floats, Floats, Floats, Floats]


def read_rotor_coefficients(path: str | Path) -> RotorCoefficients:
    """Read a rotor's thrust and torque coefficients by tip-speed ratio and blade pitch.

    Args:
        path: A rotor performance file of ROSCO (`Cp_Ct_Cq.txt`), or a table with one row for each point and
            the columns `tip_speed_ratio`, `pitch` (degrees), `ct`, and `cq` or `cp`.

    Returns:
        The coefficients.

    Raises:
        InputError: If the file cannot be read, or its points do not fill a grid.
    """
    path = Path(path)
    lines = read_lines(path)
    if sum(map(len, lines)) > 100 * MAX_POINTS:
        raise InputError(f"{path} is over the limit of {MAX_POINTS // 10**4} MB for a rotor's table.")
    from_rosco = any(_HEADINGS["Pitch angle vector"].search(line) for line in lines)
    tables = _rosco(path, lines) if from_rosco else _points(path)
    try:
        return RotorCoefficients(*tables)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _rosco(path: Path, lines: list[str]) -> _Tables:
    blocks: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for number, line in enumerate(lines, start=1):
        if heading := next((name for name, pattern in _HEADINGS.items() if pattern.search(line)), None):
            rows = blocks[heading] = []
        elif fields := split_fields(line.partition("#")[0]):
            rows.append(Row(path, number, tuple(fields)))
    for name in list(_HEADINGS)[:4]:
        if not blocks.get(name):
            raise InputError(f"{path} has no values under '# {name}'. Is it cut short?")
    pitches, ratios = (
        np.concatenate([_numbers(row, name) for row in blocks[name]]) for name in list(_HEADINGS)[:2]
    )
    thrust, torque = (_matrix(blocks[name], name, len(ratios), len(pitches)) for name in list(_HEADINGS)[2:4])
    return ratios, pitches, thrust, torque


def _numbers(row: Row, name: str) -> Floats:
    return np.array([row.parse(field, f"a value under '{name}'") for field in row.fields])


def _matrix(rows: list[Row], name: str, ratios: int, pitches: int) -> Floats:
    for row in rows:
        if len(row.fields) != pitches:
            raise row.error(
                f"this row of '{name}' has {len(row.fields)} values, but there are {pitches} pitches."
            )
    if len(rows) != ratios:
        raise rows[-1].error(f"'{name}' has {len(rows)} rows, but there are {ratios} tip-speed ratios.")
    return np.array([_numbers(row, name) for row in rows])


def _points(path: Path) -> _Tables:
    table = parse_table(read_bytes(path), str(path))
    ratio = table.numbers(table.require("tip_speed_ratio", "tsr", "lambda"))
    pitch = table.numbers(table.require("pitch", "blade pitch", "pitch angle"), "deg")
    thrust = table.numbers(table.require("ct", "thrust coefficient"))
    torque_column = table.find("cq", "torque coefficient")
    if torque_column is None and (power := table.find("cp", "power coefficient")) is not None:
        torque = np.divide(table.numbers(power), ratio, out=np.zeros(len(ratio)), where=ratio > 0)
    else:
        torque = table.numbers(table.require("cq", "torque coefficient"))
    (ratios, rows), (pitches, columns) = (np.unique(values, return_inverse=True) for values in (ratio, pitch))
    cells = rows * len(pitches) + columns
    if not len(np.unique(cells)) == len(cells) == len(ratios) * len(pitches):
        raise InputError(
            f"{path} has {len(cells)} rows for {len(ratios)} tip-speed ratios and {len(pitches)} pitches. "
            "Give exactly one row for each pair of them."
        )
    order, shape = np.argsort(cells), (len(ratios), len(pitches))
    return ratios, pitches, thrust[order].reshape(shape), torque[order].reshape(shape)
