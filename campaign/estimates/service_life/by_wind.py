"""Where in a turbine's range of wind the fatigue damage is done, and whether the samples cover that range."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from campaign.estimates import Column, Summary, Table
from campaign.estimates.figures import Cell, interval_columns
from campaign.estimates.sampling.regimes import operating_samples
from campaign.estimates.service_life.fatigue import annual_damage
from campaign.store import Results
from solvers.arrays import Floats
from uq.sampling import WeightedSamples

_BIN = 4.0  # m/s, at most
_FEWEST_SAMPLES = 5


def fatigue_by_wind(
    results: Results, samples: WeightedSamples, exposures: float, damage: Floats, section: str
) -> Summary:
    """`damage` is that of one section, by sample. Nothing is returned unless a turbine may operate."""
    if not (ranges := _ranges(results)):
        return Summary("")
    damage = np.where(np.isnan(damage), np.nanmax(damage), damage)
    inside = np.column_stack(list(ranges.values()))
    annual = annual_damage(samples, damage[:, None] * inside, exposures)
    weight = samples.per_sample(len(damage))
    counts, total = inside[weight > 0].sum(axis=0).tolist(), annual[0].sum() or math.nan
    values = np.column_stack([100 * weight @ inside / weight.sum(), 100 * annual[0] / total, annual.T])
    rows: list[list[Cell]] = [
        [name, count, *row] if count else [name, 0, *[math.nan] * len(row)]
        for name, count, row in zip(ranges, counts, values.tolist(), strict=True)
    ]
    columns = [
        Column("range", "Turbine, and wind at the hub"),
        Column("samples", "Samples"),
        Column("share_of_time", "Share of time", "%"),
        Column("share_of_damage", "Share of damage", "%"),
        Column("annual_damage", "Annual damage, as new", "1"),
        *interval_columns(),
    ]
    table = Table("fatigue_by_wind", f"Fatigue of {section} by wind speed", columns, rows)
    thin = [name for name, count in zip(list(ranges)[:-1], counts, strict=False) if count < _FEWEST_SAMPLES]
    warning = (
        f"Fatigue is not resolved over the turbine's operating range: fewer than {_FEWEST_SAMPLES} samples "
        f"are {' or '.join(thin).lower()} at the hub. The damage may be too low. Raise method.samples."
    )
    return Summary("", warnings=[warning] if thin else [], tables=[table])


def _ranges(results: Results) -> dict[str, NDArray[np.bool_]]:
    """The samples in each range of the operating turbine's wind, and last those in which it is parked."""
    if (operating := operating_samples(results)) is None:
        return {}
    turbine = results.study.floater.turbine
    if turbine is None or turbine.state == "parked":
        return {}
    wind = turbine.hub_wind(1.0) * results.samples["wind_speed"].values[: results.settled]
    edges = np.linspace(
        turbine.cut_in, turbine.cut_out, math.ceil((turbine.cut_out - turbine.cut_in) / _BIN) + 1
    )
    names = [f"Operating in {low:.3g} to {high:.3g} m/s" for low, high in pairwise(edges)]
    if turbine.state == "operating":
        names[0], names[-1] = f"Operating below {edges[1]:.3g} m/s", f"Operating above {edges[-2]:.3g} m/s"
    place = np.digitize(wind, edges[1:-1])
    return {name: operating & (place == number) for number, name in enumerate(names)} | {"Parked": ~operating}
