"""What is wrong with a profile, in the user's terms."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from deploy.profiles.schema import DriverJob

# The names that SLURM and dask-jobqueue have for our keys.
_SYNONYMS = {
    "partition": "queue",
    "project": "account",
    "time": "walltime",
    "mem": "memory",
    "cpus": "cores",
    "ncpus": "cores",
    "processes": "cores",
    "nodes": "jobs",
    "job_script_prologue": "setup",
    "modules": "setup",
    "job_extra_directives": "directives",
    "job_directives_skip": "skip_directives",
    "shared_temp_directory": "shared_directory",
}
_RULES = {
    "int_type": "must be a whole number, without quotes",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list in square brackets",
    "model_type": "must be a table of keys",
    "greater_than_equal": "must be at least {ge}",
    "less_than_equal": "must be at most {le}",
    "value_error": "{error}",
}


def describe_problems(error: ValidationError, model: type[BaseModel]) -> list[str]:
    """Unknown keys come first, since a misspelling also makes its key go missing."""
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    return [_sentence(detail, model) for detail in details]


def suggest(word: str, choices: Iterable[str]) -> str:
    choices, word = list(choices), word.lower().replace("-", "_")
    nearest = (
        [_SYNONYMS[word]] if _SYNONYMS.get(word) in choices else difflib.get_close_matches(word, choices)
    )
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(choices)}."


def _sentence(detail: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, place = detail["type"], detail["loc"]
    key = ".".join(str(step + 1) if isinstance(step, int) else step for step in place)
    if kind == "missing":
        return f"{key} is missing. Add it."
    if kind == "extra_forbidden":
        if len(place) > 1 and place[-1] in model.model_fields:
            return f"{place[-1]} belongs at the top of the file, above [{place[0]}]."
        if isinstance(detail["input"], dict) and set(detail["input"]) & {"scheduler", "walltime", "address"}:
            return f"unknown table [{key}]. The keys of a profile stand under no heading."
        return f"unknown key {key}. {suggest(place[-1], (DriverJob if place[1:] else model).model_fields)}"
    rule = _RULES[kind].format(**detail.get("ctx", {})) if kind in _RULES else f"is wrong ({detail['msg']})"
    return f"{key} {rule}, not {detail['input']!r:.60}." if place else f"{rule}."
