"""Fitting current: speed and direction in the fastest depth bin, and the profile of mean speeds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize

from uq.metocean.current import Current, CurrentSpeed, PowerLaw, ProfileTable
from uq.metocean.directions import Components, Uniform
from uq.metocean.fitting.bearings import fit_components
from uq.metocean.fitting.current_speed import fit_speed
from uq.metocean.parts import HOURS_A_YEAR, Floats
from uq.reading import InputError

_FEWEST_ROWS = 100
_WAVE_REACH = pd.Timedelta(minutes=90)
_LEAST_REACH = 0.6  # Of the highest Hs in the record.
_LEAST_COVERAGE = 0.5  # Of the best-covered bin: one that is seldom measured would bias the profile.


@dataclass(frozen=True, eq=False)
class CurrentFit:
    """A fitted current and the records behind it.

    `rows` are the records at the reference depth (m), with the Hs at the time. `shares` are the measured
    mean speeds at `depths` (m), as fractions of the mean speed at the reference depth.
    """

    current: Current
    reference_depth: float
    rows: pd.DataFrame
    depths: Floats
    shares: Floats


def fit_current(
    currents: pd.DataFrame, water_depth: float | None, warnings: list[str], waves: pd.DataFrame | None = None
) -> CurrentFit | None:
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
    if waves is None:
        rows = rows.assign(hs=np.nan)
    else:
        rows = pd.merge_asof(
            rows, waves[["time", "hs"]], on="time", direction="nearest", tolerance=_WAVE_REACH
        )
    if rows["hours"].sum() < 0.9 * HOURS_A_YEAR:
        warnings.append(
            f"The current record is short: {rows['hours'].sum() / 24:.0f} days, not a whole year."
        )
    depths, shares = means.index.to_numpy(float), means.to_numpy() / means.max()
    speed = fit_speed(rows)
    current = Current(
        assumed=False,
        speed=speed,
        direction=_fit_direction(rows.dropna(subset="current_towards"), warnings),
        profile=_fit_profile(depths, shares, water_depth, warnings),
    )
    if waves is not None:
        warnings += _about_storms(rows, speed, float(waves["hs"].max()))
    return CurrentFit(current, reference, rows, depths, shares)


def _about_storms(rows: pd.DataFrame, speed: CurrentSpeed, highest: float) -> list[str]:
    if rows["hs"].count() < _FEWEST_ROWS:
        return [
            "The current was not recorded together with Hs, so it is taken as no faster in storms. "
            "If it is faster, state current.speed.growth_with_hs."
        ]
    if rows["hs"].max() < _LEAST_REACH * highest:
        done = "Its growth with Hs is extrapolated" if speed.growth_with_hs else "It is taken as no faster"
        return [
            f"The current was recorded only in seas up to Hs {rows['hs'].max():.1f} m. {done} above that."
        ]
    return []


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
