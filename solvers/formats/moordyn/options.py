"""The options of a MoorDyn file: each is used, refused, warned about, or known not to affect the physics."""

import math
from dataclasses import dataclass

from solvers.formats.text import Row, to_number
from solvers.lines.mooring import Seabed
from uq.reading import suggest

_USED = {
    "depth": ("wtrdpth", "wtrdepth", "depth", "waterdepth"),
    "density": ("wtrdnsty", "rho", "rhow"),
    "gravity": ("g", "gravity"),
    "stiffness": ("kbot", "kb"),
    "damping": ("cbot", "cb"),
    "friction": ("frictioncoefficient",),
    "friction_axial": ("mu_ka",),
    "friction_lateral": ("mu_kt",),
}
_MEANINGS = {alias: meaning for meaning, aliases in _USED.items() for alias in aliases}
_WATER_MOTION = ("wavekin", "waterkin", "currents")
_FRICTION_SHAPE = ("fricdamp", "cv", "statdynfricscale", "mc")
# MoorDyn's own time stepping, start-up and output.
_NUMERICAL = (
    *("dt", "dtm", "cfl", "tscheme", "dtwave", "unifycurrentgrid", "inertialf", "inertialf_rampt"),
    *("dtic", "icdt", "tmaxic", "ictmax", "cdscaleic", "icdfac", "threshic", "icthresh", "icgendynamic"),
    *("fileic", "echo", "writelog", "writeunits", "dtout", "outswitch", "disableoutput", "disableouttime"),
)


@dataclass(frozen=True)
class Options:
    depth: float | None
    density: float
    gravity: float
    seabed: Seabed


def read_options(rows: list[Row]) -> Options:
    values: dict[str, float] = {}
    for row in rows:
        if meaning := _MEANINGS.get(_name(row)):
            value = _value(row, meaning)
            if values.setdefault(meaning, value) != value:
                raise row.error(f"{row.fields[1]} was already given as {values[meaning]:g}. Keep one.")
    friction = values.get("friction", 0.0)
    seabed = Seabed(
        stiffness=values.get("stiffness", Seabed.stiffness),
        damping=values.get("damping", Seabed.damping),
        friction_axial=values.get("friction_axial", friction),
        friction_lateral=values.get("friction_lateral", friction),
    )
    for row in rows:
        _report_unused(row, seabed)
    return Options(values.get("depth"), values.get("density", 1025.0), values.get("gravity", 9.80665), seabed)


def is_bathymetry(row: Row) -> bool:
    name, value = _name(row), row.fields[0]
    return name == "seafloorfile" or (name in _USED["depth"] and to_number(value.replace(",", ".")) is None)


def _name(row: Row) -> str:
    return row.fields[1].lower() if len(row.fields) > 1 else ""


def _value(row: Row, meaning: str) -> float:
    value = row.number(0, row.fields[1])
    may_be_zero = meaning.startswith(("friction", "damping"))
    if value < 0 or (value == 0 and not may_be_zero):
        wanted = "zero or more" if may_be_zero else "above zero"
        raise row.error(f"{row.fields[1]} must be {wanted}, not {value:g}.")
    return value


def _report_unused(row: Row, seabed: Seabed) -> None:
    name = _name(row)
    if name in _MEANINGS or name in _NUMERICAL or row.fields[0].upper() == "END":
        return
    if name in _WATER_MOTION:
        if to_number(row.fields[0]) != 0:
            row.warn(
                f"{row.fields[1]} is not used. The water is still unless a study gives waves or current."
            )
    elif name in _FRICTION_SHAPE:
        if math.hypot(seabed.friction_axial, seabed.friction_lateral) > 0:
            row.warn(f"{row.fields[1]} is not used. Friction is Coulomb's, the same at rest and sliding.")
    elif row.fields[0].lower() in _MEANINGS:
        raise row.error(f"put the value first and the name {row.fields[0]} after it.")
    else:
        hint = suggest(name, [*_MEANINGS, *_NUMERICAL])
        row.warn(f"the option {' '.join(row.fields[:2])!r} is unknown and is not used. {hint}")
