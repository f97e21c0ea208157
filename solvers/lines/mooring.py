"""A mooring: points, the lines between them, and the water and seabed around them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from solvers.arrays import Vector
from solvers.checks import require_finite, require_non_negative, require_positive
from solvers.lines.properties import LineType
from uq.reading import InputError

MAX_LINES = 200
MAX_SEGMENTS = 5000


@dataclass(frozen=True)
class Lump:
    """A clump weight, float or connector on a line.

    Args:
        mass: Mass in air (kg).
        volume: Displaced volume (m^3).
        drag_area: Drag coefficient times projected area (m^2).
        added_mass: Added-mass coefficient, as a multiple of the displaced mass.
    """

    mass: float = 0.0
    volume: float = 0.0
    drag_area: float = 0.0
    added_mass: float = 0.0

    def __post_init__(self) -> None:
        require_non_negative("clump or float", **vars(self))


@dataclass(frozen=True)
class Point:
    """A point at which lines end.

    Args:
        name: The name by which lines refer to it.
        kind: "fixed" for an anchor, "floater" for a fairlead, or "free" for a junction of lines.
        position: Position (x, y, z) in m, with z upwards and the floater at its drawn position. For a free
            point it is only a first guess.
        lump: A clump weight or float at the point.
    """

    name: str
    kind: Literal["fixed", "floater", "free"]
    position: Vector
    lump: Lump = Lump()

    def __post_init__(self) -> None:
        require_finite(f"point {self.name!r}", **dict(zip("xyz", self.position, strict=True)))


@dataclass(frozen=True)
class MarineGrowth:
    """A layer of marine growth on a section, which adds mass, buoyancy and drag as in DNV-OS-E301.

    With D the nominal diameter (or else the line type's `diameter`) and t the thickness, the layer's volume
    per metre is `pi t (D + t)`, or twice that on chain. Drag grows by the factor `(D + 2 t) / D`.

    Args:
        thickness: Thickness (m) on each of any number of equal pieces of the section, from end A to end B.
        density: Density of the growth in air (kg/m^3).
        on_chain: Whether the section is chain, which has two bars to cover.
    """

    thickness: tuple[float, ...]
    density: float = 1325.0
    on_chain: bool = False

    def __post_init__(self) -> None:
        require_positive("marine growth", density=self.density, pieces=len(self.thickness))
        for thickness in self.thickness:
            require_non_negative("marine growth", thickness=thickness)


@dataclass(frozen=True)
class Section:
    """A length of one line type within a mooring line.

    Args:
        type: What the section is made of.
        length: Unstretched length (m).
        segments: Number of segments in the lumped-mass model, or None to have it chosen.
        lump: A clump weight, float or connector at the end of the section towards end B of the line.
        growth: Marine growth on the section, or None if it is clean.
    """

    type: LineType
    length: float
    segments: int | None = None
    lump: Lump = Lump()
    growth: MarineGrowth | None = None

    def __post_init__(self) -> None:
        require_positive(f"section of {self.type.name!r}", length=self.length, segments=self.segments)


@dataclass(frozen=True)
class Line:
    """A mooring line, made of sections in series.

    Args:
        name: The name of the line in results.
        a: The name of the point at end A, usually the anchor.
        b: The name of the point at end B, usually the fairlead.
        sections: The sections in order from A to B.
    """

    name: str
    a: str
    b: str
    sections: tuple[Section, ...]

    @property
    def is_power_cable(self) -> bool:
        """Whether every section is of a power cable's line type."""
        return all(section.type.power_cable for section in self.sections)


@dataclass(frozen=True)
class Seabed:
    """Contact and Coulomb friction between the lines and a flat seabed.

    Args:
        stiffness: Contact pressure per metre of penetration (Pa/m), acting on diameter times length.
        damping: Contact pressure per unit of penetration speed (Pa s/m), on the same area.
        friction_axial: Friction coefficient along the line.
        friction_lateral: Friction coefficient across the line.
    """

    stiffness: float = 3e6
    damping: float = 3e5
    friction_axial: float = 0.0
    friction_lateral: float = 0.0

    def __post_init__(self) -> None:
        require_positive("seabed", stiffness=self.stiffness)
        require_non_negative("seabed", **vars(self))


@dataclass(frozen=True)
class Mooring:
    """The points and lines of a mooring, with the water and seabed around them.

    Args:
        points: Anchors, fairleads and junctions.
        lines: The lines between them.
        depth: Water depth (m). The seabed is flat, at z = -depth.
        seabed: Contact and friction properties of the seabed.
        water_level: Height of the still water surface above z = 0 (m), as from tide or storm surge.
        water_density: Density of the water (kg/m^3).
        gravity: Acceleration of gravity (m/s^2).
    """

    points: tuple[Point, ...]
    lines: tuple[Line, ...]
    depth: float
    seabed: Seabed = Seabed()
    water_level: float = 0.0
    water_density: float = 1025.0
    gravity: float = 9.80665

    def __post_init__(self) -> None:
        require_positive("mooring", depth=self.depth, water_density=self.water_density, gravity=self.gravity)
        require_positive("mooring", **{"depth plus water level": self.depth + self.water_level})
        self._check_names()
        self._check_size()

    @property
    def sections(self) -> tuple[Section, ...]:
        """Every section, line by line and from A to B: the order of all results by section."""
        return tuple(section for line in self.lines for section in line.sections)

    @property
    def section_lines(self) -> tuple[int, ...]:
        """The index of the line that each section belongs to."""
        return tuple(index for index, line in enumerate(self.lines) for _ in line.sections)

    def line_indices(self, names: Iterable[str]) -> list[int]:
        """Find lines by name.

        Args:
            names: Names of lines.

        Returns:
            The index in `lines` of each.

        Raises:
            InputError: If no line has one of the names.
        """
        known = [line.name for line in self.lines]
        for name in names:
            if name not in known:
                raise InputError(f"there is no line named {name!r}. The lines are {', '.join(known)}.")
        return [known.index(name) for name in names]

    def _check_names(self) -> None:
        for kind, items in (("point", self.points), ("line", self.lines)):
            for name, count in Counter(item.name for item in items).items():
                if count > 1:
                    raise InputError(f"{count} {kind}s are named {name!r}. Give each its own name.")
        known = {point.name for point in self.points}
        for line in self.lines:
            for end in (line.a, line.b):
                if end not in known:
                    raise InputError(f"line {line.name!r} ends at point {end!r}, which is not defined.")
            if line.a == line.b:
                raise InputError(f"line {line.name!r} starts and ends at the same point, {line.a!r}.")
            if not line.sections:
                raise InputError(f"line {line.name!r} has no sections. Give it at least one.")

    def _check_size(self) -> None:
        if not 1 <= len(self.lines) <= MAX_LINES:
            raise InputError(f"a mooring needs 1 to {MAX_LINES} lines, not {len(self.lines)}.")
        segments = sum(section.segments or 1 for section in self.sections)
        if segments > MAX_SEGMENTS:
            raise InputError(f"the lines have {segments} segments in all; use at most {MAX_SEGMENTS}.")
