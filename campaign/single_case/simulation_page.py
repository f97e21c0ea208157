"""The plots of one simulation: tensions, motions and line shapes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from campaign.html import Page, colour, new_plot
from campaign.single_case.motion import DEGREES_OF_FREEDOM
from campaign.single_case.simulated_case import SimulatedCase
from campaign.single_case.weather import describe_weather
from solvers.arrays import Floats

LINE_COLUMNS = ("Line", "Mean (kN)", "Std. dev. (kN)", "Largest (kN)", "Utilisation", "Anchor uplift (kN)")

_MOST_POINTS = 3000
_MOST_LINES = 8
_AROUND_PEAK = 150.0  # s


def line_rows(simulation: SimulatedCase) -> list[tuple[object, ...]]:
    outcome = simulation.outcome
    forces = np.array([outcome.mean_tension, outcome.std_tension, outcome.max_tension]).T / 1e3
    return [
        (
            _label(simulation, line),
            *forces[line],
            simulation.utilisation[line],
            outcome.anchor_uplift[line] / 1e3,
        )
        for line in range(len(simulation.lines))
    ]


def _label(simulation: SimulatedCase, line: int) -> str:
    name, broke = simulation.lines[line], simulation.outcome.break_time[line]
    if name in simulation.absent:
        return f"{name} (absent)"
    return f"{name} (broke at {broke:.0f} s)" if np.isfinite(broke) else name


def simulation_page(simulation: SimulatedCase) -> Page:
    outcome, page = simulation.outcome, Page(simulation.title, describe_weather(simulation.weather))
    worst = int(np.argmax(outcome.max_tension))
    page.warnings(simulation.warnings)
    page.facts(
        [
            ("Largest tension", f"{outcome.max_tension[worst] / 1e3:,.0f} kN", simulation.lines[worst]),
            ("Largest offset", f"{outcome.max_offset:.3g} m", "from the reference position"),
            ("Largest tilt", f"{outcome.max_tilt:.3g}\N{DEGREE SIGN}", "roll and pitch together"),
        ]
    )
    page.table(LINE_COLUMNS, line_rows(simulation), highlight=worst)
    if simulation.parameters:
        page.table(("Uncertain parameter", "Value"), simulation.parameters.items())
    page.heading("Tensions")
    page.plots(tension_plot(simulation))
    page.plots(*peak_plots(simulation))
    page.heading("Motions")
    page.plots(*motion_plots(simulation), caption="Not every point is drawn, but the extremes are kept.")
    page.heading("Line shapes")
    page.plots(*shape_plots(simulation), caption="Dashed: at the mean load. Solid: at the largest tension.")
    return page


def tension_plot(simulation: SimulatedCase) -> Any:
    series = simulation.series
    heaviest = sorted(np.argsort(-simulation.outcome.max_tension)[:_MOST_LINES])
    title = "Tension at the upper end" + ", most loaded lines" * (len(heaviest) < len(simulation.lines))
    curves = {simulation.lines[line]: series.tension[:, line] / 1e3 for line in heaviest}
    return _history(title, "Tension (kN)", series.time, curves)


def peak_plots(simulation: SimulatedCase) -> tuple[Any, Any]:
    series = simulation.series
    instant, line = np.unravel_index(np.argmax(series.tension), series.tension.shape)
    near = np.abs(series.time - series.time[instant]) <= _AROUND_PEAK
    time, name = series.time[near], simulation.lines[line]
    return (
        _history(f"Around the peak: {name}", "Tension (kN)", time, {"": series.tension[near, line] / 1e3}),
        _history("Around the peak: waves", "Elevation (m)", time, {"": series.elevation[near]}),
    )


def motion_plots(simulation: SimulatedCase) -> list[Any]:
    series = simulation.series
    return [
        _history(name.capitalize(), f"{name.capitalize()} ({unit})", series.time, {"": values}, height=240)
        for (name, unit), values in zip(DEGREES_OF_FREEDOM.items(), series.motion.T, strict=True)
    ]


def shape_plots(simulation: SimulatedCase) -> tuple[Any, Any]:
    series, mooring = simulation.series, simulation.mooring
    plan = new_plot("Plan view", "x (m)", "y (m)", equal=True, height=400)
    side = new_plot(
        "Side view, each line in its own plane", "Distance from the origin (m)", "z (m)", height=400
    )
    reach = 0.0
    for line, name in enumerate(simulation.lines):
        if name in simulation.absent:
            continue
        label = {"legend_label": name} if len(simulation.lines) <= _MOST_LINES else {}
        for nodes, dash in ((series.shapes[line], "dashed"), (series.peak_shapes[line], "solid")):
            style = {"color": colour(line), "line_dash": dash, "line_width": 1.5, **label}
            radius = np.hypot(nodes[:, 0], nodes[:, 1])
            plan.line(nodes[:, 0], nodes[:, 1], **style)
            side.line(radius, nodes[:, 2], **style)
            reach = max(reach, radius.max())
    for level, shade in ((mooring.water_level, "#9ecae1"), (-mooring.depth, "#a08c6b")):
        side.line([0, reach], [level, level], color=shade, level="underlay")
    return plan, side


def _history(title: str, label: str, time: Floats, curves: Mapping[str, Floats], height: int = 320) -> Any:
    plot = new_plot(title, "Time (s)", label, height=height)
    plot.x_range.range_padding = 0
    for index, (name, values) in enumerate(curves.items()):
        kept = thinned(values)
        legend = {"legend_label": name} if name else {}
        plot.line(time[kept], values[kept].astype(np.float32), color=colour(index), **legend)
    return plot


def thinned(values: Floats, most: int = _MOST_POINTS) -> Any:
    """Indices of the lowest and the highest value in each of `most` / 2 stretches."""
    width = -(-2 * len(values) // most)
    stretches = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(stretches)) * width
    return np.unique([starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])
