"""Pydantic's errors in the user's terms: the key, what is wrong with it, and how to fix it."""

import types
import typing
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ValidationError

from uq.reading.errors import InputError
from uq.reading.keys import Place, dotted
from uq.reading.suggestions import did_you_mean, suggest

Settings = TypeVar("Settings", bound=BaseModel)

_MOST_PROBLEMS = 8
_NOT_A_NUMBER = "must be a number, without quotes or units"
_NOT_WHOLE = "must be a whole number, without quotes"
_NOT_A_LIST = "must be a list in square brackets"
_NOT_A_TABLE = "must be a table of keys"
_RULES = {
    "float_type": _NOT_A_NUMBER,
    "float_parsing": _NOT_A_NUMBER,
    "finite_number": "must be a finite number",
    "int_type": _NOT_WHOLE,
    "int_parsing": _NOT_WHOLE,
    "int_from_float": _NOT_WHOLE,
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "string_type": "must be text in quotes",
    "string_too_short": "must be some text",
    "string_too_long": "must be at most {max_length} characters",
    "string_pattern_mismatch": "may hold no line breaks, tabs or other odd characters",
    "tuple_type": _NOT_A_LIST,
    "list_type": _NOT_A_LIST,
    "dict_type": "must be a table of named entries, in single brackets",
    "model_type": _NOT_A_TABLE,
    "model_attributes_type": _NOT_A_TABLE,
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:,g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:,.10g}",
    "too_short": "needs at least {min_length} values",
    "too_long": "takes at most {max_length} values",
}


class RuleError(ValueError):
    """Raised by a validator with the rest of a sentence about its key, such as "must be at least 100MB"."""


def validated(
    model: type[Settings],
    document: Mapping[str, Any],
    origin: str,
    *,
    context: Mapping[str, Any] | None = None,
    synonyms: Mapping[str, str] | None = None,
) -> Settings:
    """Check a TOML document against a pydantic model.

    Args:
        model: The model that describes the keys.
        document: The parsed file.
        origin: The name of the file, which begins the error message.
        context: Passed to the model's validators.
        synonyms: Other programs' names for the keys, as for `suggest`.

    Returns:
        The validated model.

    Raises:
        InputError: With one sentence for each key that is wrong.
    """
    try:
        return model.model_validate(document, context=context)
    except ValidationError as error:
        problems = describe_problems(error, model, document, synonyms)
    if len(problems) > _MOST_PROBLEMS:
        problems[_MOST_PROBLEMS:] = [f"... and {len(problems) - _MOST_PROBLEMS} more."]
    raise InputError(f"{origin}:" + (" " if len(problems) == 1 else "\n  ") + "\n  ".join(problems))


def describe_problems(
    error: ValidationError, model: type[BaseModel], document: Any, synonyms: Mapping[str, str] | None = None
) -> list[str]:
    """One sentence for each key. Unknown keys come first, since a misspelt key is also a missing one."""
    found: dict[Place, str] = {}
    for detail in sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden"):
        place, holder = _locate(model, document, detail["loc"])
        follows_from_another = any(other[: len(place)] == place for other in found)
        if detail["type"] == "extra_forbidden":
            advice = _advice_on_unknown(str(place[-1]), detail["input"], holder, model, synonyms)
            found.setdefault(place, f"unknown key {dotted(place)}. {advice}")
        elif not (follows_from_another and (place in found or detail["type"] == "too_short")):
            found[place] = _sentence(dict(detail), place)
    return list(found.values())


def _sentence(detail: dict[str, Any], place: Place) -> str:
    kind, context, key = detail["type"], detail.get("ctx", {}), dotted(place)
    if kind == "missing":
        if isinstance(place[-1], int):
            return f"{dotted(place[:-1])} has too few values."
        return f"{key} is missing. Add it."
    if kind == "value_error":
        if isinstance(context["error"], RuleError):
            return f"{key} {context['error']}, not {detail['input']!r:.60}."
        return f"{key}: ".removeprefix(": ") + f"{str(context['error']).rstrip('.')}."
    if kind == "union_tag_not_found":
        return f"{key}.{context['discriminator'].strip(chr(39))} is missing. Add it."
    if kind in ("union_tag_invalid", "literal_error"):
        if kind == "union_tag_invalid":
            key += "." + context["discriminator"].strip("'")
        word = str(context.get("tag", detail["input"]))
        choices = (context.get("expected_tags") or context["expected"]).replace(" or ", ", ").split(", ")
        return (
            f"{key} cannot be {word[:60]!r}. {suggest(word, (choice.strip(chr(39)) for choice in choices))}"
        )
    rule = _RULES[kind].format(**context) if kind in _RULES else f"is not valid ({detail['msg']})"
    given = detail["input"]
    return f"{key} {rule}." if isinstance(given, dict | list) else f"{key} {rule}, not {given!r:.60}."


def _advice_on_unknown(
    word: str,
    value: object,
    holder: type[BaseModel],
    top: type[BaseModel],
    synonyms: Mapping[str, str] | None,
) -> str:
    keys = [field.alias or name for name, field in holder.model_fields.items()]
    if advice := did_you_mean(word, keys, synonyms):
        return advice
    if word in top.model_fields:
        return "It belongs at the top of the file, above the first [table]."
    for name, field in top.model_fields.items():
        if any(word in table.model_fields for table in tables_in(field.annotation)):
            return f"Does it belong under [{name}]?"
    if holder is top and isinstance(value, dict) and 2 * len(value.keys() & keys) > len(value):
        return f"Remove the heading [{word}]: its keys belong at the top of the file."
    return suggest(word, keys)


def _locate(model: type[BaseModel], document: Any, steps: Place) -> tuple[Place, type[BaseModel]]:
    """An error's place without the names that pydantic adds for unions, and the table that holds it."""
    place: list[str | int] = []
    tables, holder, value = [model], model, document
    for step in steps:
        if tagged := [table for table in tables if len(tables) > 1 and _has_tag(table, step)]:
            tables = tagged
        elif isinstance(value, list | tuple) and isinstance(step, int):
            place.append(step)
            value = value[step] if step < len(value) else None
        elif isinstance(value, Mapping) and (step in value or (tables and step == steps[-1])):
            place.append(step)
            keys = value.keys()
            holder = max(tables, key=lambda table: len(table.model_fields.keys() & keys), default=holder)
            value = value.get(step)
            if field := holder.model_fields.get(str(step)):
                tables = list(tables_in(field.annotation))
    return tuple(place), holder


def _has_tag(table: type[BaseModel], tag: object) -> bool:
    return any(tag in typing.get_args(field.annotation) for field in table.model_fields.values())


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field holds: itself, in a union, or in a list or dict."""
    origin = typing.get_origin(annotation)
    if origin in (Annotated, typing.Union, types.UnionType, tuple, list, dict):
        for argument in typing.get_args(annotation):
            yield from tables_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
