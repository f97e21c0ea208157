"""Units as people write them in headers."""

import math
import re

_SPELLINGS: dict[str, dict[str, float]] = {
    "m": {"m meter meters metre metres": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "ft foot feet": 0.3048},
    "s": {"s sec secs second seconds": 1, "ms": 0.001, "min minutes": 60, "h hr hrs hour hours": 3600},
    "deg": {
        "deg degs degree degrees degt degn degtrue degreetrue degreestrue degreesnorth grad": 1,
        "rad radian radians": 180 / math.pi,
    },
    "m/s": {
        "m/s ms ms-1 m/sec mps meters/second metres/second meterspersecond metrespersecond": 1,
        "cm/s cms cms-1 cm/sec": 0.01,
        "mm/s mms mms-1": 0.001,
        "kn kt kts knot knots": 1852 / 3600,
        "km/h kmh kph kmh-1": 1 / 3.6,
        "mph": 0.44704,
        "ft/s fps": 0.3048,
    },
    "N": {
        "n": 1,
        "kn": 1e3,
        "mn": 1e6,
        "t te tf tonne tonnes": 9806.65,
        "kip kips": 4448.2216,
        "lbf": 4.4482216,
    },
    "N m": {"nm n-m": 1, "knm kn-m": 1e3, "mnm mn-m": 1e6},
    "kg": {"kg": 1, "t te tonne tonnes": 1e3},
}
_FACTORS = {
    unit: {word: float(factor) for words, factor in spellings.items() for word in words.split()}
    for unit, spellings in _SPELLINGS.items()
}
_OTHER_UNITS = {"-", "", "%", "utc", "gmt", "yr", "mo", "dy"}
_OTHER_UNITS |= {"hpa", "mbar", "degc", "nmi", "hz", "nm", "rad/s"}
_BRACKETED = re.compile(r"(.*?\S)\s*[(\[{]([^()\[\]{}]*)[)\]}]")


def unit_factor(written: str, unit: str) -> float | None:
    """The factor that converts the `written` unit into `unit`, or None if they measure different things."""
    return _FACTORS[unit].get(_normal(written))


def known_units(unit: str) -> str:
    return ", ".join(words.split()[0] for words in _SPELLINGS[unit])


def is_unit(written: str) -> bool:
    word = _normal(written)
    return word in _OTHER_UNITS or any(word in factors for factors in _FACTORS.values())


def split_unit(heading: str) -> tuple[str, str]:
    """("Hs", "m") from "Hs (m)" or "Hs [m]"."""
    found = _BRACKETED.fullmatch(heading)
    return (found[1], found[2].strip()) if found else (heading, "")


def suffix_units(heading: str) -> list[tuple[str, str]]:
    """Every reading of a heading such as "speed_m_s", "Hs, ft" or "Hs in m" as a name and a unit."""
    readings = []
    for gap in re.finditer(r"\s+in\s+|[\s_,/]+", heading):
        name, rest = heading[: gap.start()], heading[gap.end() :]
        unit = re.sub(r"_(per_)?(?=[sh]$)", "/", rest)
        if name and unit and is_unit(unit):
            readings.append((name, unit))
    return readings


def _normal(written: str) -> str:
    text = written.lower().replace("\u207b\u00b9", "-1").replace("\u00b0", "deg").replace("\u00ba", "deg")
    return re.sub(r"[\s_.*\u00b7^()\[\]{}]", "", text)
