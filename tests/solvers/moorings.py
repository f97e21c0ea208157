"""Moorings and motions that several tests and benchmarks use."""

import numpy as np

from solvers import DynamicStiffness, Line, LineType, Lump, Mooring, Point, Seabed, Section

OC4_CHAIN = LineType("chain", 0.0766, 113.35, 7.536e8, 2.0, 0.4, 0.8, 0.25)
HEAVY_CHAIN = LineType("heavy", 0.216, 288.0, 1.23e9, 1.33, 0.64, 1.0, 0.5)
POLYESTER = LineType("polyester", 0.17, 31.0, 2.6e8, 1.2, 0.1, 1.0, 0.0)
NYLON_CURVE = (
    (0.0, 0.0),
    (0.03, 0.3e6),
    (0.06, 0.9e6),
    (0.1, 2.3e6),
    (0.14, 4.6e6),
    (0.2, 9.5e6),
    (0.3, 19e6),
)
NYLON = LineType("nylon", 0.19, 33.0, 4e7, 1.2, 0.1, 1.0, 0.0, damping=1e6, curve=NYLON_CURVE)
TWO_STIFFNESS = LineType(
    "polyester", 0.17, 31.0, 1.8e8, 1.2, 0.1, 1.0, 0.0, damping=1e7, dynamic=DynamicStiffness(3e8, 0.0, 4e9)
)


def in_series(depth, anchor, fairlead, sections, joints=(), **water):
    """One line for each (type, length, segments), joined by free points with the given (position, lump)."""
    points = [Point("0", "fixed", anchor)]
    points += [Point(str(i + 1), "free", position, lump) for i, (position, lump) in enumerate(joints)]
    points += [Point(str(len(sections)), "floater", fairlead)]
    lines = [Line(str(i + 1), str(i), str(i + 1), (Section(*section),)) for i, section in enumerate(sections)]
    return Mooring(tuple(points), tuple(lines), depth, **water)


def catenary(segments=20):
    """One line of the OC4 semi-submersible."""
    return in_series(200.0, (-837.6, 0, -200), (-40.868, 0, -14), [(OC4_CHAIN, 835.35, segments)])


def taut_leg(kind=NYLON, length=470.0, segments=12):
    return in_series(300.0, (-440.0, 0, -300), (-30.0, 0, -12), [(kind, length, segments)])


def deep_water_leg(rope=POLYESTER):
    sections = [(HEAVY_CHAIN, 200.0, 6), (rope, 1950.0, 12), (HEAVY_CHAIN, 120.0, 3)]
    joints = [((-1740.0, 0, -1250), Lump()), ((-130.0, 0, -100), Lump())]
    return in_series(1316.0, (-1920.0, 0, -1316), (-40.0, 0, -15), sections, joints)


def clump_and_float():
    sections = [(OC4_CHAIN, 420.0, 12), (OC4_CHAIN, 200.0, 8), (OC4_CHAIN, 160.0, 6)]
    joints = [((-360.0, 0, -120), Lump(5e3, 45.0, 12.0, 0.5)), ((-170.0, 0, -110), Lump(3e4, 4.0, 4.0, 1.0))]
    return in_series(200.0, (-760.0, 0, -200), (-30.0, 0, -14), sections, joints)


def bridle():
    points = (
        Point("anchor", "fixed", (-800.0, 0, -200)),
        Point("plate", "free", (-60.0, 0, -50), Lump(2e3, 0.3, 0.5, 1.0)),
        Point("port", "floater", (-5.0, 9, -20)),
        Point("starboard", "floater", (-5.0, -9, -20)),
    )
    bridle_lines = [
        Line(name, "plate", name, (Section(OC4_CHAIN, 60.0, 4),)) for name in ("port", "starboard")
    ]
    return Mooring(
        points, (Line("main", "anchor", "plate", (Section(OC4_CHAIN, 770.0, 20),)), *bridle_lines), 200.0
    )


def model_chain():
    """The size of a tank test: 33 m of light chain in 3 m of water."""
    chain = LineType("model", 0.0037, 0.0818, 1e4, 1.5, 0.1, 1.3, 0.0)
    return in_series(3.0, (-32.554, 0, -3), (0.0, 0, -0.1), [(chain, 33.0, 30)], seabed=Seabed(3e6, 3e4))


def smooth_start(time, seconds):
    x = np.clip(time / seconds, 0, 1)[:, None]
    return x**3 * (10 - 15 * x + 6 * x * x)


def storm(severity, seed=1):
    """The (time, 3) shift of a floater in a storm: a mean offset, slow drift and waves."""
    omega = np.r_[np.linspace(0.35, 1.2, 60), 0.055, 0.07]
    surge = np.r_[0.35 * np.exp(-(((omega[:60] - 0.55) / 0.2) ** 2)), 3, 3]
    amplitude = np.array([surge, 0.2 * surge, 0.7 * surge * (omega > 0.2)])
    phasors = amplitude * np.exp(1j * np.random.default_rng(seed).uniform(0, 6.28, amplitude.shape))

    def shift(time):
        waves = (np.exp(1j * np.outer(time, omega)) @ phasors.T).real
        return severity * smooth_start(time, 60.0) * (waves + np.array([10, 0, 0]))

    return shift


def circles(radius, period):
    def shift(time):
        angle = 2 * np.pi * time / period
        return (
            radius
            * smooth_start(time, 2 * period)
            * np.column_stack([np.cos(angle), 0 * angle, np.sin(angle)])
        )

    return shift


def sampled(shift, duration, spacing):
    """Times and the (time, 6) motion."""
    time = np.arange(round(duration / spacing) + 1) * spacing
    return time, np.column_stack([shift(time), np.zeros((len(time), 3))])
