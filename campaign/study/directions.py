"""A study that is repeated for several directions, each with its own design weather."""

from typing import TYPE_CHECKING, Any

from campaign.study.schema.methods import Direction
from uq.reading import InputError

if TYPE_CHECKING:
    from campaign.study.study import Study


def direction_studies(study: "Study") -> tuple["Study", ...]:
    """The study as it is in each of `method.directions`. All have the same parameters, in the same order."""
    directions: tuple[Direction, ...] = getattr(study.method, "directions", ())
    if directions and study.settings.sea_state is None:
        raise InputError("method.directions needs a [sea_state], whose values each direction replaces.")
    return tuple(
        _turned(study, direction, f"method.directions.{number}")
        for number, direction in enumerate(directions, start=1)
    )


def _turned(study: "Study", direction: Direction, place: str) -> "Study":
    document = study.document | {"method": study.document["method"] | {"directions": []}}
    for name, value in direction.model_dump(exclude_none=True).items():
        table, key = name.split("_") if name.startswith("current_") else ("sea_state", name)
        own = document.get(table, {})
        document[table] = own | {key: _with_mean(own.get(key), value, f"{place}.{name}")}
    return type(study)(document, study.files, place)


def _with_mean(own: Any, value: float, place: str) -> Any:
    if not isinstance(own, dict):
        return value
    if "mean" not in own:
        raise InputError(f"{place} replaces a mean, so give that distribution by its mean and scatter.")
    return own | {"mean": value}
