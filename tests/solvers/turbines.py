"""The example's made-up 10 MW turbine, and a hull on springs to carry it."""

from functools import cache

import numpy as np

from campaign.examples import ROOT
from solvers import Case, Controller, LineType, Settings, Simulator, Turbine, read_rotor_coefficients
from tests.solvers.floaters import spread, system

HUB, DIAMETER, AIR = 120.0, 190.0, 1.225
DISC = np.pi / 4 * DIAMETER**2
CONTROL = Controller(rated_speed=9.0, rated_power=10e6, drivetrain_inertia=1.6e8, minimum_speed=4.0)
SPRING, TILT_SPRING = 1e6, 1e11


@cache
def table():
    return read_rotor_coefficients(ROOT / "floating-wind/rotor.csv")


def turbine(**changes):
    """With no shear, a sea state's wind is that at the hub."""
    rotor = {} if "thrust_curve" in changes else {"coefficients": table(), "control": CONTROL}
    return Turbine(
        HUB, DIAMETER, **{"parked_area": (300.0, 900.0), "shear_exponent": 0.0, **rotor, **changes}
    )


def sprung(spring=SPRING, tilt_spring=TILT_SPRING, **changes):
    """The lines are too light to matter."""
    stiffness = np.diag([spring, spring, 0, tilt_spring - 1.5e9, tilt_spring - 1.5e9, 1e10])
    threads = spread(kind=LineType("thread", 1e-3, 1e-2, 1e5, 0.0), segments=4)
    return system(threads, extra_stiffness=stiffness, **changes)


def run(floating, seas, duration=20.0, transient=0.0, **case):
    """The outcome of each sea, with its series. All have the same normals."""
    simulator = Simulator(floating, Settings(duration, transient, step=0.25))
    u = np.random.default_rng(0).choice([-1.0, 1.0], simulator.dim)
    outcomes = simulator.run([Case(sea, u, **case) for sea in seas], series=True)
    assert [outcome.reason for outcome in outcomes] == [""] * len(seas)
    return outcomes
