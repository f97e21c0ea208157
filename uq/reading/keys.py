"""Dotted keys into a TOML document. Lists count from 1, as engineers number sections."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from uq.reading.errors import InputError

Document = dict[str, Any]
Place = tuple[str | int, ...]
"""The steps from the top of a document to a value: keys, and list indices from 0."""

_PART = re.compile(r'"([^"]*)"|([^.]+)')


def dotted(place: Iterable[str | int]) -> str:
    return ".".join(
        str(step + 1) if isinstance(step, int) else f'"{step}"' if "." in step else step for step in place
    )


def leaves(value: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    """Every value that is not a table. A list of plain values is one leaf."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, (*place, key))
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for index, item in enumerate(value):
            yield from leaves(item, (*place, index))
    else:
        yield place, value


def replaced(value: Any, place: Place, new: Any) -> Any:
    """A copy of `value` with `new` at an existing place. Untouched parts are shared."""
    if not place:
        return new
    copy = value.copy()
    copy[place[0]] = replaced(value[place[0]], place[1:], new)
    return copy


def assign(document: Document, key: str, value: object) -> None:
    """Set a dotted key, making tables on the way. None removes it."""
    parts = [quoted or bare.strip() for quoted, bare in _PART.findall(key)]
    if not parts:
        raise InputError("a key is missing before '='. Write it like method.samples=2000.")
    holder: Any = document
    for part in parts[:-1]:
        step = _step(holder, part, key)
        if isinstance(holder, dict) and step not in holder:
            if value is None:
                return
            holder[step] = {}
        holder = holder[step]
    step = _step(holder, parts[-1], key)
    if value is not None:
        holder[step] = value
    elif isinstance(holder, list) or step in holder:
        del holder[step]


def value_at(document: Document, key: str) -> Any:
    """The value of a dotted key, or None if the document lacks it."""
    holder: Any = document
    for quoted, bare in _PART.findall(key):
        step = _step(holder, quoted or bare.strip(), key)
        if isinstance(holder, dict) and step not in holder:
            return None
        holder = holder[step]
    return holder


def _step(holder: object, part: str, key: str) -> Any:
    if isinstance(holder, dict):
        return part
    if not isinstance(holder, list):
        raise InputError(f"cannot set {key}: what comes before {part!r} is a single value, not a table.")
    if not (part.isdecimal() and 1 <= int(part) <= len(holder)):
        raise InputError(
            f"cannot set {key}: {part!r} is in a list, so give a number from 1 to {len(holder)}."
        )
    return int(part) - 1


def parse_overrides(overrides: Iterable[str] | Mapping[str, object] | None) -> list[tuple[str, object]]:
    """Pairs from a mapping or from `key=value` texts. A value is TOML or bare text; an empty one is None."""
    if isinstance(overrides, Mapping):
        return list(overrides.items())
    pairs: list[tuple[str, object]] = []
    for override in [overrides] if isinstance(overrides, str) else overrides or ():
        key, equals, text = override.partition("=")
        if not equals:
            raise InputError(f"--set {override}: write it as key=value, like method.samples=2000.")
        pairs.append((key.strip(), _parse_value(text.strip())))
    return pairs


def _parse_value(text: str) -> object:
    if "\n" not in text:
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            pass
    return text or None
