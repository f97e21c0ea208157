"""The rigid mass of platform, tower, nacelle and rotor, lumped as ElastoDyn lumps it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from campaign.openfast.keywords import InputFile
from solvers.arrays import Floats

_MOST_NODES = 10_000


class Body(NamedTuple):
    mass: float
    centre: Floats
    inertia: Floats  # about the centre


def point_masses(masses: ArrayLike, positions: ArrayLike) -> Body:
    mass, at = np.atleast_1d(np.asarray(masses, dtype=float)), np.reshape(np.asarray(positions), (-1, 3))
    centre = mass @ at / mass.sum() if mass.sum() else at.mean(axis=0)
    second = (at - centre).T @ (mass[:, None] * (at - centre))
    return Body(float(mass.sum()), centre, np.trace(second) * np.eye(3) - second)


def joined(bodies: Sequence[Body]) -> Body:
    whole = point_masses([body.mass for body in bodies], [body.centre for body in bodies])
    return whole._replace(inertia=whole.inertia + sum(body.inertia for body in bodies))


def elastodyn_parts(elastodyn: InputFile) -> dict[str, Body]:
    """With the nacelle at zero yaw, and the rotor averaged over a turn."""
    blades = [_blade(elastodyn, number) for number in range(1, _count(elastodyn, "NumBl", 3) + 1)]
    return {
        "platform": _platform(elastodyn),
        "tower": _tower(elastodyn),
        "nacelle": _nacelle(elastodyn),
        "rotor": joined([_hub(elastodyn), *blades]),
    }


def rotor_apex(elastodyn: InputFile) -> Floats:
    height = elastodyn.number("TowerHt") + elastodyn.number("Twr2Shft")
    apex: Floats = np.array([0, 0, height]) + elastodyn.number("OverHang") * _shaft(elastodyn)
    return apex


def _shaft(elastodyn: InputFile) -> Floats:
    tilt = math.radians(elastodyn.number("ShftTilt"))
    return np.array([math.cos(tilt), 0, math.sin(tilt)])


def _amount(file: InputFile, keyword: str, default: float | None = None) -> float:
    if (value := file.number(keyword, default)) < 0:
        raise file.error(keyword, f"{keyword} must be zero or more, not {value:g}.")
    return value


def _count(file: InputFile, keyword: str, most: int) -> int:
    if not 1 <= (value := file.number(keyword)) <= most:
        raise file.error(keyword, f"{keyword} must be from 1 to {most}, not {value:g}.")
    return int(value)


def _platform(elastodyn: InputFile) -> Body:
    centre = np.array([elastodyn.number(f"PtfmCM{axis}t") for axis in "xyz"])
    roll, pitch, yaw = (_amount(elastodyn, f"Ptfm{axis}Iner") for axis in "RPY")
    xy, yz, xz = (elastodyn.number(f"Ptfm{axes}Iner", 0.0) for axes in ("XY", "YZ", "XZ"))
    inertia = np.array([[roll, xy, xz], [xy, pitch, yz], [xz, yz, yaw]])
    return Body(_amount(elastodyn, "PtfmMass"), centre, inertia)


def _tower(elastodyn: InputFile) -> Body:
    base, top = elastodyn.number("TowerBsHt"), elastodyn.number("TowerHt")
    if top <= base:
        raise elastodyn.error("TowerHt", "TowerHt must be above TowerBsHt.")
    file, nodes = InputFile(elastodyn.file("TwrFile")), _count(elastodyn, "TwrNodes", _MOST_NODES)
    along, density = _at_nodes(file, "NTwInpSt", "HtFract", "TMassDen", nodes)
    masses = density * _amount(file, "AdjTwMa") * (top - base) / nodes
    return point_masses(masses, np.outer(base + along * (top - base), [0, 0, 1]))


def _nacelle(elastodyn: InputFile) -> Body:
    top = np.array([0, 0, elastodyn.number("TowerHt")])
    arm, mass = np.array([elastodyn.number(f"NacCM{axis}n") for axis in "xyz"]), _amount(elastodyn, "NacMass")
    own_yaw = max(elastodyn.number("NacYIner") - mass * (arm[0] ** 2 + arm[1] ** 2), 0.0)
    bearing = point_masses(_amount(elastodyn, "YawBrMass", 0.0), top)
    return joined([Body(mass, top + arm, np.diag([0, 0, own_yaw])), bearing])


def _hub(elastodyn: InputFile) -> Body:
    shaft = _shaft(elastodyn)
    centre = rotor_apex(elastodyn) + elastodyn.number("HubCM") * shaft
    return Body(_amount(elastodyn, "HubMass"), centre, _amount(elastodyn, "HubIner") * np.outer(shaft, shaft))


def _blade(elastodyn: InputFile, number: int) -> Body:
    root, tip = elastodyn.number("HubRad"), elastodyn.number("TipRad")
    if tip <= root:
        raise elastodyn.error("TipRad", "TipRad must be above HubRad.")
    file, nodes = InputFile(elastodyn.file(f"BldFile({number})")), _count(elastodyn, "BldNodes", _MOST_NODES)
    along, density = _at_nodes(file, "NBlInpSt", "BlFract", "BMassDen", nodes)
    ends = [_amount(elastodyn, f"{name}({number})", 0.0) for name in ("PBrMass", "TipMass")]
    masses = np.r_[density * _amount(file, "AdjBlMs") * (tip - root) / nodes, ends]
    radii = root + np.r_[along, 0, 1] * (tip - root)
    cone, shaft = math.radians(elastodyn.number(f"PreCone({number})")), _shaft(elastodyn)
    across, up = np.array([0.0, 1.0, 0.0]), np.cross(shaft, [0, 1, 0])
    spokes = [math.sin(cone) * shaft + math.cos(cone) * radial for radial in (across, up, -across, -up)]
    return joined(
        [point_masses(masses / 4, rotor_apex(elastodyn) + np.outer(radii, spoke)) for spoke in spokes]
    )


def _at_nodes(file: InputFile, count: str, fraction: str, density: str, nodes: int) -> tuple[Floats, Floats]:
    """The middles of equal elements, as fractions of the length, and the mass per metre at each."""
    _count(file, count, _MOST_NODES)
    rows = file.table(fraction, count)
    stations, values = (np.array([row.number(label) for row in rows]) for label in (fraction, density))
    if (
        (np.diff(stations) <= 0).any()
        or (values < 0).any()
        or (len(rows) > 1 and abs(stations[-1] - 1) > 1e-3)
    ):
        raise rows[0].row.error(f"{fraction} must rise from 0 to 1, and {density} must not be negative.")
    middles = (np.arange(nodes) + 0.5) / nodes
    return middles, np.interp(middles, stations, values)
