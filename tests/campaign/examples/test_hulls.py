"""The shipped hulls against closed forms and identities that their making did not use."""

import tomllib
from importlib.resources import files

import numpy as np
import pytest

from solvers.floater.headings import extend_headings, require_full_circle
from solvers.floater.radiation import fit_radiation
from solvers.formats import read_wamit
from solvers.formats.frames import motion_at, weight_stiffness

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")

RHO, G = 1025.0, 9.80665


def load(name):
    folder = files("campaign.examples") / "hulls" / name
    floater = tomllib.loads((folder / "floater.toml").read_text())["floater"]
    hull, rules = read_wamit(folder / name), floater["hydrodynamics"]["extend_headings"]
    return floater, hull, extend_headings(hull.excitation, rules), extend_headings(hull.drift, rules)


@pytest.mark.parametrize(
    ("name", "area", "shortest"), [("semi", 676, 23), ("calm", 95, 3), ("ship", 1428, 5), ("spar", 63.6, 25)]
)
def test_the_hull_floats_upright_with_sensible_periods(name, area, shortest):
    floater, hull, excitation, drift = load(name)
    require_full_circle(excitation, name)
    require_full_circle(drift, name)
    mass, centre = floater["mass"], floater["centre_of_gravity"]
    inertia = mass * np.diag(np.r_[1, 1, 1, floater["radii_of_gyration"]] ** 2)
    inertia = motion_at(centre).T @ inertia @ motion_at(centre)
    model = fit_radiation(hull.radiation, inertia)
    stiffness = np.diag(hull.hydrostatics + weight_stiffness(mass * G, centre))
    omega = np.linspace(0.1, 2.5, 2000)
    effective = 1 / np.diagonal(np.linalg.inv(inertia + model.coefficients(omega)[0]), axis1=1, axis2=2)
    found = 2 * np.pi / omega[(omega[:, None] ** 2 * effective > stiffness).argmax(axis=0)][2:5]
    print(name, found, len(model.poles), model.error)
    assert stiffness[2] == pytest.approx(RHO * G * area, rel=0.005)
    assert model.error < 0.005
    assert shortest < found.min() < found.max() < 2.5 * shortest


@pytest.mark.parametrize("name", ["semi", "calm", "ship", "spar"])
def test_damping_and_excitation_obey_haskinds_relation(name):
    _, hull, excitation, _ = load(name)
    omega = excitation.frequencies[:, None]
    implied = omega**3 / (2 * RHO * G**3) * np.mean(np.abs(excitation.values) ** 2, axis=0)
    damping = np.diagonal(hull.radiation.damping, axis1=1, axis2=2)
    deep = (excitation.frequencies > (0 if name in ("semi", "spar") else 1)) & (excitation.frequencies < 2)
    error = np.abs(implied - damping)[deep].max(axis=0) / (damping.max(axis=0) + 1)
    print(name, error)
    assert (error < 0.1).all()


def reflection(outline, heading):
    """Surge, sway and yaw per rho g when a wall reflects every wave that reaches it."""
    side, middle = np.diff(outline), (outline[1:] + outline[:-1]) / 2
    inwards = 1j * side / np.abs(side)
    force = 0.5 * np.maximum((inwards * np.exp(-1j * heading)).real, 0) ** 2 * inwards * np.abs(side)
    return np.array([force.real.sum(), force.imag.sum(), (middle.conj() * force).imag.sum()])


@pytest.mark.parametrize("name", ["calm", "ship"])
def test_drift_in_short_waves_is_that_of_reflection(name):
    angles = np.linspace(0, 2 * np.pi, 722)
    ship = 20 * (np.cos(angles) + np.sign(np.cos(angles))) + 10j * np.sin(angles)
    outline = 5.5 * np.exp(1j * angles) if name == "calm" else ship
    drift = load(name)[3]
    ours = np.median(drift.values[:, -8:, [0, 1, 5]].real, axis=1) / (RHO * G)
    limit = np.array([reflection(outline, heading) for heading in np.radians(drift.headings)])
    error = np.abs(ours - limit).max(axis=0) / (np.abs(limit).max(axis=0) + 1e-3)
    print(name, error)
    assert (error < 0.2).all()


def test_the_semis_drift_lies_between_none_and_total_reflection():
    drift = load("semi")[3]
    surge = drift.values[0, :, 0].real / (RHO * G)
    assert np.abs(surge[drift.frequencies < 0.2]).max() < 0.1
    assert 13 * 0.8 < surge[drift.frequencies > 1.5].mean() < 2 * 13
