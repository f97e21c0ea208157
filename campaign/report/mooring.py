"""The mooring at rest: plan, side view, and the properties that the solver was given."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

import solvers
from campaign.html import Page, colour, new_plot
from campaign.models import MooringModel
from campaign.single_case.motion import DEGREES_OF_FREEDOM
from campaign.single_case.simulation import mooring_model
from campaign.study import Study
from solvers.arrays import Floats
from solvers.errors import ConvergenceError, ModelWarning
from solvers.lines.mooring import Mooring
from solvers.lines.statics import Statics, fine_mesh
from uq.reading import InputError

_MOST_NAMED = 12
_POINTS = {"fixed": ("Anchor", "triangle"), "floater": ("Fairlead", "circle"), "free": ("Junction", "square")}


@dataclass(frozen=True)
class AtRest:
    """`found` is None without a mooring. If one cannot be solved, `warnings` say why."""

    found: tuple[MooringModel, Statics, Floats] | None = None
    warnings: tuple[str, ...] = ()


def solve(study: Study) -> AtRest:
    if not study.settings.response.uses_mooring:
        return AtRest()
    try:
        # The summary holds the study's warnings.
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            model = mooring_model(study)
            found = model, solvers.solve_statics(model.system.mooring), solvers.natural_periods(model.system)
    except (ConvergenceError, InputError) as error:
        return AtRest(warnings=(f"The stored mooring could not be built again, so it is not drawn: {error}",))
    return AtRest(found)


def add_mooring(page: Page, at_rest: AtRest) -> None:
    if at_rest.found is None:
        return
    model, statics, periods = at_rest.found
    mooring, simulator = model.system.mooring, model.simulator
    page.heading("The mooring")
    plan = _plan(mooring, statics, model.study.settings.site.x_bearing)
    caption = f"Intact and at rest in {mooring.depth:,g} m of still water, with mean properties."
    page.plots(plan, _side(mooring, statics), caption=caption)
    _add_lines(page, model, statics)
    _add_line_types(page, mooring)
    cells = ["free" if math.isinf(period) else round(period, 1) for period in periods.tolist()]
    page.table(["", *map(str.capitalize, DEGREES_OF_FREEDOM)], [["Period (s)", *cells]], "Natural periods")
    page.text(
        f"Each simulation lasts {model.study.settings.simulation.duration:,g} s, after a transient of "
        f"{simulator.transient:,.0f} s, in steps of at most {simulator.longest_step:.3g} s."
    )


def _plan(mooring: Mooring, statics: Statics, x_bearing: float) -> Any:
    plot = new_plot("Plan", f"x (m), towards {x_bearing:g} degrees", "y (m)", equal=True, height=420)
    for index, (line, nodes) in enumerate(zip(mooring.lines, statics.shapes, strict=True)):
        named = {"legend_label": line.name} if len(mooring.lines) <= _MOST_NAMED else {}
        plot.line(nodes[:, 0], nodes[:, 1], color=colour(index), line_width=2, **named)
    for kind, (label, marker) in _POINTS.items():
        if len(places := _places(mooring, statics, kind)):
            plot.scatter(
                places[:, 0], places[:, 1], marker=marker, size=7, color="#1c2733", legend_label=label
            )
    _add_north(plot, np.concatenate(statics.shapes)[:, :2], x_bearing)
    return plot


def _add_north(plot: Any, nodes: Floats, x_bearing: float) -> None:
    size, angle = 0.07 * np.ptp(nodes, axis=0).max(), math.radians(x_bearing)
    centre = np.array([nodes[:, 0].max() + 2.5 * size, nodes[:, 1].max() - size])
    tail, tip, label = (
        centre + k * size * np.array([math.cos(angle), math.sin(angle)]) for k in (-1, 0.4, 1.3)
    )
    plot.line([tail[0], tip[0]], [tail[1], tip[1]], color="#5a6877", line_width=1.5)
    plot.scatter([tip[0]], [tip[1]], marker="triangle", angle=angle - math.pi / 2, size=9, color="#5a6877")
    words = {"text_align": "center", "text_baseline": "middle", "text_font_size": "12px"}
    plot.text([label[0]], [label[1]], text=["N"], color="#5a6877", **words)


def _places(mooring: Mooring, statics: Statics, kind: str) -> Floats:
    wanted = {point.name for point in mooring.points if point.kind == kind}
    ends = [
        nodes[end]
        for line, nodes in zip(mooring.lines, statics.shapes, strict=True)
        for name, end in ((line.a, 0), (line.b, -1))
        if name in wanted
    ]
    return np.reshape(ends, (-1, 3))


def _side(mooring: Mooring, statics: Statics) -> Any:
    title, across = (
        "Side view, with every line rotated into one plane",
        "Distance from the fairleads' centre (m)",
    )
    plot = new_plot(title, across, "z (m)", equal=True, height=420)
    centre = _places(mooring, statics, "floater")[:, :2].mean(axis=0)
    types = list(dict.fromkeys(section.type.name for section in mooring.sections))
    reach = 0.0
    for line, nodes in zip(fine_mesh(mooring).mooring.lines, statics.shapes, strict=True):
        radius, first = np.linalg.norm(nodes[:, :2] - centre, axis=1), 0
        reach = max(reach, radius.max())
        for section in line.sections:
            part, name = slice(first, first + (section.segments or 1) + 1), section.type.name
            named = {"legend_label": name} if len(types) <= _MOST_NAMED else {}
            plot.line(
                radius[part], nodes[part, 2], color=colour(7 - 3 * types.index(name)), line_width=2.5, **named
            )
            first = part.stop - 1
    levels = (("Still water", mooring.water_level, "#9ecae1"), ("Seabed", -mooring.depth, "#c9b79a"))
    for label, level, shade in levels:
        plot.line([0, 1.05 * reach], [level, level], color=shade, line_width=2, legend_label=label)
    return plot


def _add_lines(page: Page, model: MooringModel, statics: Statics) -> None:
    rows = [
        (
            line.name + " (absent)" * (line.name in model.system.absent),
            " + ".join(f"{section.type.name} {section.length:,g} m" for section in line.sections),
            at_a / 1e3,
            at_b / 1e3,
        )
        for line, at_a, at_b in zip(
            model.system.mooring.lines, statics.tension_a, statics.tension_b, strict=True
        )
    ]
    page.table(("Line", "Sections, from end A", "Tension at A (kN)", "Tension at B (kN)"), rows, "Lines")


def _add_line_types(page: Page, mooring: Mooring) -> None:
    columns = ("Type", "Nominal size (m)", "Volume-equivalent diameter (m)", "Mass (kg/m)", "Static EA (kN)")
    rows = [
        (
            *(kind.name, kind.nominal_diameter, kind.diameter, kind.mass, kind.stiffness / 1e3),
            "curve" if kind.curve else "stiffer when dynamic" if kind.dynamic else "linear",
            kind.drag_normal,
            kind.breaking_strength and kind.breaking_strength / 1e3,
        )
        for kind in dict.fromkeys(section.type for section in mooring.sections)
    ]
    page.table((*columns, "Stretch", "Normal drag coefficient", "MBL (kN)"), rows, "Line types, as used")
