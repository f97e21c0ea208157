"""How much of the failure probability comes from an operating turbine, and how much from a parked one."""

import math

import numpy as np
from numpy.typing import NDArray

from campaign.estimates.figures import Cell, Column, Table, interval_columns
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.totals import table_with_totals
from campaign.store import Results
from uq.sampling import Estimate, failure_probability


def operating_samples(results: Results) -> NDArray[np.bool_] | None:
    """Whether the turbine operates in each settled sample, or None if the study has no turbine."""
    stored = results.samples
    return stored["operating"].values[: results.settled] == 1 if "operating" in stored else None


def regime_tables(results: Results, failure: Failure) -> list[Table]:
    """One table if the samples hold both regimes, and otherwise none."""
    operating = operating_samples(results)
    if operating is None or operating.all() or not operating.any():
        return []
    limits = failure.in_limits()
    return [table_with_totals(_table(failure, operating), [_table(one, operating) for one in limits])]


def _table(failure: Failure, operating: NDArray[np.bool_]) -> Table:
    regimes = {"Operating": operating, "Parked": ~operating}
    alone = [_alone(failure, own) for own in regimes.values()]
    time = [failure.sampling.samples.probability(own).value for own in regimes.values()]
    total = sum(one.value for one in alone)
    rows: list[list[Cell]] = []
    for name, share_of_time, one in zip(regimes, time, alone, strict=True):
        value = math.nan if failure.unresolved else one.value
        share = 100 * value / total if total else math.nan
        rows.append([name, 100 * share_of_time / sum(time), share, value, *one.interval])
    columns = [
        Column("regime", "Turbine"),
        Column("share_of_time", "Share of time", "%"),
        Column("share_of_failure", "Share of failure", "%"),
        Column("probability", "Probability", "1"),
        *interval_columns(),
    ]
    note = (
        "Each probability is that of any line breaking in that regime, were none to break in the other. "
        "The shares are in proportion to them, and are as uncertain."
    )
    kind = "Annual" if failure.loads.annual else "Conditional"
    return Table("failure_by_regime", f"{kind} failure probability by regime", columns, rows, note)


def _alone(failure: Failure, own: NDArray[np.bool_]) -> Estimate:
    loads, sampling = failure.loads, failure.sampling
    drivers = loads.drivers(loads.utilisation, sampling.covers_all_lines)
    utilisation = np.where(own[:, None], loads.utilisation, -math.inf)
    return failure_probability(
        sampling.samples, utilisation, loads.strength, loads.exposures, drivers, sampling.storms
    ).any_line
