"""Whether the moments in the files are about the point that the study takes them to be about."""

import math

import numpy as np

from campaign.study.hull_checks.hull import TABLE, Hull, least_sure
from solvers.floater.short_waves import height_of_origin

# As fractions of the hull's radius.
_LEAST_HEIGHT, _LEAST_DISTANCE, _OFF_CENTRE = 0.02, 0.05, 0.6


def height(hull: Hull) -> str | None:
    by_damping = height_of_origin(hull.read.radiation, _reach(hull), hull.mooring.gravity)
    by_stiffness = _height_by_stiffness(hull)
    if by_damping:
        found = by_stiffness if abs(by_stiffness - by_damping) < abs(by_damping) / 2 else by_damping
        return (
            f"{TABLE}: short waves act just below the water line, but here they act {abs(by_damping):.2g} m "
            f"{'above' if by_damping < 0 else 'below'} it. {_another_point(hull, 0, 0, found)}"
        )
    if not by_stiffness:
        return None
    excess = by_stiffness * hull.displaced_mass * hull.mooring.gravity
    return (
        f"{TABLE}: the hydrostatic stiffness in roll or pitch is {abs(excess):.2g} N m/rad "
        f"{'higher' if excess > 0 else 'lower'} than the moment of long waves implies. "
        f"{_another_point(hull, 0, 0, by_stiffness)} {_weight_advice(hull, by_stiffness)}"
    )


def _waterplane(hull: Hull) -> float:
    return max(float(hull.read.hydrostatics[2, 2]), 0.0) / (hull.mooring.water_density * hull.mooring.gravity)


def _reach(hull: Hull) -> float:
    """A generous estimate of how far (m) the water line extends from the origin."""
    stiffness, area = hull.read.hydrostatics, _waterplane(hull)
    spread = max(stiffness[3, 3], stiffness[4, 4], 0.0) / stiffness[2, 2] if area else 0.0
    return max(2.2 * hull.gyration, 1.3 * math.sqrt(area / math.pi), 2.2 * math.sqrt(spread))


def _height_by_stiffness(hull: Hull) -> float:
    """The height that explains the difference of the two stiffnesses, by the surer axis; 0 if none."""
    if hull.long is None:
        return 0.0
    (waves, fit), buoyancy = hull.long, hull.displaced_mass * hull.mooring.gravity
    by_axis = [
        least_sure([waves.excess_tilt_stiffness(axis, depth) for depth in hull.likely_depths(fit)], 0.0)
        for axis in waves.along
    ]
    floor = _LEAST_HEIGHT * hull.radius * buoyancy
    found = [each for each in by_axis if abs(each.value) > each.error + floor]
    return min(found, key=lambda each: each.error).value / buoyancy if found else 0.0


def _weight_advice(hull: Hull, height: float) -> str:
    """The same difference arises if the floater's weight was wrongly taken out of the stiffness."""
    if not hull.source.wamit:
        return "If they are not, check the centre of gravity and the displacement in the files' hydrostatics."
    centre, included = hull.floater.centre_of_gravity[2], hull.source.hst_includes_weight
    if abs(height - (centre if included else -centre)) < abs(height) / 3:
        holds = "holds buoyancy alone" if included else "includes the floater's weight"
        return (
            f"If they are not, the .hst file {holds}: set hst_includes_weight = {str(not included).lower()}."
        )
    return (
        "If they are not, check hst_includes_weight, and that the run had this floater's mass and "
        "centre_of_gravity."
    )


def _another_point(hull: Hull, *shift: float) -> str:
    point = np.add(hull.source.rotation_centre or (0, 0, 0), shift)
    text = ", ".join(f"{float(f'{each:.2g}') + 0:g}" for each in point)
    if hull.source.nemoh:
        return (
            f"The moments may be about a point that lies [{text}] m from the rotation centre that Nemoh.cal "
            "states: give that file the points of the run."
        )
    if hull.source.capytaine and hull.source.rotation_centre is None:
        return (
            f"The moments may be about a point that lies [{text}] m from the file's rotation_center: "
            "remove that from the file, and set rotation_centre to the point of the run."
        )
    return (
        f"The moments may be about a point near [{text}]: set rotation_centre to the exact point of the run."
    )


def horizontal_place(hull: Hull) -> str | None:
    # A small waterplane says little of where the hull is.
    if hull.long is None or _waterplane(hull) < 0.02 * hull.radius**2:
        return None
    (waves, fit), stiffness = hull.long, hull.read.hydrostatics
    shift = [0.0, 0.0]
    for axis in waves.along:
        found = least_sure(
            [waves.excess_waterplane_moment(axis, each) for each in hull.likely_depths(fit)], 0
        )
        if abs(found.value) > 2 * found.error + _LEAST_DISTANCE * hull.radius * stiffness[2, 2]:
            shift[axis] = found.value / stiffness[2, 2]
    if any(shift):
        return (
            f"{TABLE}: the phases of long waves and the hydrostatics put the centre of the waterplane "
            f"{math.hypot(*shift):.2g} m apart. {_another_point(hull, *shift, 0)}"
        )
    x, y = np.array([-stiffness[2, 4], stiffness[2, 3]]) / stiffness[2, 2] + 0
    if math.dist((x, y), hull.floater.centre_of_gravity[:2]) > _OFF_CENTRE * hull.radius:
        return (
            f"{TABLE} has the centre of its waterplane at x = {x:.1f} m, y = {y:.1f} m, far from "
            "floater.centre_of_gravity. Give the centre of gravity and the fairleads from the files' origin, "
            "or check the point that the moments are about (rotation_centre)."
        )
    return None
