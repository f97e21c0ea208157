"""The sea states, and the values of uncertain parameters, in which the mooring fails."""

from typing import Any

import numpy as np

from campaign.estimates import Column, Table
from campaign.estimates.figures import Cell
from campaign.estimates.printing import heading
from campaign.html import Page, colour, new_plot
from campaign.html.summaries import add_table, scaled
from campaign.report.causes import Causes, find_causes, weighted_quantiles
from campaign.report.subject import Subject
from solvers.arrays import Floats

_WEATHER = {
    "hs": Column("hs", "Hs", "m"),
    "tp": Column("tp", "Tp", "s"),
    "waves_from": Column("waves_from", "Waves from", "degree"),
    "wind_speed": Column("wind_speed", "Wind", "m/s"),
    "wind_from": Column("wind_from", "Wind from", "degree"),
    "current_speed": Column("current_speed", "Current", "m/s"),
    "current_towards": Column("current_towards", "Current towards", "degree"),
}
_LISTED = 8
_SECTOR = 20.0  # degrees
_MOST_BACKGROUND = 2500
_MOST_COLOURED_LINES = 8


def add_sea_states(page: Page, subject: Subject) -> None:
    varying = _varying(subject)
    if not varying or (causes := find_causes(subject)) is None:
        return
    weather = {column.key: values for column, values in varying.items() if column.key in _WEATHER}
    what = "Sea states" if weather else "Parameters"
    page.heading(
        f"{what} that cause failure" if "failures" in causes.event else f"{what} of the {causes.event}"
    )
    page.text(_in_words(subject, causes))
    response = {causes.loads.quantity: causes.loads.response}
    known = {column.key: {column: values} for column, values in varying.items()}
    pairs = [("tp", "hs"), ("current_speed", "wind_speed")]
    plots = [_scatter(causes, known[x] | known[y]) for x, y in pairs if x in known and y in known]
    plots.append(_scatter(causes, known.get("hs", next(iter(known.values()))) | response))
    if "waves_from" in weather:
        plots.append(_by_direction(causes, weather["waves_from"]))
    caption = f"The area of a coloured mark is its sample's share of the {causes.event}."
    page.plots(*filter(None, plots), caption=caption)
    add_table(page, _spread(subject, causes, varying))
    add_table(page, _leading(causes, {_WEATHER[key]: values for key, values in weather.items()} or varying))


def _varying(subject: Subject) -> dict[Column, Floats]:
    stored = subject.results.samples
    found = {column: subject.values(key) for key, column in _WEATHER.items() if key in stored}
    for index, parameter in enumerate(subject.results.study.parameters):
        column = Column(parameter.name, parameter.name, parameter.units)
        found[column] = subject.values("parameter_value")[:, index]
    return {key: values for key, values in found.items() if len(np.unique(values[np.isfinite(values)])) > 1}


def _in_words(subject: Subject, causes: Causes) -> str:
    # A damaged campaign draws the same storm many times, and warns of that itself.
    text = (
        f"The {causes.event} rest on about {causes.effective:,.0f} effective samples."
        if subject.samples
        else ""
    )
    if causes.event == "highest responses":
        text = f"No failure probability is resolved, so this shows the highest responses instead. {text}"
    if subject.climate:
        level = float(subject.climate.hs.return_level(100))
        share = 100 * causes.share[subject.values("hs") > level].sum()
        text += (
            f" Seas above the climate's 100-year Hs of {level:.3g} m, where its tail is least certain, "
            f"account for {share:.0f} % of the {causes.event}."
        )
    if failed := 100 * causes.share[causes.loads.failed].sum():
        text += f" Failed simulations, which count as breaking every line, account for {failed:.2g} %."
    return text


def _scatter(causes: Causes, axes: dict[Column, Floats]) -> Any:
    (across, x), (up, y) = ((column, scaled(values, column)) for column, values in axes.items())
    shown, failed = np.isfinite(x) & np.isfinite(y), causes.loads.failed
    if not shown.any():
        return None
    plot = new_plot(
        f"{up.label} against {across.label.replace('Current', 'current')}", heading(across), heading(up)
    )
    some = np.flatnonzero(shown)[:: -(-shown.sum() // _MOST_BACKGROUND)]
    plot.scatter(x[some], y[some], size=2.5, color="#b9c2cc", alpha=0.6, legend_label="Simulated")
    if (behind := shown & ~failed & (causes.share > 0)).any():
        size = np.maximum(min(70, 20 / np.sqrt(causes.share.max())) * np.sqrt(causes.share[behind]), 2)
        plot.scatter(
            x[behind],
            y[behind],
            size=size,
            color=colour(1),
            alpha=0.45,
            legend_label=causes.event.capitalize(),
        )
    if (lost := np.flatnonzero(shown & failed)[:_MOST_BACKGROUND]).size:
        plot.scatter(x[lost], y[lost], size=7, marker="x", color="black", legend_label="Failed simulations")
    return plot


def _by_direction(causes: Causes, waves_from: Floats) -> Any:
    title = f"Direction of the waves in the {causes.event}"
    plot = new_plot(title, "Waves from (degree, compass)", "Share (%)", x_range=(0, 360))
    plot.xaxis.ticker, plot.y_range.start = list(range(0, 361, 45)), 0
    edges, below = np.arange(0, 360 + _SECTOR, _SECTOR), np.zeros(round(360 / _SECTOR))
    lines, governing = causes.loads.lines, _governing(causes)
    groups = {name: governing == name for name in lines} if 0 < len(lines) <= _MOST_COLOURED_LINES else {}
    rest = ~np.any([np.zeros_like(causes.loads.failed), *groups.values()], axis=0)
    for index, (name, member) in enumerate(
        [*groups.items(), ("Failed simulations" if groups else "All", rest)]
    ):
        known = member & np.isfinite(waves_from)
        height = 100 * np.histogram(waves_from[known] % 360, edges, weights=causes.share[known])[0]
        if height.any():
            shade = "black" if groups and index == len(groups) else colour(index)
            style = {"color": shade, "line_color": "white", "legend_label": name}
            plot.quad(left=edges[:-1], right=edges[1:], bottom=below, top=below + height, **style)
            below = below + height
    return plot if below.any() else None


def _governing(causes: Causes) -> np.ndarray:
    """The most loaded line of each sample, or None for one that failed."""
    loads = causes.loads
    if not loads.lines:
        return np.full(len(loads.failed), None)
    heaviest = np.argmax(loads.utilisation if loads.has_strengths else loads.tension, axis=1)
    names: np.ndarray = np.array(loads.lines, dtype=object)[heaviest]
    names[loads.failed] = None
    return names


def _spread(subject: Subject, causes: Causes, varying: dict[Column, Floats]) -> Table:
    weight = subject.samples.per_sample(len(causes.share)) if subject.samples else 0 * causes.share
    rows: list[list[Cell]] = []
    for column, stored in varying.items():
        if column.units != "degree":
            values = scaled(stored, column)
            rows.append(
                [heading(column), *weighted_quantiles(values, weight, (0.5,)), *causes.quantiles(values)]
            )
    labels = ("Variable", "Median of all", "5 %", "Median", "95 %")
    return Table("spread", f"Values in the {causes.event}", [Column(label, label) for label in labels], rows)


def _leading(causes: Causes, variables: dict[Column, Floats]) -> Table:
    variables = dict(list(variables.items())[: len(_WEATHER)]) | {
        causes.loads.quantity: causes.loads.response
    }
    first = [int(n) for n in np.argsort(-causes.share, kind="stable")[:_LISTED] if causes.share[n]]
    lines = _governing(causes) if causes.loads.lines else None
    rows = [
        [
            str(n),
            100 * float(causes.share[n]),
            *(float(f"{values[n]:.3g}") for values in variables.values()),
            *([] if lines is None else [lines[n] or "failed"]),
        ]
        for n in first
    ]
    columns = [Column("sample", "Sample"), Column("share", "Share", "%"), *variables]
    columns += [] if lines is None else [Column("line", "Line")]
    return Table("leading", "The samples that contribute most", columns, rows)
