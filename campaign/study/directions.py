"""A study that is repeated for several directions, each with its own design weather."""

from collections.abc import Iterator
from typing import Any

from campaign.study.schema import StudySettings
from campaign.study.schema.methods import Direction
from uq.reading import InputError
from uq.reading.keys import Document


def direction_documents(document: Document, settings: StudySettings) -> Iterator[tuple[str, Document]]:
    """The key of each of `method.directions`, and the study's document with that direction's weather."""
    directions: tuple[Direction, ...] = getattr(settings.method, "directions", ())
    if directions and settings.sea_state is None:
        raise InputError("method.directions needs a [sea_state], whose values each direction replaces.")
    for number, direction in enumerate(directions, start=1):
        place = f"method.directions.{number}"
        yield place, _turned(document, direction, place)


def _turned(document: Document, direction: Direction, place: str) -> Document:
    document = document | {"method": document["method"] | {"directions": []}}
    for name, value in direction.model_dump(exclude_none=True).items():
        table, key = name.split("_") if name.startswith("current_") else ("sea_state", name)
        own = document.get(table, {})
        document[table] = own | {key: _with_mean(own.get(key), value, f"{place}.{name}")}
    return document


def _with_mean(own: Any, value: float, place: str) -> Any:
    if not isinstance(own, dict):
        return value
    if "mean" not in own:
        raise InputError(f"{place} replaces a mean, so give that distribution by mean and deviation or cov.")
    return own | {"mean": value}
