"""The faults that people make with hull files, and what the checks say of each."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from campaign.study.assembly.floater import build_floater
from campaign.study.assembly.hydrodynamics import read_hydrodynamics
from campaign.study.hull_checks import Hull, check_hull
from campaign.study.schema.floater import FloaterSettings
from solvers import InputError, Line, LineType, Mooring, Point, Section
from solvers.floater.hydrodynamics import scaled
from tests.campaign.study.hull_checks.hull_files import GRAVITY, WRITERS


def light_mooring(depth, density):
    points = (Point("a", "fixed", (-depth, 0, -depth)), Point("b", "floater", (0, 0, 0)))
    cord = Section(LineType("cord", diameter=0.001, mass=0.005, stiffness=1e5), 1.7 * depth, 8)
    return Mooring(points, (Line("cord", "a", "b", (cord,)),), depth, water_density=density, gravity=GRAVITY)


def findings(folder, program, written, true, keys=None, depth=None):
    """The refusal or the warnings, for files from the run `written` in a study of the run `true`."""
    source = WRITERS[program](folder, written) | (keys or {})
    body = {
        "mass": true.mass,
        "centre_of_gravity": (0, 0, true.height),
        "radii_of_gyration": [true.gyration] * 3,
    }
    settings = FloaterSettings.model_validate(body | {"hydrodynamics": source})
    mooring = light_mooring(depth or min(true.depth, 1000.0), true.density)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            read = read_hydrodynamics(Path(source[program]), settings, true.density, GRAVITY)
            check_hull(Hull(read, settings, build_floater(settings, read, mooring, 1.2, {}), mooring))
        except InputError as error:
            return [f"refused: {error}"]
    return [f"warned: {each.message}" for each in caught]


def make(fault, program, run):
    """The faulty run, the site's depth, the words that name the fault, and the keys that cure it.

    None where the program's files cannot have the fault.
    """
    wamit, size = program == "wamit", float(np.cbrt(run.mass / run.density))
    low = (0.0, 0.0, run.height if run.height < -0.2 * size else -0.4 * size)
    aside = (0.5 * size, 0.0, 0.0)
    point = "Nemoh.cal" if program == "nemoh" else "rotation_centre"
    other_time = "exp(-iwt)" if wamit else "exp(+iwt)"

    def scale(length):
        named = "length_scale is 1" if wamit else "length scale"
        return replace(run, length_scale=length), None, named, {"length_scale": length} if wamit else None

    def column(unit):
        named = f'first_column = "{unit}"' if wamit else "not in the unit"
        return replace(run, column=unit), None, named, {"first_column": unit} if wamit else None

    def about(centre, **more):
        cure = None if program == "nemoh" else {"rotation_centre": centre}
        return replace(run, about=centre, **more), None, point, cure

    fresh = replace(run, hull=scaled(run.hull, 1.025), mass=1.025 * run.mass, density=1.025 * run.density)
    return {
        "length scale 10": scale(10.0),
        "length scale 1.5": scale(1.5),
        "feet": scale(0.3048),
        "frequency column": column("frequency"),
        "hertz": column("hertz"),
        "time convention": (replace(run, conjugate=True), None, other_time, {"time_convention": other_time}),
        "point below": about(low),
        "point below, with weight": about(low, with_weight=True) if wamit else None,
        "point aside": about(aside),
        "depth": (run, 1.2 * size if run.depth > 3 * size else 1000.0, "site.depth", None),
        "density": None if wamit else (fresh, None, "site.water_density", None),
    }[fault]


FAULTS = (
    *("length scale 10", "length scale 1.5", "feet", "frequency column", "hertz", "time convention"),
    *("point below", "point below, with weight", "point aside", "depth", "density"),
)


def table_row(folder, program, run):
    """For each fault that is not named, or not cured by its key, what was said instead."""
    missed = {}
    for fault in FAULTS:
        if (made := make(fault, program, run)) is None:
            continue
        written, depth, words, cure = made
        said = findings(folder, program, written, run, depth=depth)
        if not any(words in text for text in said):
            missed[fault] = said
        elif cure and (said := findings(folder, program, written, run, cure)):
            missed[f"{fault}, cured"] = said
    return missed
