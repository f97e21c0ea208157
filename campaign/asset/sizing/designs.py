"""The study of each design, and what the design costs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from warnings import catch_warnings

import numpy as np
from scipy.optimize import root_scalar

from campaign.asset.sizing.ranges import Design, Range
from campaign.asset.sizing.sizes import following_sizes
from campaign.study import Study
from campaign.study.document import overridden
from solvers.errors import ConvergenceError
from solvers.lines.networks import without_cables
from solvers.lines.statics import solve_statics
from uq.reading import InputError, suggest
from uq.reading.keys import value_at

Prices = Iterable[str] | Mapping[str, float]

_PRETENSION_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Designs:
    """`prices` are for each kg of a line type, or each unit of a key. `held_by` keeps the pretension."""

    study: Study
    ranges: Sequence[Range]
    prices: Mapping[str, float]
    held_by: str | None = None

    def __post_init__(self) -> None:
        keys, types = [one.key for one in self.ranges], self._types
        for name in self.prices:
            if name not in (*keys, *types):
                known = [*types, *keys]
                raise InputError(f"--price {name}: name a line type or a varied key. {suggest(name, known)}")
        if (priced := set(types) & set(self.prices)) and (lacking := sorted(set(types) - priced)):
            raise InputError(f"--price: give a price per kg for {', '.join(lacking)} too, even if it is 0.")
        for key in keys:
            if not isinstance(value_at(self.study.document, key), int | float | None):
                raise InputError(f"--vary {key}: that key is not one number. Name a number within it.")
        if self.held_by and not self.study.settings.response.uses_mooring:
            raise InputError("--hold-pretension needs a mooring, and this study has its own response.")
        if self.held_by and (self.held_by in keys or not _number(self.study, self.held_by)):
            raise InputError(
                f"--hold-pretension {self.held_by}: name a number of the study that is not varied, such as "
                "lines.NAME.anchor.1 or lines.NAME.sections.2.length."
            )

    @cached_property
    def start(self) -> Design:
        """The allowed design nearest to the study's own."""
        own = {one: _number(self.study, one.key) for one in self.ranges}
        return {
            one.key: one.value(0.5 if value is None else float(one.place(min(max(value, one.low), one.high))))
            for one, value in own.items()
        }

    @property
    def cost_units(self) -> str:
        return "kg" if self._types and not self.prices else "1"

    @property
    def cost_label(self) -> str:
        if self.prices:
            return "Cost at the given prices"
        return "Mass of the lines" if self._types else "Mean position in the ranges"

    def followers(self, design: Design) -> Design:
        return following_sizes(self.study, design) if self._types else {}

    def study_of(self, design: Design, more: Mapping[str, object] | None = None) -> Study:
        changes = self.followers(design) | design
        if self.held_by:
            changes[self.held_by] = self._holding_value(changes, self.held_by)
        # The chosen design's own campaign gives its warnings.
        with catch_warnings(action="ignore"):
            return self.study.changed({**changes, **(more or {})})

    def cost(self, design: Design, study: Study) -> float:
        of_keys = sum(self.prices.get(key, 0.0) * value for key, value in design.items())
        if self._types:
            per_kg = 0.0 if self.prices else 1.0
            sections = without_cables(study.mooring).sections
            return of_keys + sum(
                self.prices.get(one.type.name, per_kg) * one.type.mass * one.length for one in sections
            )
        if self.prices:
            return of_keys
        return float(np.mean([(design[one.key] - one.low) / one.span for one in self.ranges]))

    @cached_property
    def _types(self) -> list[str]:
        if not self.study.settings.response.uses_mooring:
            return []
        return list(dict.fromkeys(one.type.name for one in without_cables(self.study.mooring).sections))

    def _holding_value(self, design: Design, key: str) -> float:
        start, wanted = _number(self.study, key) or 0.0, self._pretension({})
        try:
            found = root_scalar(
                lambda value: np.log(self._pretension(design | {key: float(value)}) / wanted),
                x0=start,
                x1=start * 1.0005,
                rtol=1e-7,
            )
            value = float(f"{found.root:.7g}")
            if abs(self._pretension(design | {key: value}) / wanted - 1) < _PRETENSION_TOLERANCE:
                return value
        except (ConvergenceError, InputError):
            pass
        raise InputError(f"--hold-pretension: no value of {key} gives the study's pretension.")

    def _pretension(self, changes: Design) -> float:
        study = Study(overridden(self.study.document, changes.items()), self.study.files, self.study.origin)
        with catch_warnings(action="ignore"):
            return float(solve_statics(without_cables(study.mooring)).tension_b.mean())


def read_prices(given: Prices) -> dict[str, float]:
    pairs = given.items() if isinstance(given, Mapping) else [text.rpartition("=")[::2] for text in given]
    prices = {}
    for name, text in pairs:
        try:
            prices[name.strip()] = float(text)
        except ValueError:
            prices[name.strip()] = np.nan
        if not name or not np.isfinite(prices[name.strip()]):
            raise InputError(
                f"--price {name}={text}: write a line type and its price per kg, as in chain=3.5."
            )
    return prices


def _number(study: Study, key: str) -> float | None:
    value = value_at(study.document, key)
    return float(value) if isinstance(value, int | float) else None
