"""What the words above a printed table say: which quantity, and in what unit."""

import re

from uq.reading import InputError
from uq.reading.units import is_unit, known_units, unit_factor

PERIODS = {
    "tp": r"t ?p|t ?peak|peak( wave| spectral)? period|pp1d|vtpk|dpd|dominant( wave)? period",
    "tz": r"t ?z|t ?m?0 ?2|t ?2|zero( up| down)? ?cross\w*|mp2|vtm02|apd",
    "te": r"t ?e|t ?m? ?-?1 ?0|energy period",
    "tm01": r"t ?m?0 ?1|t ?1",
}
HEIGHT = r"h ?s|h ?m ?[0o]|h ?sig|swh|wvht|vhm0|h 1 3|sig\w*( wave)? (height|ht)|^wave height"
DIRECTION = r"dir\w*|sectors?|heading|bearing|waves? (from|to|towards)|mwd"
TOTAL = r"sums?|totals?|tot|all|marginal|\u03c3|\u03a3|\u2211"

_IN_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def words(text: str) -> str:
    """Lower-case words with single spaces between them."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:2000])
    return " ".join(re.sub(r"[^\w\u2211]|_", " ", spaced.lower()).split())


def mentions(text: str, pattern: str) -> re.Match[str] | None:
    return re.search(rf"(?<!\w)({pattern})(?!\w)", words(text))


def periods_in(text: str) -> list[str]:
    return [name for name, pattern in PERIODS.items() if mentions(text, pattern)]


def heading_factor(heading: str, unit: str, place: str) -> float:
    """The factor from the unit that a heading gives, in brackets or as its last word, to `unit`."""
    bracketed = [text.strip() for text in _IN_BRACKETS.findall(heading)]
    last = re.sub(r"_(per_)?(?=[sh]$)", "/", heading) if unit == "m/s" else heading
    parts = [part for text in (*bracketed, last) for part in re.split(r"[\s,;_]+", text)]
    for written in (*bracketed, *reversed(parts)):
        if factor := unit_factor(written, unit):
            return factor
    for written in bracketed:
        if written not in ("", "-") and (is_unit(written) or re.fullmatch(r"\w+/\w+", written)):
            raise InputError(
                f"{place}: {heading[:60]!r} is in {written!r}, which cannot be converted to {unit}. Use one "
                f"of {known_units(unit)}."
            )
    return 1.0
