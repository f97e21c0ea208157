"""Checks of `[limits]` against the mooring, and which of its sections are rope."""

from collections.abc import Iterator

from campaign.study.schema import StudySettings
from campaign.study.schema.values import hyphenated
from solvers.lines.mooring import Mooring
from solvers.lines.networks import without_cables
from uq.reading import InputError, suggest

_FIBRES = ("polyester", "nylon")
_LEAST_CAPACITY = 1e-2  # of the weakest section's MBL. A smaller one was probably given in kN.


def rope_types(settings: StudySettings) -> tuple[str, ...]:
    """The line types that must stay clear of the seabed: those named, or else those of fibre."""
    kinds = settings.line_types.items()
    fibres = (name for name, kind in kinds if hyphenated(kind.material or "") in _FIBRES)
    return settings.limits.rope_types or tuple(fibres)


def limit_warnings(settings: StudySettings, mooring: Mooring) -> Iterator[str]:
    limits, sections = settings.limits, without_cables(mooring).sections
    used = list(dict.fromkeys(section.type.name for section in sections))
    for name in limits.rope_types or ():
        if name not in used:
            raise InputError(f"limits.rope_types: no line has the type {name!r}. {suggest(name, used)}")
    needs_rope = limits.rope_clearance is not None or settings.response.quantity == "rope_clearance"
    if needs_rope and not set(rope_types(settings)) & set(used):
        raise InputError(
            "rope_clearance needs a rope, and no line type has the material polyester or nylon. Name the "
            f"types that must stay off the seabed in limits.rope_types, from {', '.join(used)}."
        )
    weakest = min((section.type.breaking_strength or 0.0 for section in sections), default=0.0)
    if limits.anchor_tension and limits.anchor_tension < _LEAST_CAPACITY * weakest:
        yield f"limits.anchor_tension is only {limits.anchor_tension:g} N. Check that it is not in kN."
    if limits.stated and settings.method.name in ("chaos", "response-surface", "tpelm"):
        yield "[limits] is left out: only the sampling methods give its probabilities."
