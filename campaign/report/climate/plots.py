"""Each fitted part beside the records."""

from typing import Any

import numpy as np
from scipy import special

from campaign.html import band, colour, new_plot
from campaign.report.climate.tables import YEARS
from uq.metocean import ClimateFit, iform_contour
from uq.metocean.current import CurrentSpeed
from uq.metocean.fitting.conditionals import Moments, weighted_moments
from uq.metocean.fitting.currents import CurrentFit
from uq.metocean.parts import Floats
from uq.metocean.periods import Period
from uq.metocean.wind import Wind

_FEWEST_ROWS = 100
_HS = "Hs (m)"
_LABELS = {"tz": "Tz (s)", "wind_speed": "Wind speed at 10 m (m/s)"}
_EXCEEDED = "Share of the time exceeded"
_RECORD = {"color": "#444444", "size": 4, "legend_label": "Record"}
_MODEL = {"color": colour(0), "line_width": 2.5, "legend_label": "Model"}


def tails(fit: ClimateFit) -> Any:
    plot = new_plot("The tail", _HS, _EXCEEDED, log_y=True, height=400)
    shares = np.geomspace(0.5, 3e-7, 80)
    if fit.resampled:
        low, high = fit.hs_interval(shares)
        plot.harea(low, high, shares, color=colour(0), alpha=0.16, legend_label="95 % interval")
    smooth = [one for one in fit.candidates if one is not fit.chosen and one.model.family != "pareto-tail"]
    for index, one in enumerate(smooth, start=1):
        plot.line(
            one.model.exceeded(shares),
            shares,
            color=colour(index),
            line_dash="dashed",
            legend_label=one.label,
        )
    sample = fit.blocks.sample()
    seen = sample.shares()
    rows = np.unique(np.round(np.log(seen) * 12), return_index=True)[1]
    plot.scatter(sample.heights[rows], seen[rows], **_RECORD)
    plot.line(fit.climate.hs.exceeded(shares), shares, **_MODEL)
    return plot


def body(fit: ClimateFit) -> Any:
    plot = new_plot("Ordinary seas", _HS, "Probability density (1/m)", height=400)
    top = float(fit.climate.hs.exceeded(0.002))
    width = max(0.1, round(top / 40, 1))
    edges = np.arange(0, top + width, width) + 0.005  # Off the values that records are rounded to.
    time = np.histogram(fit.waves["hs"], edges, weights=fit.waves["hours"])[0] / fit.waves["hours"].sum()
    plot.quad(
        edges[:-1], edges[1:], time / width, 0, color="#c5ccd4", line_color="white", legend_label="Record"
    )
    hs = np.linspace(0.01, top, 200)
    plot.line(hs, np.exp(fit.climate.hs.log_density(hs)), **_MODEL)
    return plot


def period(fit: ClimateFit) -> list[Any]:
    hs, seen, model = _heights(fit, fit.period_moments), fit.period_moments, fit.climate.tz
    assert isinstance(model, Period)
    median = _curve("Median period", _LABELS["tz"], seen.hs, np.exp(seen.mean), hs, np.exp(model.mean(hs)))
    low, high = (model.from_normal(np.full_like(hs, u), hs) for u in (-1.96, 1.96))
    band(median, hs, low, high, colour(0), "95 % of seas")
    median.line(hs, model.shortest(hs), color=colour(1), line_dash="dashed", legend_label="Steepness limit")
    std = _curve(
        "Variability of period",
        "Standard deviation of ln Tz",
        seen.hs,
        seen.deviation,
        hs,
        model.deviation(hs),
    )
    return [median, std]


def wind(fit: ClimateFit) -> list[Any]:
    if not (isinstance(fit.climate.wind, Wind) and (seen := fit.wind_moments)):
        return []
    hs = _heights(fit, seen)
    scale, shape = fit.climate.wind.scale_and_shape(hs)
    mean = scale * special.gamma(1 + 1 / shape)
    std = np.sqrt(scale**2 * special.gamma(1 + 2 / shape) - mean**2)
    growth = _curve("Mean wind", _LABELS["wind_speed"], seen.hs, seen.mean, hs, mean)
    if seen.storms:
        peaks = {"color": colour(1), "marker": "triangle", "size": 7, "legend_label": "Storm peaks"}
        growth.scatter(seen.storms.hs, seen.storms.speed, **peaks)
    return [
        growth,
        _curve("Variability of wind", "Standard deviation (m/s)", seen.hs, seen.deviation, hs, std),
    ]


def _heights(fit: ClimateFit, seen: Moments) -> Floats:
    return np.geomspace(seen.hs.min(), max(float(fit.climate.hs.return_level(1000)), seen.hs.max()), 100)


def _curve(title: str, label: str, seen_hs: Floats, seen: Floats, hs: Floats, fitted: Floats) -> Any:
    plot = new_plot(title, _HS, label)
    plot.line(hs, fitted, **_MODEL)
    plot.scatter(seen_hs, seen, **_RECORD)
    plot.y_range.start = 0
    return plot


def contours(fit: ClimateFit, against: str) -> Any:
    plot = new_plot(f"Hs and {'period' if against == 'tz' else 'wind'}", _LABELS[against], _HS, height=400)
    points = fit.waves[[against, "hs"]].dropna().to_numpy()
    cells = np.round(points / points.max(axis=0) * 80) @ [1, 100]
    plot.scatter(*points[np.unique(cells, return_index=True)[1]].T, color="#aab3bd", size=3)
    for index, years in enumerate((1, *YEARS)):
        contour = iform_contour(fit.climate, years, against)
        label = f"{years:,} year{'s' if years > 1 else ''}"
        plot.line(contour[against], contour.hs, color=colour(index), line_width=2, legend_label=label)
    return plot


def current_speed(fit: CurrentFit) -> Any:
    plot = new_plot(f"Speed at {fit.reference_depth:g} m depth", "Current speed (m/s)", _EXCEEDED, log_y=True)
    hours = fit.rows.groupby(fit.rows["current_speed"].round(2))["hours"].sum()
    shares = ((hours[::-1].cumsum()[::-1] - hours / 2) / hours.sum()).to_numpy()
    model = fit.current.speed
    assert isinstance(model, CurrentSpeed)
    # The speed may grow with Hs, so its distribution is averaged over the seas that came with the record.
    seas = fit.rows.groupby(fit.rows["hs"].round(1))["hours"].sum()
    hs, weights = (seas.index.to_numpy(), seas.to_numpy()) if len(seas) else (np.zeros(1), np.ones(1))
    speeds = np.linspace(0.01, 1.15, 80) * hours.index.max()
    exceeded = np.average(special.ndtr(-model.to_normal(speeds[:, None], hs)), axis=1, weights=weights)
    plot.line(speeds[exceeded > 1e-7], exceeded[exceeded > 1e-7], **_MODEL)
    plot.scatter(hours.index.to_numpy(), shares, **_RECORD)
    return plot


def current_given_hs(fit: ClimateFit) -> list[Any]:
    if fit.current is None or len(rows := fit.current.rows.dropna(subset="hs")) < _FEWEST_ROWS:
        return []
    seen = weighted_moments(*rows[["hs", "current_speed", "hours"]].to_numpy().T)
    hs, model = _heights(fit, seen), fit.current.current.speed
    assert isinstance(model, CurrentSpeed)
    normals = special.ndtri((np.arange(200) + 0.5) / 200)
    mean = model.from_normal(normals[:, None], hs).mean(axis=0)
    return [_curve("Mean current", "Current speed (m/s)", seen.hs, seen.mean, hs, mean)]


def current_profile(fit: CurrentFit) -> Any:
    plot = new_plot("Profile", f"Mean speed, as a share of that at {fit.reference_depth:g} m", "Depth (m)")
    bottom = getattr(fit.current.profile, "depth", None) or max(1.2 * fit.depths[-1], 1.0)
    depths = np.linspace(0, bottom, 200)
    plot.line(fit.current.profile.at(depths, bottom), depths, **_MODEL)
    plot.scatter(fit.shares, fit.depths, **_RECORD)
    plot.x_range.start, plot.y_range.flipped = 0, True
    return plot
