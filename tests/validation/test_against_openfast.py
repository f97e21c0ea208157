"""Coupled motion in a 10.5 m sea against OpenFAST 3.5.3, which pins the phases of the wave loads."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from campaign import build_model, load_study
from solvers import ModelWarning
from tests.validation.histories import paired, read_columns

# OpenFAST starts from the drawn position and not from equilibrium, and pitch takes 300 s to forget that.
COMPARED = 340, 650
SLOW = 0.04  # Hz


@pytest.fixture(scope="module")
def pairs(reference):
    folder = reference / "volturnus_taut_openfast"
    files = {
        "sea_state.record": folder / "elevation.csv",
        "floater.hydrodynamics.wamit": folder / "volturnus",
        "mooring.file": folder / "MoorDyn.dat",
    }
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        study = load_study(Path(__file__).with_name("volturnus_taut_study.toml"), files)
        model = build_model(study)
    assert not [text for text in study.warnings if "floater.hydrodynamics" in text]
    return paired(read_columns(folder / "openfast_series.csv"), model.simulate(np.zeros(model.dim)).series)


@pytest.mark.parametrize("name", ["surge", "heave", "pitch", "tension_1", "tension_2"])
def test_motions_and_tensions_follow_openfast(pairs, name):
    pair = pairs[name].between(*COMPARED)
    assert pair.ratio(np.std) == pytest.approx(1, abs=0.03)
    assert pair.correlation > (0.93 if name == "pitch" else 0.99)  # OpenFAST's tower bends


def test_slow_surge_follows_openfast(pairs):
    assert pairs["surge"].band(0, SLOW).between(*COMPARED).correlation > 0.97


@pytest.mark.parametrize(("name", "limit"), [("surge", 0.06), ("heave", 0.03), ("tension_1", 12e3)])
def test_the_means_are_openfast_s(pairs, name, limit):
    pair = pairs[name].between(*COMPARED)
    assert pair.ours.mean() == pytest.approx(pair.theirs.mean(), abs=limit)
