"""Offset, anchor loads and the ropes' clearance: their return values, and how often they pass a limit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from campaign.estimates.figures import Cell, Column, Figure, Table
from campaign.estimates.loads import LimitedLoad, Loads, largest_ratio
from campaign.estimates.printing import format_number, shown_units
from campaign.estimates.sampling import exceedance
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.summary import Summary
from campaign.models.limit_states import LIMIT_STATES, LimitState, rope_sections
from campaign.store import Results
from uq.sampling import Tail
from uq.sampling.weighted import Floats


@dataclass(frozen=True)
class StoredLimit:
    """`values` is by sample and column, or None if the store lacks it. `limit` is in the state's units."""

    state: LimitState
    values: Floats | None
    limit: float | None

    def driver(self, values: Floats, loads: Loads, sampling: Sampling) -> Floats:
        """Where the response is high this load is, as far as the samples show."""
        if sampling.covers_all_lines:
            return values
        return np.maximum(loads.response * largest_ratio(values, loads.response), values)

    def limited(self, loads: Loads, sampling: Sampling) -> LimitedLoad:
        assert self.limit is not None
        # What was never stored may have passed its limit in any sample.
        values = self.values.max(axis=1) if self.values is not None else np.full(len(loads.failed), math.inf)
        return LimitedLoad(values, self.driver(values, loads, sampling), self.state.load_at(self.limit))


def stored_limits(results: Results, loads: Loads) -> list[StoredLimit]:
    study, stored = results.study, results.samples.isel(sample=slice(results.settled))
    if "max_offset" not in stored:
        return []
    ropes, found = rope_sections(study, stored["section_type"].values.tolist()), []
    for key, state in LIMIT_STATES.items():
        if key != "rope_clearance" or any(ropes):
            values = None
            if state.variable in stored:
                values = np.where(loads.failed[:, None], math.inf, state.loads(stored, ropes))
            found.append(StoredLimit(state, values, study.settings.limits.stated.get(key)))
    return found


def counted_limits(results: Results, loads: Loads, sampling: Sampling) -> list[LimitedLoad]:
    """The loads that the study gives a limit."""
    return [one.limited(loads, sampling) for one in stored_limits(results, loads) if one.limit is not None]


def summarise_limits(
    results: Results, loads: Loads, sampling: Sampling, probabilities: Mapping[float, float]
) -> Summary:
    limits = stored_limits(results, loads)
    known = [one for one in limits if one.values is not None]
    lacking = [one.state.label.lower() for one in limits if one.values is None]
    older = f"This store was made by an earlier release, and lacks the {' and the '.join(lacking)}."
    return Summary(
        "",
        [_probability(one, loads, sampling) for one in known if one.limit is not None],
        list(_warnings(results, limits)),
        [older] if lacking else [],
        [_return_values(one, loads, sampling, probabilities) for one in known],
    )


def _probability(stored: StoredLimit, loads: Loads, sampling: Sampling) -> Figure:
    assert stored.limit is not None
    found = stored.limited(loads, sampling).probability(sampling.samples, sampling.storms, loads.exposures)
    units, scale = shown_units(stored.state.units)
    kind = "Annual probability" if loads.annual else "Probability in one simulation"
    label = f"{kind} that {stored.state.event} ({format_number(stored.limit * scale)} {units})"
    note = "" if found.value else "never reached"
    return Figure(f"{stored.state.key}_failure_probability", label, found.value, found.interval, note=note)


def _return_values(
    stored: StoredLimit, loads: Loads, sampling: Sampling, probabilities: Mapping[float, float]
) -> Table:
    assert stored.values is not None
    state, by_line = stored.state, stored.state.key.startswith("anchor")
    tails = {
        name: Tail(sampling.samples, values, stored.driver(values, loads, sampling), sampling.storms)
        for name, values in zip(loads.lines if by_line else [""], stored.values.T, strict=True)
    }
    quantity = Column(state.key, state.label, state.units)
    if loads.annual:
        table = exceedance.return_table(tails, quantity, probabilities)
    else:
        table = replace(exceedance.quantile_table(tails, quantity), key=f"{state.key}_quantiles")
    rows: list[list[Cell]] = []
    for row in table.rows:
        value, *ends = state.shown(np.array(row[-4:-1], dtype=float)).tolist()
        rows.append([*row[:-4], value, *sorted(ends), row[-1]])
    title = f"{state.label}: {table.title.lower()}"
    return replace(table, title=title, rows=rows, detail=stored.limit is None)


def _warnings(results: Results, limits: list[StoredLimit]) -> Iterator[str]:
    driving = results.study.settings.driving_limits
    for one in limits:
        if one.limit is None:
            continue
        if one.values is None:
            yield (
                f"limits.{one.state.key} cannot be judged, since this store lacks that result, so every "
                "sample counts as a failure. Run the study in a new folder."
            )
        elif one.state.key not in driving and results.study.method.name != "monte-carlo":
            yield (
                f"The sampling did not search for the storms that pass limits.{one.state.key}, so its "
                "probability may be too low. To search for them, run the study in a new folder without "
                "response.quantity and response.line."
            )
