"""The kinds of value in a profile. Those that go into a job's directives cannot hold a space or a quote."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, Strict, ValidationInfo

from uq.reading.validation import RuleError

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_WORD = re.compile(r"[A-Za-z0-9_@][A-Za-z0-9_.,:@+/=-]{0,199}")
_MEMORY = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) *([MGT])(?:I?B)?", re.IGNORECASE)
_CLOCK = re.compile(r"(?:(\d{1,4})-)?(\d{1,5}):([0-5]\d):([0-5]\d)")
_SPAN = re.compile(r"(\d{1,7}(?:\.\d{1,9})?) *(d|days?|h|hours?|m|min|minutes?)", re.IGNORECASE)
_MEGABYTES = {"M": 1, "G": 1024, "T": 1024**2}
_SPAN_SECONDS = {"d": 86400, "h": 3600, "m": 60}
_SHORTEST_WALLTIME, _LONGEST_WALLTIME = 60, 366 * 86400


def _word(text: str) -> str:
    if not _WORD.fullmatch(text := text.strip()):
        raise RuleError("must be one word of letters, digits and _ . , : @ + / = -")
    return text


def _line(text: str) -> str:
    if _CONTROL.search(text) or not text.strip():
        raise RuleError("must be one line of text, not empty")
    return text.strip()


def _directive(text: str) -> str:
    text = re.sub(r"^#(SBATCH|PBS)\s+", "", _line(text))
    if not text.startswith("-"):
        raise RuleError('must be an option, such as "--qos=long" or "-l place=excl"')
    return text


def _path(text: str, info: ValidationInfo) -> str:
    """A path relative to the profile. Links are not resolved, since a virtual environment's Python is one."""
    try:
        return str(Path((info.context or {}).get("folder", ""), Path(_line(text)).expanduser()).absolute())
    except RuntimeError:
        raise RuleError("must name a home folder that exists") from None


def _program(text: str, info: ValidationInfo) -> str:
    return _path(text, info) if "/" in text else _word(text)


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def slurm_option(directives: Iterable[str], long: str, short: str) -> list[str]:
    """The values that these directives give one option, whose long name is a regular expression."""
    values = re.findall(rf"(?:^|\s)(?:{long}[ =]|{short}) *([^\s#]+)", "\n".join(directives))
    return [value.strip("'\"") for value in values]


def megabytes(text: str) -> int:
    """Batch systems count in powers of 1024, however the unit is spelled."""
    if not (match := _MEMORY.fullmatch(text.strip())):
        raise RuleError('must be an amount with its unit, such as "64GB" or "500MB"')
    return round(float(match[1]) * _MEGABYTES[match[2].upper()])


def seconds(text: str) -> int:
    """Two fields are refused: SLURM and PBS read "12:00" as twelve minutes, and people as twelve hours."""
    if match := _CLOCK.fullmatch(text.strip()):
        days, hours, minutes, rest = (int(part or 0) for part in match.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + rest
    if match := _SPAN.fullmatch(text.strip()):
        return round(float(match[1]) * _SPAN_SECONDS[match[2][0].lower()])
    raise RuleError('must look like "04:00:00", "2-00:00:00", "4h" or "90min"')


def _memory(text: str) -> str:
    if megabytes(text) < 100:
        raise RuleError("must be at least 100MB")
    return text


def _walltime(text: str) -> str:
    if not _SHORTEST_WALLTIME <= seconds(text) <= _LONGEST_WALLTIME:
        raise RuleError("must be between a minute and a year")
    return text


_Text = BeforeValidator(lambda value: value if isinstance(value, bool | list | dict) else str(value))
Word = Annotated[str, _Text, AfterValidator(_word)]
Line = Annotated[str, AfterValidator(_line)]
FilePath = Annotated[str, AfterValidator(_path)]
Program = Annotated[str, AfterValidator(_program)]
Memory = Annotated[str, _Text, AfterValidator(_memory)]
Walltime = Annotated[str, _Text, AfterValidator(_walltime)]
Cores = Annotated[int, Strict(), Field(ge=1, le=1024)]
Shell = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Lines = Annotated[tuple[Line, ...], BeforeValidator(_listed)]
Directives = Annotated[tuple[Annotated[str, AfterValidator(_directive)], ...], BeforeValidator(_listed)]
