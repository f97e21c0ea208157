"""Warnings of values that a study fixes, although they would be expected to change with another value."""

from collections.abc import Iterator, Sequence

from campaign.study.assembly.mooring import is_on_seabed
from campaign.study.parameters import Parameter
from campaign.study.schema import StudySettings
from solvers.lines.mooring import Mooring

_SET_BY_SIZE = ("diameter", "mass", "stiffness", "curve", "dynamic", "breaking_strength", "fatigue")


def left_behind(settings: StudySettings, mooring: Mooring, parameters: Sequence[Parameter]) -> Iterator[str]:
    uncertain = {parameter.place[:3] for parameter in parameters}
    yield from _raised_anchors(settings, mooring, ("site", "depth") in uncertain)
    for name, given in settings.line_types.items():
        fixed = [key for key in given.given(*_SET_BY_SIZE) if ("line_types", name, key) not in uncertain]
        if fixed and ("line_types", name, "size") in uncertain:
            yield (
                f"line_types.{name}.size is uncertain, but what the study gives itself does not change with "
                f"it: {', '.join(fixed)}. Remove those keys to have them follow the size."
            )


def _raised_anchors(settings: StudySettings, mooring: Mooring, depth_varies: bool) -> Iterator[str]:
    def is_raised(z: float) -> bool:
        return z < 0 and not is_on_seabed(z, mooring.depth)

    for name, line in settings.lines.items():
        if line.anchor and len(line.anchor) == 3 and is_raised(z := line.anchor[2]):
            yield (
                f"lines.{name}.anchor is {z + mooring.depth:.3g} m above the seabed"
                f"{', and does not move with the uncertain site.depth' * depth_varies}. "
                "Leave out its z to put it on the seabed."
            )
    raised = [
        point.name for point in mooring.points if point.kind == "fixed" and is_raised(point.position[2])
    ]
    if settings.mooring and depth_varies and raised:
        yield (
            "site.depth is uncertain, but these fixed points of mooring.file lie above the mean seabed and "
            f"do not move with it: {', '.join(raised)}."
        )
