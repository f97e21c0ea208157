"""Write the table of the example's made-up rotor, by blade-element momentum theory.

python -m tests.example_data.rotor

Three blades are shaped for a tip-speed ratio of 8.5 and an axial induction of 0.3, on one idealised airfoil.
"""

from pathlib import Path

import numpy as np

FILE = Path(__file__).parents[2] / "campaign/examples/floating-wind/rotor.csv"
BLADES, DESIGN_RATIO, DESIGN_INDUCTION, DESIGN_ATTACK = 3, 8.5, 0.3, np.radians(6.0)
EDGES = np.linspace(0.15, 1.0, 35)
RADII = (EDGES[1:] + EDGES[:-1]) / 2  # as fractions of the tip's


def airfoil(attack):
    """Lift and drag: a cambered section that gives way to a flat plate as it stalls."""
    degrees = np.degrees(attack)
    attached = 1 / (1 + np.exp((abs(degrees - 1) - 15) / 2))
    lift = attached * (0.4 + 0.11 * degrees) + (1 - attached) * np.sin(2 * attack)
    return lift, 0.008 + 4e-5 * degrees**2 * attached + (1 - attached) * 1.8 * np.sin(attack) ** 2


def tip_loss(inflow):
    return 2 / np.pi * np.arccos(np.exp(-BLADES / 2 * (1 - RADII) / (RADII * np.sin(inflow))))


def blade():
    """The local solidity and the twist."""
    inflow = np.arctan((1 - DESIGN_INDUCTION) / (DESIGN_RATIO * RADII))
    loading = 4 * DESIGN_INDUCTION / (1 - DESIGN_INDUCTION) * tip_loss(inflow) * np.sin(inflow) ** 2
    return loading / (airfoil(DESIGN_ATTACK)[0] * np.cos(inflow)), inflow - DESIGN_ATTACK


def coefficients(ratio, pitch):
    """Ct and Cq, for arrays that end in an axis of length one."""
    (solidity, twist), axial = blade(), np.zeros(np.broadcast(ratio, pitch, RADII).shape)
    for _ in range(400):
        inflow = np.arctan2(1 - axial, ratio * RADII)
        lift, drag = airfoil(inflow - twist - pitch)
        pressure = solidity * ((1 - axial) ** 2 + (ratio * RADII) ** 2)
        thrust = pressure * (lift * np.cos(inflow) + drag * np.sin(inflow))
        torque = pressure * (lift * np.sin(inflow) - drag * np.cos(inflow)) * RADII
        # Momentum theory, continued along its tangent where the wake becomes turbulent.
        loading = thrust / tip_loss(inflow)
        wanted = np.where(loading < 8 / 9, (1 - np.sqrt(1 - loading.clip(max=1))) / 2, 0.75 * loading - 1 / 3)
        axial += 0.05 * (wanted.clip(-1, 0.95) - axial)
    rings = np.diff(EDGES**2)
    return thrust @ rings, torque @ rings


if __name__ == "__main__":
    ratios, pitches = np.meshgrid(np.arange(1.5, 16.1, 0.5), np.r_[-2:12, 12:37:2], indexing="ij")
    found = coefficients(ratios[..., None], np.radians(pitches)[..., None])
    rows = np.column_stack([column.ravel() for column in (ratios, pitches, *found)])
    header = "tip_speed_ratio,pitch (deg),ct,cq"
    np.savetxt(FILE, rows, ["%g", "%g", "%.4f", "%.5f"], ",", header=header, comments="")
