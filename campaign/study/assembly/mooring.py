"""The mooring, laid out in the study or amended from a MoorDyn file."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from campaign.study.assembly.line_types import build_line_type
from campaign.study.schema import StudySettings
from campaign.study.schema.mooring import LineSettings, LumpSettings
from campaign.study.schema.site import SiteSettings
from solvers.arrays import Vector
from solvers.lines.growth import overgrown
from solvers.lines.mooring import Line, Lump, Mooring, Point, Seabed, Section
from solvers.lines.networks import joined_lines, with_line_types
from solvers.lines.properties import LineType
from uq.reading import InputError, suggest

_ON_SEABED = 0.005  # share of the depth within which an anchor moves with the seabed


def laid_out(settings: StudySettings, means: StudySettings) -> Mooring:
    """`means` has every uncertain parameter at its mean, and so tells which anchors lie on the seabed."""
    depth = settings.site.depth or 0.0
    types = {name: build_line_type(name, given) for name, given in settings.line_types.items()}
    layout = _Layout(settings, depth)
    anchored = {
        name: _anchored(given, means.lines[name], means, depth) for name, given in settings.lines.items()
    }
    lines = [
        line
        for name, given in anchored.items()
        for line in layout.copies(name, given, _sections(name, given, types))
    ]
    layout.check_junctions()
    points = tuple(layout.points.values())
    return _finished(Mooring(points, tuple(lines), depth, **_surroundings(settings.site, Seabed())), settings)


def amended(from_file: Mooring, settings: StudySettings) -> Mooring:
    types = {section.type.name: section.type for section in from_file.sections}
    cables = _cable_types(from_file, settings)
    types = {name: replace(kind, power_cable=name in cables) for name, kind in types.items()}
    for name, given in settings.line_types.items():
        if name not in types:
            raise InputError(
                f"line_types.{name}: no line of mooring.file has that type. {suggest(name, types)}"
            )
        types[name] = replace(build_line_type(name, given, types[name]), power_cable=name in cables)
    depth = settings.site.depth or from_file.depth
    points = tuple(_following_seabed(point, from_file.depth, depth) for point in from_file.points)
    surroundings = _surroundings(settings.site, from_file.seabed)
    mooring = replace(with_line_types(from_file, types), points=points, depth=depth, **surroundings)
    return _finished(mooring, settings)


def _cable_types(from_file: Mooring, settings: StudySettings) -> set[str]:
    """The reader's guess holds unless the study treats the cable as a line whose tension matters."""
    given, cables = settings.line_types, set()
    marked = {name: each.power_cable for name, each in given.items() if each.power_cable is not None}
    with_strength = {name for name, each in given.items() if each.given("breaking_strength", "material")}
    guess = settings.response.line is None and not all(line.is_power_cable for line in from_file.lines)
    for group in joined_lines(from_file):
        types = [from_file.lines[index].sections[0].type for index in group]
        if guess and all(
            kind.power_cable and marked.get(kind.name, kind.name not in with_strength) for kind in types
        ):
            cables |= {kind.name for kind in types}
    return cables | {name for name in marked if marked[name]}


def _finished(mooring: Mooring, settings: StudySettings) -> Mooring:
    # With the cables last, the results of the mooring lines are the first of those of all lines.
    mooring = replace(mooring, lines=tuple(sorted(mooring.lines, key=lambda line: line.is_power_cable)))
    if (growth := settings.site.marine_growth) is None:
        return mooring
    layers = np.array([0.0, *growth.thickness])
    chains = {name: "chain" in (given.material or "").lower() for name, given in settings.line_types.items()}
    return overgrown(mooring, lambda depth: layers[np.digitize(depth, growth.depths)], growth.density, chains)


def is_on_seabed(z: float, depth: float) -> bool:
    return z <= -depth * (1 - _ON_SEABED)


def _anchored(
    line: LineSettings, mean_line: LineSettings, means: StudySettings, depth: float
) -> LineSettings:
    """The line with its anchor moved to this depth, if the anchor's z is that of the mean seabed."""
    mean_depth = means.site.depth or 0.0
    match line.anchor, mean_line.anchor:
        case (x, y, z), (_, _, mean_z) if is_on_seabed(mean_z, mean_depth):
            return line.model_copy(update={"anchor": (x, y, z + (mean_depth - depth))})
    return line


def _following_seabed(point: Point, old_depth: float, depth: float) -> Point:
    x, y, z = point.position
    if point.kind != "fixed" or not is_on_seabed(z, old_depth):
        return point
    return replace(point, position=(x, y, z + old_depth - depth))


def _surroundings(site: SiteSettings, seabed: Seabed) -> dict[str, Any]:
    water = {key: getattr(site, key) for key in site.given("water_level", "water_density", "gravity")}
    return water | {"seabed": replace(seabed, **site.seabed.model_dump(exclude_none=True))}


def _lump(given: LumpSettings) -> Lump:
    return Lump(given.mass, given.volume, given.drag_area, given.added_mass)


def _sections(name: str, line: LineSettings, types: Mapping[str, LineType]) -> tuple[Section, ...]:
    for number, part in enumerate(line.sections, start=1):
        if part.type not in types:
            raise InputError(
                f"lines.{name}.sections.{number}.type: there is no [line_types.{part.type}]. "
                + suggest(part.type, types)
            )
    return tuple(
        Section(types[part.type], part.length, part.segments, _lump(part.attachment))
        for part in line.sections
    )


class _Layout:
    """Makes the lines' end points. A rotated copy of a line gets rotated copies of its junctions."""

    def __init__(self, settings: StudySettings, depth: float) -> None:
        self.points: dict[str, Point] = {}
        self._junctions = settings.junctions
        self._depth = depth
        self._pivot = (settings.floater and settings.floater.turret) or (0.0, 0.0)
        self._angles: dict[str, tuple[float, ...] | None] = {}

    def copies(self, name: str, line: LineSettings, sections: tuple[Section, ...]) -> Iterator[Line]:
        self._check(f"lines.{name}", line)
        for number, angle in enumerate(line.angles or (0.0,), start=1):
            suffix = str(number) if line.angles else ""
            if line.anchor:
                x, y, z = (*line.anchor, -self._depth)[:3]
                a = self._add(Point(f"{name}{suffix} anchor", "fixed", (x, y, z)), angle)
            else:
                a = self._add(self._junction(str(line.from_junction), suffix), angle)
            if line.fairlead:
                b = self._add(Point(f"{name}{suffix} fairlead", "floater", line.fairlead), angle)
            else:
                b = self._add(self._junction(str(line.to_junction), suffix), angle)
            yield Line(name + suffix, a, b, sections)

    def check_junctions(self) -> None:
        for name in self._junctions.keys() - self._angles.keys():
            raise InputError(f"junctions.{name} is on no line. Join it to one, or remove it.")

    def _check(self, key: str, line: LineSettings) -> None:
        for end, position in (("anchor", line.anchor), ("fairlead", line.fairlead)):
            if position and len(position) == 3 and position[2] < -self._depth * (1 + _ON_SEABED):
                raise InputError(f"{key}.{end} is below the seabed, which is at z = {-self._depth:g}.")
        if line.anchor and len(line.anchor) == 3 and line.anchor[2] > 0.5 * self._depth:
            raise InputError(f"{key}.anchor is in the air; z is upwards. Omit z to put it on the seabed.")
        for name in filter(None, (line.from_junction, line.to_junction)):
            if name not in self._junctions:
                raise InputError(f"{key}: there is no [junctions.{name}]. {suggest(name, self._junctions)}")
            if self._angles.setdefault(name, line.angles) != line.angles:
                raise InputError(f"{key}: give all the lines that meet at junction {name!r} the same angles.")

    def _junction(self, name: str, suffix: str) -> Point:
        junction = self._junctions[name]
        return Point(name + suffix, "free", junction.position, _lump(junction))

    def _add(self, point: Point, angle: float) -> str:
        rotated = replace(point, position=self._rotated(point.position, angle))
        if self.points.setdefault(point.name, rotated) != rotated:
            raise InputError(f"two points would both be named {point.name!r}. Rename a line or a junction.")
        return point.name

    def _rotated(self, position: Vector, degrees: float) -> Vector:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        x, y = position[0] - self._pivot[0], position[1] - self._pivot[1]
        return self._pivot[0] + cos * x - sin * y, self._pivot[1] + sin * x + cos * y, position[2]
