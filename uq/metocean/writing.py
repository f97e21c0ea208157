"""The model file's text: TOML with each formula above its numbers."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import tomli_w

_OPENING = """\
# A moorcast climate: the joint distribution of sea states at one site. Every value may be edited.
# Units are m, s and m/s. Directions are compass degrees: wind and waves come FROM, current goes TOWARDS."""

_COMMENTS = {
    "hs": "Significant wave height h, as a share of all time. `upper_bound = ...` cuts it off.",
    "tz": "ln Tz is normal: log_mean = [a0, a1, a2] is a0 + a1 h^a2; log_deviation = [b0, b1, b2] is\n"
    "the standard deviation b0 + b1 exp(b2 h). Above storm_hs, Tz grows as h^storm_exponent.\n"
    "Steepness is 2 pi h / (g Tz^2). gamma is the JONSWAP peak factor, which sets Tp.",
    "tp": "ln Tp is normal, as ln Tz is in a [tz] table. gamma is the JONSWAP peak factor, which sets Tz.",
    "wind": "The 1-hour mean at 10 m is Weibull. Both lists [a, b, c] mean a + b h^c.\n"
    "Above storm_hs, if it is given, the scale grows as h^storm_exponent.",
    "wave_direction": "Von Mises about the sum of two vectors, at each hs: wind_pull along the wind's\n"
    "direction plus veer, and site_pull along site_from.\n"
    "Delete this table to make waves follow the wind.",
    "current.speed": "Speed where the profile's share is 1, multiplied by 1 + growth_with_hs h. With\n"
    "growth_above_hs, only the part of h above that counts. Above storm_hs, storm_growth takes over.",
    "storms": "Hs every three hours in the record's highest storms, with 0 in gaps. Annual figures count\n"
    "each storm once. Delete this table to count every sea state.",
    "uncertainty": "Each row of factors is an equally plausible climate. It multiplies the Hs that [hs]\n"
    "exceeds for each of the shares of the time. Delete this table to leave the climate out of intervals.",
    "tabulated": "The heights that are exceeded for each of the shares of the time, joined by straight\n"
    "lines on Weibull paper. The last line runs on without end.",
    "curves": "Lognormal, with this median and standard deviation of the logarithm at each hs. The median\n"
    "is a power of h between them and beyond. A curve's sector is the directions that its waves come from.",
    "sectors": "Each sector has waves for its share of the time, with its own distribution of Hs. [hs] is\n"
    "their sum, and sets how often each Hs occurs: make the climate again rather than edit one sector.",
    "mean_formula": "The period's logarithm is normal, with these formulas of h for its mean and spread.",
    "mean_wind": "Lognormal, with mean T0 (1 + theta ((U - U0) / U0)^wind_exponent) in a wind U. T0 is mean\n"
    "and U0 is mean_wind, each a + b h^c. The coefficient of variation cov is a + b exp(c h).",
    "wind-first": "The 1-hour mean at 10 m is Weibull, and Hs depends on it.",
    "weibull-given-wind": "Weibull in a wind U. Both lists [a, b, c] mean a + b U^c.",
    "lonowe": "Lognormal up to shift. Above it the exceedance is exp(-(h / scale)^shape).",
    "weibull": "Exceedance exp(-((h - location) / scale)^shape).",
    "exponentiated-weibull": "Distribution function (1 - exp(-(h / scale)^shape))^exponent.",
    "ochi-whalen": "Exceedance exp(-a h^m exp(-p h^k)), with p k <= 0.",
    "pareto-tail": "In the tail, exceedance is probability (1 + shape (h - threshold) / scale)^(-1/shape).",
    "components": "Independent components along the bearing `axis` and 90 degrees clockwise from it.\n"
    "Each is a shifted generalised lognormal, which s = 0 and r = 2 make normal.\n"
    "Speeds over held_above have the directions of that speed.",
    "power-law": "Share at depth z: seabed + (surface - seabed) (1 - z / depth)^(1 / exponent).",
}
_INLINE = {"along", "across"}

_NO_CURRENT = """\
# This climate has no current. To state one, remove the # signs below and put in the site's values.
# [current]
# speed = { distribution = "weibull", mean = 0.25, deviation = 0.15 }
# direction = { distribution = "uniform" }
# profile = { shape = "power-law", surface = 1.0, seabed = 0.0, exponent = 7.0 }"""


def to_toml(document: Mapping[str, Any]) -> str:
    blocks = [_OPENING, *_tables(document, "")]
    if "current" not in document:
        blocks.append(_NO_CURRENT)
    return "\n\n".join(blocks) + "\n"


def _tables(table: Mapping[str, Any], name: str) -> Iterator[str]:
    kind = (
        table.get("family")
        or table.get("shape")
        or (name.endswith("direction") and table.get("distribution"))
    )
    comments = [_COMMENTS[key] for key in (_form(table, name), kind) if key in _COMMENTS]
    lines = [f"[{name}]"] if name else []
    lines += [f"# {line}" for comment in comments for line in comment.split("\n")]
    inner = {key: value for key, value in table.items() if isinstance(value, Mapping) and key not in _INLINE}
    lines += [f"{key} = {_value(value)}" for key, value in table.items() if key not in inner]
    yield "\n".join(lines)
    for key, value in inner.items():
        yield from _tables(value, f"{name}.{key}" if name else key)


def _form(table: Mapping[str, Any], name: str) -> str:
    """The key of the comment that describes this table."""
    if name == "wind" and isinstance(table.get("shape"), float):
        return "wind-first"
    return next((key for key in ("curves", "sectors", "mean_wind", "mean_formula") if key in table), name)


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple) and value and isinstance(value[0], tuple | Mapping):
        return "[\n" + "".join(f"    {_value(row)},\n" for row in value) + "]"
    if isinstance(value, tuple) and value and not isinstance(value[0], str):
        return f"[{', '.join(map(_value, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")


def write_atomically(path: Path, text: str) -> None:
    """A failed write leaves any earlier file as it was."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_text(text, encoding="utf-8")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
