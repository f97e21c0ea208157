"""Annual maxima and return tensions from the record's own storms, by counting."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from campaign.estimates.figures import Cell, Column, Table
from campaign.estimates.loads import Loads, read_loads
from campaign.estimates.sampling import exceedance
from campaign.estimates.sampling.weights import CLIMATE_DURATION
from campaign.estimates.summary import Summary
from campaign.store import Results
from campaign.study.recorded_seas import SEA_STATES_A_YEAR, RecordedSeas, recorded_seas
from uq.sampling import Tail, WeightedSamples
from uq.sampling.weighted import Floats, Integers

_MISSED = 0.1  # The mildest half of the simulated seas may give this share of the loads above the 1-year one.
_WHOLE_YEAR = 0.8
_RECORDED = {
    "tz": "period",
    "wind_speed": "wind speed",
    "waves_from": "wave direction",
    "current_speed": "current",
}


@dataclass(frozen=True)
class RecordedLoads:
    """The settled samples of a hindcast. They pass through the record once for each realisation."""

    seas: RecordedSeas
    loads: Loads

    @cached_property
    def places(self) -> Integers:
        """Each sample's place among the simulated sea states."""
        return np.arange(len(self.loads.response)) % len(self.seas.chosen)

    @cached_property
    def weather(self) -> pd.DataFrame:
        return self.seas.table.iloc[self.seas.chosen[self.places]].reset_index(drop=True)

    @property
    def sea_states(self) -> int:
        """How many recorded sea states the samples have passed through, in all realisations together."""
        whole, rest = divmod(len(self.places), len(self.seas.chosen))
        return whole * len(self.seas.table) + (int(self.seas.chosen[rest]) if rest else 0)

    @property
    def years(self) -> float:
        return min(self.sea_states, len(self.seas.table)) / SEA_STATES_A_YEAR

    @property
    def series(self) -> dict[str, Floats]:
        loads = self.loads
        return dict(zip(loads.lines, loads.tension.T, strict=True)) if loads.lines else {"": loads.response}

    def tail(self, values: Floats, by_storms: bool) -> Tail:
        """Realisations repeat one record, so they make a value steadier but add no independent storms."""
        storms, index = self.seas.storms[self.places], np.arange(len(values))
        if by_storms:
            index = pd.Series(values).groupby([index // len(self.seas.chosen), storms]).idxmax().to_numpy()
        groups = round(self.years * SEA_STATES_A_YEAR)
        weight, grain = (np.full(len(index), 1 / count) for count in (self.sea_states, groups))
        return Tail(WeightedSamples(index, weight, storms[index], groups, grain), values)

    def tails(self, by_storms: bool) -> dict[str, Tail]:
        return {name: self.tail(values, by_storms) for name, values in self.series.items()}


def recorded_loads(results: Results) -> RecordedLoads | None:
    """None if the campaign is no hindcast, or has no results yet."""
    seas = recorded_seas(results.study.settings, results.study.files)
    return RecordedLoads(seas, read_loads(results)) if seas and results.settled else None


def summarise_hindcast(results: Results) -> Summary:
    if (found := recorded_loads(results)) is None:
        return Summary("hindcast", warnings=["Too few simulations have finished for any estimate."])
    settings, loads = results.study.settings, found.loads
    by_storms = settings.reliability.count != "sea-states"
    periods = [period for period in {1.0, *settings.reliability.return_periods} if period <= found.years]
    probabilities = exceedance.return_probabilities(periods, SEA_STATES_A_YEAR)
    marks = {exceedance.years_label(period): probability for period, probability in probabilities.items()}
    quantity, tails = exceedance.TENSION if loads.lines else loads.quantity, found.tails(by_storms)
    returns = exceedance.return_table(tails, quantity, probabilities)
    title = f"Exceedance: largest {quantity.label.lower()} in the recorded storms"
    plot = exceedance.exceedance_plot("line_exceedance", title, quantity, tails, marks)
    return Summary(
        "hindcast",
        exceedance.return_figures(returns),
        list(_warnings(results, found)),
        list(_assumptions(results, found, by_storms)),
        [_annual_maxima(found, quantity), *([returns] if returns.rows else []), _storms(found, quantity)],
        [replace(plot, y=exceedance.BY_STORMS) if by_storms else plot],
    )


def _largest(found: RecordedLoads) -> pd.DataFrame:
    """For each sea state of the first realisation, its weather and its most loaded line."""
    first = slice(len(found.seas.chosen))
    values = np.column_stack(list(found.series.values()))[first]
    lines = np.array(list(found.series))[values.argmax(axis=1)]
    return found.weather[first].assign(value=values.max(axis=1), line=lines)


def _peak_cells(row: pd.Series) -> list[Cell]:
    note = "the simulation failed" if row["value"] == math.inf else ""
    return [f"{row['time']:%Y-%m-%d %H:%M}", float(row["hs"]), float(row["value"]), str(row["line"]), note]


def _peak_columns(quantity: Column) -> list[Column]:
    when = [Column("time", "Time (UTC)"), Column("hs", "Hs", "m")]
    return [*when, quantity, Column("line", "Line"), Column("note", "Note")]


def _annual_maxima(found: RecordedLoads, quantity: Column) -> Table:
    largest, rows = _largest(found), []
    recorded = found.seas.table["time"].dt.year.value_counts() / SEA_STATES_A_YEAR
    for _, row in largest.loc[largest.groupby(largest["time"].dt.year)["value"].idxmax()].iterrows():
        year = row["time"].year
        *cells, note = _peak_cells(row)
        note = note or ("only part of the year is recorded" if recorded[year] < _WHOLE_YEAR else "")
        rows.append([str(year), min(round(100 * recorded[year]), 100), *cells, note])
    columns = [Column("year", "Year"), Column("recorded", "Recorded", "%"), *_peak_columns(quantity)]
    return Table("annual_maxima", "Annual maxima", columns, rows)


def _storms(found: RecordedLoads, quantity: Column) -> Table:
    largest = _largest(found)
    peaks = largest.loc[largest.groupby(found.seas.storms[: len(largest)])["value"].idxmax()]
    rows = [_peak_cells(row) for _, row in peaks.iterrows()]
    return Table("storms", "The largest load of each storm", _peak_columns(quantity), rows, detail=True)


def _warnings(results: Results, found: RecordedLoads) -> Iterator[str]:
    settings, seas = results.study.settings, found.seas
    if found.years < 1:
        yield f"The simulated record covers {found.years:.2g} years, which is too little for a return value."
    elif seas.share < 1:
        level = found.tail(found.loads.response, True).level(1 / SEA_STATES_A_YEAR)
        mild = seas.ranks[seas.chosen[found.places]] > seas.share / 2
        if math.isnan(level) or mild[found.loads.response >= level].mean() > _MISSED:
            yield (
                "Even the mildest of the simulated seas give loads that come once a year, so the seas that "
                "were left out may too, and these figures may be too low. Raise method.share."
            )
    if settings.turbine and settings.turbine.state != "parked" and seas.share < 1:
        yield (
            "Only the severest weather is simulated, but a running turbine can load the lines most near its "
            "rated wind speed. Set method.share = 1 to include those seas."
        )
    if not math.isclose(duration := settings.simulation.duration, CLIMATE_DURATION):
        yield (
            f"Each recorded sea state stands for 3 hours but is simulated for {duration:,.0f} s, so its "
            f"largest load is too {'low' if duration < CLIMATE_DURATION else 'high'}."
        )
    if results.failed:
        yield "A failed simulation counts as exceeding every tension."


def _assumptions(results: Results, found: RecordedLoads, by_storms: bool) -> Iterator[str]:
    study, seas = results.study, found.seas
    counted = "storms" if by_storms else "sea states"
    yield (
        f"Of {len(seas.table) / SEA_STATES_A_YEAR:.1f} recorded years, the {len(seas.chosen):,} sea states "
        f"with the highest waves, wind or current are simulated, in {seas.storms[-1] + 1:,} storms. A T-year "
        f"value is exceeded by one of these {counted} in T years, and none is given beyond the record."
    )
    yield (
        "Intervals cover the chance in which storms the record holds, and in their waves. They do not cover "
        "errors in the records or the model, or storms that fell in a gap."
    )
    drawn, weather = study.climate.variables if study.climate else (), seas.table.iloc[seas.chosen]
    lacking = [
        f"{label} ({100 * share:.0f} %{'' if name in drawn else ', which the climate lacks too'})"
        for name, label in _RECORDED.items()
        if (share := weather[name].isna().mean()) >= 0.005
        and not (name == "current_speed" and study.settings.current)
    ]
    if lacking:
        yield f"What these sea states lack is drawn from the climate, given their Hs: {', '.join(lacking)}."
    if study.parameters:
        yield "The structure's uncertain properties are held at their medians."
