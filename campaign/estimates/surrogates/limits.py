"""What a surrogate is fitted to, and the capacity that it is compared with."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from campaign.study import Study
from campaign.study.assembly.line_types import material_name
from solvers.arrays import Floats
from solvers.lines.library import line_type
from solvers.lines.networks import without_cables
from solvers.lines.properties import LineType
from uq.variables import Distribution, distribution

Capacity = Callable[[Floats], Floats]
"""The capacity for each row of parameter values."""


@dataclass(frozen=True)
class Limit:
    """A limit state: a section's tension, or else the response, against `capacity` x `strength_factor`."""

    line: str
    section: int | None
    capacity: Capacity | None
    strength_factor: Distribution | None = None


def limits_of(study: Study, threshold: float | None) -> list[Limit]:
    """The response against a threshold, or else every loaded section. Without strengths, the response."""
    if threshold is not None:
        return [Limit("response", None, _constant(threshold))]
    settings, response = study.settings.strength, study.settings.response
    strength_factor = (
        distribution(settings.distribution, settings.bias, cov=settings.cov) if settings.cov else None
    )
    if response.uses_mooring:
        mooring = without_cables(study.mooring)
        names = [mooring.lines[index].name for index in mooring.section_lines]
        strengths = [_strength(study, section.type) for section in mooring.sections]
    else:
        names, given = list(response.lines), response.breaking_strength
        strengths = [_constant(each) for each in np.broadcast_to(given, len(names))] if given else []
    if not strengths or None in strengths:
        return [Limit("response", None, None)]
    return [
        Limit(name, section, _scaled(strength, 1.0 if strength_factor else settings.bias), strength_factor)
        for section, (name, strength) in enumerate(zip(names, strengths, strict=True))
        if strength and name not in study.settings.damage.absent
    ]


def _constant(value: float) -> Capacity:
    return lambda x: np.full(len(x), value)


def _scaled(capacity: Capacity, factor: float) -> Capacity:
    return lambda x: factor * capacity(x)


def _strength(study: Study, kind: LineType) -> Capacity | None:
    """The minimum breaking load. It is computed and not fitted, as design points lie far from the runs."""
    if kind.breaking_strength is None:
        return None
    columns = {parameter.place: column for column, parameter in enumerate(study.parameters)}
    if (own := columns.get(("line_types", kind.name, "breaking_strength"))) is not None:
        return lambda x: x[:, own]
    size, given = columns.get(("line_types", kind.name, "size")), study.settings.line_types.get(kind.name)
    if size is None or given is None or given.material is None or given.breaking_strength:
        return _constant(kind.breaking_strength)
    # Every strength in the library is a cubic in the size, so four sizes give it beyond the library's range.
    sizes = (0.05, 0.1, 0.15, 0.2)
    types = [line_type(material_name(given.material), each, grade=given.grade) for each in sizes]
    cubic = np.polyfit(sizes, [each.breaking_strength or 0.0 for each in types], 3)
    return lambda x: np.asarray(np.polyval(cubic, np.maximum(x[:, size], 0.0)), dtype=np.float64)
