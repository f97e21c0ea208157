"""The checks on the shipped hulls, written in each program's format."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from campaign.examples import ROOT
from solvers import read_wamit
from solvers.sea.spectra import wave_numbers
from tests.campaign.study.hull_checks.faults import findings, table_row
from tests.campaign.study.hull_checks.hull_files import GRAVITY, Run, thinned

# The displaced mass, the height of the centre of gravity, the radius of gyration, and the run's depth.
HULLS = {
    "calm": (321e3, -0.8, 4.0, 40.0),
    "semi": (44.2e6, -13.0, 33.0, math.inf),
    "ship": (8.7e6, -1.0, 20.0, 30.0),
}


@cache
def run_of(name):
    return Run(thinned(read_wamit(ROOT / "hulls" / name / name, gravity=GRAVITY, drift="none")), *HULLS[name])


@pytest.mark.parametrize(("name", "program"), [("calm", "nemoh"), ("semi", "capytaine"), ("ship", "wamit")])
def test_each_fault_is_named_and_cured_by_its_key(tmp_path, name, program):
    run = run_of(name)
    assert findings(tmp_path, program, run, run) == []
    # A shallow bottom has a large moment in the shortest waves, which hides where the water line is.
    assert table_row(tmp_path, program, run).keys() <= ({"point below"} if name == "ship" else set())


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(list(HULLS)),
    st.floats(0.1, 100),
    st.sampled_from(["period", "frequency", "hertz"]),
    st.booleans(),
    st.booleans(),
    st.tuples(*[st.floats(-20, 20)] * 3),
)
def test_files_in_any_convention_pass_once_it_is_stated(
    tmp_path, name, length, column, conjugate, weight, point
):
    run = run_of(name)
    written = replace(
        run, length_scale=length, column=column, conjugate=conjugate, with_weight=weight, about=point
    )
    keys = {"length_scale": length, "first_column": column, "rotation_centre": point}
    keys["time_convention"] = "exp(-iwt)" if conjugate else "exp(+iwt)"
    assert findings(tmp_path, "wamit", written, run, keys) == []


def test_an_origin_far_from_the_centre_of_gravity_is_named(tmp_path):
    run = run_of("calm")
    load, stern = run.hull.excitation, 5.0
    delay = np.exp(
        -1j * stern * np.outer(np.cos(np.radians(load.headings)), wave_numbers(load.frequencies, 40, GRAVITY))
    )
    hull = replace(run.hull, excitation=replace(load, values=load.values * delay[..., None]))
    [alarm] = findings(tmp_path, "wamit", replace(run, hull=hull, about=(-stern, 0, 0)), run)
    assert "centre of its waterplane at x = 5.0 m" in alarm
