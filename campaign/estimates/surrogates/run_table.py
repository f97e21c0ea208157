"""A table of runs that were made elsewhere: a column for each parameter, and one for each line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from campaign.estimates.surrogates.limits import Limit
from campaign.estimates.surrogates.runs import Runs, variables_of
from campaign.estimates.unit_checks import threshold_warnings
from campaign.study import Study
from campaign.study.consistency import warn
from campaign.study.files import content
from campaign.study.parameters import Parameter
from solvers.arrays import Floats
from uq.form_sorm import fit_surface
from uq.reading import InputError, TextTable, parse_table
from uq.reading.units import unit_factor

_CONVERTIBLE = ("m", "s", "m/s", "N", "kg", "deg")
_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_FARTHEST = 15.0  # standard normals
_LEAST_UTILISATION = 0.005


@dataclass(frozen=True)
class RunTable:
    """The runs of each direction, or of the one sea state, and what is doubtful in the table."""

    runs: list[Runs]
    warnings: list[str]


def read_run_table(study: Study, name: str, limits: Sequence[Limit]) -> RunTable:
    table = parse_table(content(study.files, name), name.partition("/")[2])
    inputs = [table.require(*_spellings(parameter, study.parameters)) for parameter in study.parameters]
    outputs = [table.require(limit.line, f"line {limit.line}", f"tension {limit.line}") for limit in limits]
    units = [parameter.units for parameter in study.parameters]
    points = np.column_stack([_numbers(table, *pair) for pair in zip(inputs, units, strict=True)])
    response = study.settings.response
    own_units = "N" if limits[0].section is not None or response.line else response.units
    maxima = np.array([_responses(table, column, own_units) for column in outputs])[:, :, None]

    direction, found = table.find("waves_from", "direction"), []
    direction = None if direction in inputs else direction
    for sea, rows in zip(study.by_direction or (study,), _groups(study, table, direction), strict=True):
        _check_points(sea, table, rows, points[rows])
        found.append(Runs(points[rows], maxima[:, rows]))
    for column, limit, own in zip(outputs, limits, maxima, strict=True):
        _check_load(table, column, limit, own.max(), points)
    used = {*inputs, *outputs, direction}
    warnings = [*_converted_in_vain(study, table, inputs, points)]
    if unused := [name for column, name in enumerate(table.names) if name and column not in used]:
        warnings.append(
            f"Columns of method.file that name no parameter or line were not read: {', '.join(unused)}."
        )
    warnings += threshold_warnings(getattr(study.method, "threshold", None), maxima, own_units)
    return RunTable(found, warnings)


def _converted_in_vain(study: Study, table: TextTable, columns: list[int], points: Floats) -> Iterator[str]:
    """A distribution that suits the runs as written, and not in SI, was given in the table's unit."""
    for parameter, column, values in zip(study.parameters, columns, points.T, strict=True):
        mean, deviation = parameter.mean, parameter.distribution.deviation
        if abs(table.numbers(column).mean() - mean) < deviation < abs(values.mean() - mean) / 2:
            yield (
                f"The runs of {parameter.name} were converted from {table.written_unit(column)} to SI, and "
                f"lie around {values.mean():.3g}, but its mean is {mean:.3g}. Give its distribution in SI."
            )


def _spellings(parameter: Parameter, parameters: Sequence[Parameter]) -> list[str]:
    """The dotted key, and each ending of it that no other parameter has."""
    parts, others = parameter.name.split("."), [each.name for each in parameters if each is not parameter]
    endings = [".".join(parts[start:]) for start in range(len(parts))]
    return [ending for ending in endings if not any(other.endswith(f".{ending}") for other in others)]


def _numbers(table: TextTable, column: int, units: str) -> Floats:
    """In SI, whatever the header's unit. Where the quantity's own unit is not known, the header tells it."""
    units, written = units.replace("degree", "deg"), table.written_unit(column)
    if units in _CONVERTIBLE:
        return table.numbers(column, units)
    # "kn" is a force here, unless the quantity is known to be a speed.
    known = [unit for unit in ("N", *_CONVERTIBLE) if written and unit_factor(written, unit)]
    return table.numbers(column, known[0] if known else None)


def _responses(table: TextTable, column: int, units: str) -> Floats:
    """In `units`, which are those of the threshold or the strength; in SI if the study names none."""
    written = table.written_unit(column)
    if units in ("1", "N") or not written:
        return _numbers(table, column, "N" if units == "N" else "SI")
    factor = _conversion(written, units)
    if factor is None:
        message = (
            f"{table.source}: column {table.names[column]!r} is in {written!r}, which cannot be converted to "
            f"response.units, {units!r}. Write the same unit in both places."
        )
        if all(any(unit_factor(each, unit) for unit in _CONVERTIBLE) for each in (written, units)):
            raise InputError(message)
        warn(f"{message} Its numbers are used as they are.")
    return (factor or 1.0) * table.numbers(column)


def _conversion(written: str, wanted: str) -> float | None:
    for unit in ("N", *_CONVERTIBLE):
        if (own := unit_factor(written, unit)) and (other := unit_factor(wanted, unit)):
            return own / other
    (own, base), (other, other_base) = _without_prefix(written), _without_prefix(wanted)
    return own / other if base == other_base else None


def _without_prefix(unit: str) -> tuple[float, str]:
    """The factor and the rest of a stress or a moment, such as (1e6, "pa") from "MPa"."""
    text = re.sub(r"[\s.*^\u00b7-]", "", unit).replace("\u00b2", "2")
    text = "MPa" if text.lower() in ("n/mm2", "mpa") and text != "mPa" else text
    if text[:1] in _PREFIXES and text[1:].lower().startswith(("pa", "n", "w", "j")):
        return _PREFIXES[text[0]], text[1:].lower()
    return 1.0, text.lower()


def _groups(study: Study, table: TextTable, column: int | None) -> list[np.ndarray]:
    if not study.by_direction:
        if column is not None and len(set(table.text(column))) > 1:
            raise InputError(f"{table.source} holds several directions. List them under method.directions.")
        return [np.arange(len(table))]
    bearings = table.numbers(table.require("waves_from", "direction"), "deg")
    listed = [each.settings.sea_state.waves_from for each in study.by_direction if each.settings.sea_state]
    matches = np.abs((bearings - np.array(listed, dtype=float)[:, None] + 180) % 360 - 180) < 0.01
    for row in np.flatnonzero(~matches.any(axis=0))[:1]:
        raise InputError(f"{table.place(int(row))}: {bearings[row]:g} degrees is not in method.directions.")
    for bearing, match in zip(listed, matches, strict=True):
        if not match.any():
            raise InputError(
                f"{table.source} has no runs from {bearing:g} degrees. Add such runs, or remove that "
                "direction from method.directions."
            )
    return [np.flatnonzero(match) for match in matches]


def _check_points(study: Study, table: TextTable, rows: np.ndarray, points: Floats) -> None:
    for parameter, values in zip(study.parameters, points.T, strict=True):
        marginal = parameter.distribution
        far = np.abs(values - marginal.mean) > _FARTHEST * marginal.deviation
        # Runs in the wrong unit can also cluster near zero, which a wide distribution does reach.
        if far.any() or 0 < np.ptp(values) < 0.02 * marginal.deviation:
            row = int(far.argmax())
            raise InputError(
                f"{table.place(int(rows[row]))}: runs at {parameter.name} = {values[row]:g} do not suit its "
                f"distribution, which has a mean of {marginal.mean:g} and a standard deviation of "
                f"{marginal.deviation:g}. Write the unit in the header."
            )
    try:
        fit_surface(points, np.zeros(len(points)), variables_of(study).names)
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None


def _check_load(table: TextTable, column: int, limit: Limit, largest: float, points: Floats) -> None:
    if limit.section is None or limit.capacity is None or table.written_unit(column):
        return
    if largest < _LEAST_UTILISATION * limit.capacity(points).max():
        raise InputError(
            f"{table.source}: read in N, line {limit.line} never reaches {_LEAST_UTILISATION:.1%} of its "
            f"minimum breaking load. Write the unit in the header, as in {table.names[column]} (kN)."
        )
