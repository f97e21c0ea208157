"""What changed between two studies."""

from dataclasses import dataclass
from typing import Any

from campaign.study.study import Study
from uq.reading.keys import Place, dotted, leaves

_SUMMARY_ONLY = ("format", "name", "reliability", "limits", "life", "design")


@dataclass(frozen=True)
class Difference:
    """`affects_samples` is False for a key that only the estimates read."""

    key: str
    text: str
    affects_samples: bool = True


def differences(old: Study, new: Study) -> list[Difference]:
    """List the changed values and files. Comments, formatting and writing out a default do not count."""
    lines_break = old.settings.damage.break_at_strength or new.settings.damage.break_at_strength
    harmless = _SUMMARY_ONLY if lines_break else (*_SUMMARY_ONLY, "strength")
    before, after = _values(old), _values(new)
    found = [
        Difference(
            dotted(place),
            f"{dotted(place)} was {_show(before.get(place))} and is now {_show(after.get(place))}",
            place[0] not in harmless and place != ("response", "quantity"),
        )
        for place in before | after
        if before.get(place) != after.get(place)
    ]
    if _steering(old) != _steering(new):
        text = (
            "other limits now steer the sampling. To judge the stored samples by new [limits], keep "
            'response.quantity as it was, or set it to "tension" if there were no limits'
        )
        found.append(Difference("response.quantity", text))
    # Order decides which column of the stored arrays, and which random number, belongs to what.
    for key, was, now in (
        ("lines", list(old.settings.lines), list(new.settings.lines)),
        ("parameters", [item.name for item in old.parameters], [item.name for item in new.parameters]),
    ):
        if was != now and sorted(was) == sorted(now):
            found.append(Difference(key, f"the order of the {key} has changed"))
    return found + _changed_files(old, new)


def _steering(study: Study) -> object:
    driving = study.settings.driving_limits
    return driving, study.settings.limits.rope_types if "rope_clearance" in driving else None


def _values(study: Study) -> dict[Place, Any]:
    distributions = {(*parameter.place, "distribution"): parameter.table for parameter in study.parameters}
    return dict(leaves(study.settings.model_dump(mode="json"))) | distributions


def _changed_files(old: Study, new: Study) -> list[Difference]:
    found = []
    for name in sorted(old.files | new.files):
        if name not in old.files or name not in new.files:
            what = "is new" if name in new.files else "is no longer used"
        elif _same_text(old.files[name], new.files[name]):
            continue
        else:
            what = "has changed"
        found.append(Difference(f"file {name}", f"the file {name} {what}"))
    return found


def _same_text(old: bytes, new: bytes) -> bool:
    """Line ends may differ, but not in a binary file, where those bytes are data."""
    return old == new or (b"\0" not in old and old.replace(b"\r\n", b"\n") == new.replace(b"\r\n", b"\n"))


def _show(value: object) -> str:
    return "not given" if value is None else f"{value!r:.120}"
