"""The readers of WAMIT, Nemoh and Capytaine, and the radiation fit, on those programs' own output."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from solvers.floater.headings import extend_headings
from solvers.floater.radiation import fit_radiation
from solvers.formats import read_capytaine, read_nemoh, read_wamit
from solvers.formats.frames import motion_at, weight_stiffness

pytestmark = pytest.mark.filterwarnings("error::solvers.errors.ModelWarning")

IN_PLANE = [0, 2, 4]
# Mass, height of the centre of gravity, and pitch and yaw inertia about it.
BODIES = {
    "oc3": (8.065e6, -78.0, 1.895e10, 1.64e8),
    "oc4": (1.4072e7, -9.89, 1.132e10, 1.229e10),
    "volturnus": (2.01e7, -2.32, 4.25e10, 2.37e10),
    "wamit sphere": (2140.0, 0.0, 850.0, 850.0),
    "nemoh volturnus": (2.01e7, -2.32, 4.25e10, 2.37e10),
    "nemoh spar": (3.288e7, -78.0, 4.957e10, 2.77e9),
    "nemoh sphere": (261364.0, -2.0, 1.299e6, 1.956e6),
    "capytaine sphere": (261364.0, -2.0, 1.299e6, 1.956e6),
}


@pytest.fixture(scope="module")
def hulls(reference):
    spheres = reference / "sphere_capytaine_nemoh"
    with pytest.warns(UserWarning, match="3 frequencies from 0.02 to 0.06 rad/s have no results"):
        capytaine = read_capytaine(
            spheres / "capytaine/sphere_hydrodynamics.nc", rotation_centre=(0, 0, -2), displacement=261.364
        )
    with pytest.warns(UserWarning, match="against the waves"):
        nemoh_spar = read_nemoh(reference / "nemoh_oc3_spar", qtf=True)
    return {
        "oc3": read_wamit(reference / "oc3_spar/spar"),
        "oc4": read_wamit(reference / "oc4_semi/marin_semi"),
        "volturnus": read_wamit(reference / "volturnus_s/IEA-15-240-RWT-UMaineSemi", qtf=True),
        "wamit sphere": read_wamit(reference / "sphere_wamit_mean_drift/sphere"),
        "nemoh volturnus": read_nemoh(reference / "nemoh_volturnus"),
        "nemoh spar": nemoh_spar,
        "nemoh sphere": read_nemoh(spheres / "nemoh_v2"),
        "capytaine sphere": capytaine,
    }


def inertia(name):
    mass, height, pitch, yaw = BODIES[name]
    move = motion_at((0, 0, height))
    return move.T @ np.diag([mass, mass, mass, pitch, pitch, yaw]) @ move


def weight(name):
    return weight_stiffness(9.81 * BODIES[name][0], (0, 0, BODIES[name][1]))


def at(omega, table, values):
    return CubicSpline(table.frequencies, values)(omega)


def response(hull, omega, mass, damping, stiffness, model=None):
    """Surge, heave and pitch in waves along x, from the tables or from a fitted `model`."""
    table, w = hull.radiation, omega[:, None, None]
    tabled = at(omega, table, table.added_mass), at(omega, table, table.damping)
    added_mass, radiated = model.coefficients(omega) if model else tabled
    impedance = hull.hydrostatics + stiffness - w**2 * (mass + added_mass) + 1j * w * (damping + radiated)
    force = at(omega, hull.excitation, hull.excitation.values[0])
    return np.linalg.solve(impedance, force[..., None])[:, IN_PLANE, 0]


def share_of_peak(label, ours, theirs):
    share = np.abs(ours - theirs).max(axis=0) / np.abs(theirs).max(axis=0)
    print(label, np.round(100 * share, 2), "%")
    return share


def test_volturnus_response_matches_wamits(reference, hulls):
    lines = (reference / "volturnus_s/IEA-15-240-RWT_2nd.frc").read_text().splitlines()
    mass, damping, mooring = (np.loadtxt(lines[start : start + 6]) for start in (5, 12, 19))
    listed = np.loadtxt(reference / "volturnus_s/wamit_rao_heading0.csv", delimiter=",", skiprows=1)
    hull, omega = hulls["volturnus"], 2 * np.pi / listed[:, 0]
    for model in (None, fit_radiation(hull.radiation, mass)):
        ours = response(hull, omega, mass, damping, mooring + weight("volturnus"), model)
        assert (share_of_peak("amplitude", np.abs(ours), listed[:, 1::2]) < [0.02, 0.13, 0.11]).all()
        assert np.abs(np.angle(ours[2:10] / np.exp(1j * np.radians(listed[2:10, 2::2])), deg=True)).max() < 10


def test_nemoh_and_capytaine_spheres_move_alike(hulls):
    # The Nemoh run has an irregular frequency near 2.25 rad/s.
    omega, name = np.linspace(0.2, 2.1, 96), "nemoh sphere"
    nemoh, capytaine = (
        response(hulls[code], omega, inertia(name), 0, weight(name)) for code in (name, "capytaine sphere")
    )
    assert (share_of_peak("motion", nemoh, capytaine) < 0.015).all()
    # In long waves a floater follows the water: up with the crest, and forwards a quarter period later.
    assert nemoh[0, 1] == pytest.approx(1, abs=0.01)
    assert np.angle(nemoh[0, 0], deg=True) == pytest.approx(-90, abs=1)


@pytest.mark.parametrize("name", ["nemoh sphere", "capytaine sphere"])
def test_buoyancy_does_not_right_a_sphere_about_its_centre(hulls, name):
    assert abs(hulls[name].hydrostatics[4, 4]) < 0.002 * weight(name)[4, 4]


def test_nemoh_and_wamit_agree_on_volturnus(hulls):
    nemoh, wamit = hulls["nemoh volturnus"], hulls["volturnus"]
    omega = nemoh.excitation.frequencies[nemoh.excitation.frequencies < 1]
    ours, theirs = (at(omega, h.excitation, h.excitation.values[0][:, IN_PLANE]) for h in (nemoh, wamit))
    assert (share_of_peak("excitation", ours, theirs) < 0.03).all()
    assert np.diag(nemoh.hydrostatics) == pytest.approx(np.diag(wamit.hydrostatics), rel=0.04)
    estimate = fit_radiation(nemoh.radiation, inertia("volturnus")).added_mass
    pairs = ([0, 0, 2, 4, 5], [0, 4, 2, 4, 5])
    known = wamit.radiation.added_mass_infinite[pairs]
    assert (share_of_peak("added mass", estimate[pairs][None], known[None]) < 0.03).all()


def test_mean_drift_of_the_sphere(reference, hulls):
    momentum = hulls["wamit sphere"].drift
    # WAMIT's pressure integration on this mesh fails in waves shorter than about seven radii.
    with pytest.warns(UserWarning, match="against the waves"):
        pressure = read_wamit(reference / "sphere_wamit_mean_drift/sphere", drift="9").drift
    resolved = momentum.frequencies < 2.85
    surge = momentum.values[0, :, 0].real
    assert share_of_peak("drift", pressure.values[0, resolved, 0], surge[resolved]) < 0.05
    # Short waves are reflected, and then the force is two thirds of rho g times the radius.
    short = np.median(surge[(momentum.frequencies > 4) & (momentum.frequencies < 5)]) / (1025 * 9.80665)
    print("short waves", short)
    assert short == pytest.approx(2 / 3, rel=0.06)


def test_a_real_hulls_headings_follow_from_its_symmetry(hulls):
    whole = hulls["volturnus"].excitation
    sixth = type(whole)(whole.headings[:7], whole.frequencies[:40], whole.values[:7, :40])
    extended = extend_headings(sixth, ["mirror-xz", "3-fold"])
    assert (
        share_of_peak("symmetry", extended.values.reshape(-1, 6), whole.values[:, :40].reshape(-1, 6)) < 0.01
    ).all()


@pytest.mark.parametrize(
    ("name", "first"), [("volturnus", 0.401132 * 9.80665), ("nemoh spar", 0.01166913 * 9.81)]
)
def test_mean_drift_is_the_diagonal_of_the_qtf(hulls, name, first):
    hull = hulls[name]
    assert np.einsum("hiim->him", hull.qtf.values) == pytest.approx(hull.drift.values)
    assert hull.drift.values[0, 0, 0] == pytest.approx(1025 * first)


def test_oc3_kernel_matches_hydrodyns(reference, hulls):
    listed = np.loadtxt(reference / "oc3_spar/fast_test24_radiation_kernel.csv", delimiter=",", skiprows=1)
    times, theirs, entries = listed[:, 0], listed[:, 1:], (slice(None), [0, 0, 2, 4], [0, 4, 2, 4])
    model = fit_radiation(hulls["oc3"].radiation, inertia("oc3"))
    # HydroDyn cuts the damping off at the table's last frequency, which lowers K(0) and adds a ripple.
    omega = np.arange(0.005, 5, 0.01)
    cut_off = 2 / np.pi * np.cos(np.outer(times, omega)) @ model.coefficients(omega)[1][entries] * 0.01
    assert (share_of_peak("cut off", cut_off, theirs) < 0.03).all()
    whole = np.where(times[:, None] < 1, theirs, model.kernel(times)[entries])
    assert (share_of_peak("after 1 s", whole, theirs) < 0.035).all()


@pytest.mark.parametrize("name", BODIES)
def test_fitted_memory_gives_the_motions_of_the_tables(hulls, name):
    hull, mass = hulls[name], inertia(name)
    model = fit_radiation(hull.radiation, mass)
    print(name, len(model.poles), f"poles, error {model.error:.2%}")
    assert len(model.poles) <= 10
    assert model.error < 0.003
    omega = hull.radiation.frequencies[(hull.radiation.frequencies > 0.2) & (hull.radiation.frequencies < 2)]
    scale = np.sqrt(np.outer(np.diag(mass), np.diag(mass)))
    assert np.linalg.eigvalsh(model.coefficients(np.geomspace(1e-3, 100, 5000))[1] / scale).min() > -1e-9
    if hull.excitation:
        # Pitch is left out: a sphere's is no more than noise.
        arguments = (hull, omega, mass, 0.02 * mass, weight(name))
        assert (share_of_peak("motion", response(*arguments, model), response(*arguments))[:2] < 0.01).all()
