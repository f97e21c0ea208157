"""The study as plain data: changing it, and validating it."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any

from campaign.study.parameters import Parameter, at_values, find_parameters, scipy_table
from campaign.study.schema import FORMAT, StudySettings
from campaign.study.schema.methods import METHOD_SETTINGS, method_name
from uq.reading import InputError, validated
from uq.reading.keys import Document, assign

_MAX_NESTING = 12


def overridden(document: Document, changes: Iterable[tuple[str, object]]) -> Document:
    """A copy with dotted keys replaced. Another `method.name` drops the keys that the new method lacks."""
    document = dict(_as_data(document))
    for key, value in sorted(changes, key=lambda change: change[0] != "method.name"):
        kind = METHOD_SETTINGS.get(method_name(str(value))) if key == "method.name" else None
        if kind and isinstance(old := document.get("method"), dict):
            document["method"] = {name: item for name, item in old.items() if name in kind.model_fields}
        assign(document, key, _as_data(value))
    return document


def read_settings(document: Document, origin: str) -> tuple[StudySettings, tuple[Parameter, ...]]:
    """The settings with every distribution at its mean, and the uncertain parameters."""
    version = document.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"{origin} has format {version}, and this moorcast reads {FORMAT}. Upgrade moorcast."
        )
    parameters = find_parameters(document, origin)
    nominal = at_values(document, parameters, [parameter.mean for parameter in parameters])
    return validated(StudySettings, nominal, origin), parameters


def _as_data(value: Any, depth: int = 0) -> Any:
    """A deep copy in the types that JSON has."""
    if depth > _MAX_NESTING:
        raise InputError(f"the study nests its lists or tables more than {_MAX_NESTING} deep.")
    if isinstance(value, Mapping):
        return {str(key): _as_data(item, depth + 1) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_as_data(item, depth + 1) for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "ppf"):
        return scipy_table(value)
    return str(value) if isinstance(value, os.PathLike | datetime.date | datetime.time) else value
