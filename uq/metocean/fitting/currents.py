"""Fitting current: speed and direction in the fastest depth bin, and the profile of mean speeds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from uq.metocean.current import Current, CurrentSpeed, PowerLaw, ProfileTable
from uq.metocean.directions import Components, Uniform
from uq.metocean.fitting.bearings import fit_components
from uq.metocean.parts import HOURS_A_YEAR, Floats
from uq.reading import InputError

_FEWEST_ROWS = 100
_LEAST_COVERAGE = 0.5  # Of the best-covered bin: one that is seldom measured would bias the profile.


@dataclass(frozen=True, eq=False)
class CurrentFit:
    """A fitted current and the records behind it.

    `rows` are the records at the reference depth (m). `shares` are the measured mean speeds at `depths` (m),
    as fractions of the mean speed at the reference depth.
    """

    current: Current
    reference_depth: float
    rows: pd.DataFrame
    depths: Floats
    shares: Floats


def fit_current(currents: pd.DataFrame, water_depth: float | None, warnings: list[str]) -> CurrentFit | None:
    bins = currents.assign(run=currents["current_speed"] * currents["hours"]).groupby("depth")
    totals = bins[["run", "hours"]].sum()[bins.size() >= _FEWEST_ROWS]
    totals = totals[totals["hours"] >= _LEAST_COVERAGE * totals["hours"].max()]
    means = totals["run"] / totals["hours"]
    if not means.max() > 0:
        if len(currents):
            warnings.append(f"The current is not fitted: no depth has {_FEWEST_ROWS} rows with moving water.")
        return None
    reference = float(means.idxmax())
    rows = currents[currents["depth"] == reference]
    if rows["hours"].sum() < 0.9 * HOURS_A_YEAR:
        warnings.append(
            f"The current record is short: {rows['hours'].sum() / 24:.0f} days, not a whole year."
        )
    depths, shares = means.index.to_numpy(float), means.to_numpy() / means.max()
    current = Current(
        assumed=False,
        speed=_fit_speed(rows["current_speed"].to_numpy(), rows["hours"].to_numpy()),
        direction=_fit_direction(rows.dropna(), warnings),
        profile=_fit_profile(depths, shares, water_depth, warnings),
    )
    return CurrentFit(current, reference, rows, depths, shares)


def _fit_speed(speed: Floats, hours: Floats) -> CurrentSpeed:
    """Weibull, by maximum likelihood. A reading of zero stands for a quarter of the smallest other one."""
    logs = np.log(np.maximum(speed, speed[speed > 0].min() / 4) / speed.max())
    mean_log = np.average(logs, weights=hours)

    def score(shape: float) -> float:
        return float(np.average(logs, weights=hours * np.exp(shape * logs)) - 1 / shape - mean_log)

    shape = 100.0 if score(100) < 0 else 0.2 if score(0.2) > 0 else float(optimize.brentq(score, 0.2, 100))
    scale = speed.max() * np.average(np.exp(shape * logs), weights=hours) ** (1 / shape)
    return CurrentSpeed(scale=float(min(scale, 5)), shape=shape)


def _fit_direction(rows: pd.DataFrame, warnings: list[str]) -> Components | Uniform:
    if (rows["current_speed"] > 0).sum() < _FEWEST_ROWS:
        warnings.append("The current records have no directions: all are taken as equally likely.")
        return Uniform()
    speed, towards, hours = rows[["current_speed", "current_towards", "hours"]].to_numpy().T
    direction, has_sgld = fit_components(speed, towards, hours, skewed=True)
    if not has_sgld:
        warnings.append(
            "No SGLD (shifted generalised lognormal distribution) has the skewness and kurtosis of the "
            "current's components. The fit of its direction starts from the one with that skewness and the "
            "nearest kurtosis. Check the current rose on the climate's page."
        )
    return direction


def _fit_profile(
    depths: Floats, shares: Floats, water_depth: float | None, warnings: list[str]
) -> PowerLaw | ProfileTable:
    deepest = float(depths[-1])
    if water_depth is not None and water_depth < deepest:
        raise InputError(
            f"The water depth, {water_depth:g} m, is less than the deepest bin's, {deepest:g} m."
        )
    if len(depths) < 3:
        warnings.append(
            f"Too few depths for a profile: the current at {deepest:g} m is kept down to the seabed."
        )
        return ProfileTable(depths=depths.tolist(), shares=shares.tolist())
    if water_depth is None:
        warnings.append(
            f"No water depth is given (--depth): the current at {deepest:g} m is kept down to the seabed."
        )

    def build(x: Floats) -> PowerLaw:
        return PowerLaw(surface=x[0], seabed=x[1], exponent=np.exp(x[2]), depth=water_depth or deepest)

    fits = [
        optimize.least_squares(
            lambda x: build(x).at(depths, deepest) - shares, [1, 0.3, start], bounds=([0, 0, -6], [2, 2, 4])
        )
        for start in (-3.0, 0.0, 2.0)
    ]
    return build(min(fits, key=lambda fit: fit.cost).x)
