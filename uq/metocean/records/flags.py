"""Quality flags: which values they reject, and when the user must say what they mean."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.metocean.parts import Floats
from uq.metocean.records.headings import spaced, understand
from uq.metocean.records.quantities import QUANTITIES, subject
from uq.metocean.records.sheet import Column, Sheet
from uq.reading import InputError
from uq.reading.cells import is_missing
from uq.reading.table import plain_name

BLANK = "blank"
REJECTED = "rejected by its quality flag"

_FLAG_WORDS = re.compile(r"\b(?:q ?c|q ?f|q|qa|qaqc|qartod|quality|qual|flags?|qc?flags?)\b|(?:qc|flags?)$")
_OTHER_WORDS = re.compile(r"\b(?:control|code|indicator|level|primary|secondary|agg|data|status)\b")
_GOOD = re.compile(r"good|pass|\bok\b|\bvalid\b|accept|\bcorrect\b")
_UNCHECKED = re.compile(
    r"no qc|no quality|not (?:yet )?(?:eval|check|assess|appl|perform|test|used)"
    r"|un(?:check|known|eval|spec|test)|changed|interpolat|nominal|adjust|estimat|below detection|\braw\b"
)
_BAD = re.compile(
    r"bad|fail|suspect|suspicious|question|doubt|missing|erro|invalid|spike|reject"
    r"|out of|not good|unaccept|poor"
)
_MOST_VALUES = 30
_SIZES = {"hs": "Hs", "wind_speed": "wind speed", "current_speed": "current speed"}
_HARMLESS_SHARE = 0.02


def flag_value(written: object) -> str:
    """One spelling for 1, 1.0 and "01", and for "Good" and "good"."""
    text = str(written).strip().lower()
    try:
        return BLANK if is_missing(text) else f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


@dataclass(frozen=True, eq=False)
class Unexplained:
    """The values of a quantity, beside flags whose meaning is not known."""

    source: str
    name: str
    key: str
    flags: pd.Categorical
    values: Floats


@dataclass(eq=False)
class Flags:
    """The quality flags of one file. `good` are the values that the user calls good."""

    sheet: Sheet
    good: Sequence[str]
    dropped: Counter[str]
    used: set[int] = field(default_factory=set)
    seen: set[str] = field(default_factory=set)
    unexplained: list[Unexplained] = field(default_factory=list)

    def __post_init__(self) -> None:
        columns = self.sheet.columns
        self._about = {
            i: _about(one) for i, one in enumerate(columns) if is_flag(one) and self.sheet.can_read(i)
        }
        self._names = {i: understand(one).names for i, one in enumerate(columns) if not is_flag(one)}
        self._read: dict[int, pd.Categorical] = {}

    def screen(self, values: Floats, key: str, column: int) -> Floats:
        """The values, with NaN for those that a flag rejects."""
        flags = {i: self._flags(i) for i in self._about if self._applies(i, key, column)}
        flags = {i: one for i, one in flags.items() if self.sheet.columns[i].meanings or _are_codes(one)}
        explained = {i: verdicts for i in flags if (verdicts := self._verdicts(i)) is not None}
        self.used |= flags.keys()
        for index, verdicts in explained.items():
            rejected = ~verdicts[flags[index].codes] & np.isfinite(values)
            self.dropped[f"{key} {REJECTED}"] += int(rejected.sum())
            values = np.where(rejected, np.nan, values)
        if not explained:
            names = {i: self.sheet.columns[i].name for i in flags}
            self.unexplained += [
                Unexplained(self.sheet.source, names[i], key, flags[i], values) for i in flags
            ]
        return values

    def _applies(self, flag: int, key: str, column: int) -> bool:
        own, flagging, about = self.sheet.columns[column], self.sheet.columns[flag], self._about[flag]
        if None not in (own.level, flagging.level) and own.level != flagging.level:
            return False
        if flagging.name in own.flagged_by or about in self._names.get(column, ()):
            return True
        if about in ("wave", "waves", "wind", "current", "currents"):
            return about[:4] == subject(key)[:4]
        if about in ("", "time") or about in (plain_name(key), *QUANTITIES[key].names.split()):
            return True
        # A flag that is about no other column, such as "Buoy flag", is about the whole row.
        is_elsewhere = any(about in name for names in self._names.values() for name in names[:1])
        return self.sheet.is_text and not is_elsewhere and not about.startswith(("pos", "gps"))

    def _flags(self, index: int) -> pd.Categorical:
        if index not in self._read:
            written, rows = np.unique(self.sheet.words(index), return_inverse=True)
            values, merged = np.unique([flag_value(one) for one in written], return_inverse=True)
            self._read[index] = pd.Categorical.from_codes(merged[rows], values.tolist())
            self.seen |= set(values.tolist())
        return self._read[index]

    def _verdicts(self, index: int) -> NDArray[np.bool_] | None:
        """Whether to keep each of the flag's values, or None if nothing tells."""
        column, values = self.sheet.columns[index], list(self._flags(index).categories)
        meanings = {flag_value(code): spaced(meaning) for code, meaning in column.meanings.items()}
        if column.has_bits:
            bad = sum(
                int(code) for code, meaning in meanings.items() if code.isdecimal() and _BAD.search(meaning)
            )
            return np.array([not (value.isdecimal() and int(value) & bad) for value in values])
        words = [spaced(value) for value in values if value != BLANK]
        if (
            not meanings
            and words
            and all(_GOOD.search(w) or _BAD.search(w) or _UNCHECKED.search(w) for w in words)
        ):
            meanings = {value: spaced(value) for value in values if value != BLANK}
        called_good = {
            code for code, meaning in meanings.items() if _GOOD.search(meaning) and not _BAD.search(meaning)
        }
        # Where the file calls none of the user's values good, they are meant for another file.
        if self.good and (not meanings or called_good & set(self.good)):
            return np.isin(values, self.good)
        if not meanings:
            return None
        return np.array([_is_kept(meanings.get(value), bool(called_good)) for value in values])


def is_flag(column: Column) -> bool:
    says_so = column.meanings or column.standard_name.endswith(("status_flag", "quality_flag"))
    return bool(says_so or _FLAG_WORDS.search(spaced(column.name)))


def _are_codes(flags: pd.Categorical) -> bool:
    """False for a measure of quality, and for the results of many tests written as one number."""
    values = flags.categories
    return len(values) <= _MOST_VALUES and not any(re.fullmatch(r"-?\d*\.\d.*|\d{6,}", one) for one in values)


def _about(flag: Column) -> str:
    """The name of what a flag describes: "hs" for "Hs_QC", and an empty string for "Quality flag"."""
    return plain_name(_OTHER_WORDS.sub("", _FLAG_WORDS.sub("", spaced(flag.name))))


def _is_kept(meaning: str | None, some_are_good: bool) -> bool:
    if meaning is None:
        return True
    if _BAD.search(meaning):
        return False
    return not some_are_good or bool(_GOOD.search(meaning) or _UNCHECKED.search(meaning))


def settle(unexplained: Iterable[Unexplained]) -> list[str]:
    """Stop if it matters which of these flags are good. Otherwise every row is kept, with a warning."""
    groups: dict[tuple[str, str], list[Unexplained]] = {}
    for one in sorted(unexplained, key=lambda one: (one.key != "hs", one.key not in _SIZES)):
        groups.setdefault((one.name, one.key), []).append(one)
    warnings: dict[str, str] = {}
    for (name, key), group in groups.items():
        flags = np.concatenate([np.asarray(one.flags) for one in group])
        rows = pd.DataFrame({"flag": flags, "value": np.concatenate([one.values for one in group])}).dropna()
        if rows["flag"].nunique() < 2:
            continue
        source = group[0].source + (" and other files" if len({one.source for one in group}) > 1 else "")
        unknown = f"{source}: the file does not say what the quality flags in {name!r} mean"
        if _matters(rows, key):
            raise InputError(
                f"{unknown}, and providers differ.\n{_listing(rows, key)}\nName each flag that marks good or "
                "unchecked values with --good-flag VALUE, which may be repeated."
            )
        warnings.setdefault(
            name,
            f"{unknown}. Every row is kept, since the unusual flags are few and mark no high values. "
            "To choose, give --good-flag VALUE.",
        )
    return list(warnings.values())


def _matters(rows: pd.DataFrame, key: str) -> bool:
    usual = rows["flag"] == rows["flag"].mode()[0]
    sizes = rows["value"].abs()
    reaches_the_tail = QUANTITIES[key].unit in ("m", "m/s") and sizes[~usual].max() > sizes[usual].quantile(
        0.99
    )
    return bool(reaches_the_tail or (~usual).mean() > _HARMLESS_SHARE)


def _listing(rows: pd.DataFrame, key: str) -> str:
    name, unit = _SIZES.get(key, key), QUANTITIES[key].unit
    return "\n".join(
        f"  flag {flag}: {len(values):,} rows, largest {name} {values.max():.4g} {unit}"
        for flag, values in rows.groupby("flag")["value"]
    )
