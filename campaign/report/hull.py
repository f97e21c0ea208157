"""The hull's motions in regular waves, and the fit of its radiation memory."""

import math
import warnings
from typing import Any

import numpy as np

import solvers
from campaign.html import Page, colour, new_plot
from campaign.models import MooringModel
from campaign.single_case.motion import DEGREES_OF_FREEDOM
from solvers.arrays import Floats
from solvers.floater.hydrodynamics import Radiation
from solvers.floater.radiation import RadiationModel, fit_radiation
from solvers.floater.raos import motion_raos
from solvers.floater.wave_loads import excitation_transfer

_HEADINGS = (0.0, 30.0, 90.0)
_POINTS = 300
_AMPLITUDE = 1.0  # m, or less for a small hull
_FREQUENCY = "Wave frequency (rad/s)"


def add_hull(page: Page, model: MooringModel) -> None:
    floater, (low, high) = model.system.floater, model.simulator.settings.wave_band
    given = floater.hydrodynamics.radiation
    with warnings.catch_warnings(action="ignore", category=solvers.ModelWarning):  # The study holds them.
        fit = fit_radiation(given, floater.mass_matrix(), (low, high))
    frequencies = np.geomspace(low, min(high, given.frequencies[-1]), _POINTS)
    _add_raos(page, model.system, fit, frequencies)
    page.heading("Radiation fit")
    page.text(
        "The points are the added mass and damping of the hull's files, and the curves are what the solver "
        f"uses. They differ by {fit.error:.2%} of the floater's inertia. A point far from its neighbours is "
        "usually an irregular frequency of the panel code."
    )
    page.plots(*_fit_plots(given, fit, frequencies))


def _add_raos(page: Page, system: solvers.System, fit: RadiationModel, frequencies: Floats) -> None:
    floater, mooring = system.floater, system.mooring
    if (excitation := floater.hydrodynamics.excitation) is None:
        return
    amplitude = min(_AMPLITUDE, float(f"{0.1 * math.cbrt(floater.mass / mooring.water_density):.1g}"))
    stiffness = (
        floater.restoring(mooring.gravity) + floater.extra_stiffness + solvers.mooring_stiffness(system)
    )
    loads = (excitation_transfer(excitation, heading, frequencies) for heading in _HEADINGS)
    raos = np.abs(
        [motion_raos(floater, fit, stiffness, frequencies, load.astype(complex), amplitude) for load in loads]
    )
    raos[..., 3:] = np.degrees(raos[..., 3:])
    page.heading("RAOs")
    page.text(
        "These are the motions of the origin for each metre of wave amplitude, on the intact mooring. Heave "
        "should tend to 1 in long waves, and the peaks should lie at the natural periods. Quadratic damping "
        f"is linearised for an amplitude of {amplitude:g} m. Any other drag, on the hull or the lines, is "
        "left out, so the peaks may be higher than in a simulation."
    )
    page.plots(
        *(_rao_plot(name, frequencies, raos[..., mode]) for mode, name in enumerate(DEGREES_OF_FREEDOM)),
        caption="A heading is the direction that the waves travel towards, anticlockwise from the x axis.",
    )


def _rao_plot(name: str, frequencies: Floats, raos: Floats) -> Any:
    # A least range keeps the noise of a motion that symmetry forbids from filling the plot.
    scale = (0, max(1.08 * raos.max(), 0.1))
    unit = DEGREES_OF_FREEDOM[name]
    plot = new_plot(name.capitalize(), _FREQUENCY, f"RAO ({unit}/m)", height=270, y_range=scale)
    for index, (heading, rao) in enumerate(zip(_HEADINGS, raos, strict=True)):
        style = {"color": colour(index), "line_width": 2, "line_dash": ("solid", "dashed", "dotted")[index]}
        plot.line(frequencies, rao, legend_label=f"Heading {heading:g}\N{DEGREE SIGN}", **style)
    return plot


def _fit_plots(given: Radiation, fit: RadiationModel, frequencies: Floats) -> list[Any]:
    shown = (given.frequencies >= frequencies[0] / 2) & (given.frequencies <= frequencies[-1])
    frequencies = np.linspace(min(given.frequencies[shown][0], frequencies[0]), frequencies[-1], _POINTS)
    names, plots = list(DEGREES_OF_FREEDOM), []
    for modes, kind, unit in (
        ((0, 1, 2), "translation", "t"),
        ((3, 4, 5), "rotation", "t m\N{SUPERSCRIPT TWO}"),
    ):
        labels = (("Added mass", unit), ("Damping", f"{unit}/s"))
        tables = zip(labels, (given.added_mass, given.damping), fit.coefficients(frequencies), strict=True)
        for (title, units), points, curves in tables:
            plot = new_plot(f"{title} in {kind}", _FREQUENCY, f"{title} ({units})", height=300)
            for index, mode in enumerate(modes):
                style = {"color": colour(index), "legend_label": names[mode].capitalize()}
                # Larger rings for the earlier modes, which a symmetric hull's later ones would hide.
                rings = {"size": 8 - 2 * index, "fill_alpha": 0}
                plot.scatter(given.frequencies[shown], points[shown, mode, mode] / 1e3, **rings, **style)
                plot.line(frequencies, curves[:, mode, mode] / 1e3, line_width=1.5, **style)
            plots.append(plot)
    return plots
