"""The `[floater]` tables: the whole system's mass, and HydroDyn's hull."""

import numpy as np

from campaign.openfast.draft import Draft
from campaign.openfast.masses import Body, elastodyn_parts, joined, point_masses
from campaign.openfast.members import Member, ballast, outside_potential_flow, read_members, write_drag
from campaign.openfast.model import Model
from campaign.openfast.panel_files import reference_point, write_hydrodynamics
from solvers.arrays import Floats
from solvers.formats.frames import motion_at

_MOST_OUTSIDE_PANELS = 0.1  # of the displacement
_LIGHTEST_WITH_SUBDYN = 0.85  # of the displaced mass; the lines carry the rest
_SAME_STIFFNESS = 0.15
_MATRICES = {"AddBLin": "linear_damping", "AddBQuad": "quadratic_damping", "AddCLin": "extra_stiffness"}


def write_floater(model: Model, draft: Draft) -> tuple[Body, bool]:
    """Return the system's mass, and whether the hull has any drag in a current."""
    members, parts = read_members(model.hydrodyn, draft), elastodyn_parts(model.elastodyn)
    if fluid := ballast(model.hydrodyn, members, model.water_density):
        parts["ballast in filled members"] = fluid
        draft.left_out.append("The free surface of the ballast in filled members, which is taken as frozen.")
    whole, displaced = joined(list(parts.values())), _displaced(model, members, draft)
    _report_structure(model, whole.mass / (displaced.mass * model.water_density), draft)
    draft.table("floater", "The whole system as one rigid body, with the rotor facing along -x.")
    draft.set(
        "mass", whole.mass, "kg: " + ", ".join(f"{name} {part.mass:,.0f}" for name, part in parts.items())
    )
    draft.set("centre_of_gravity", np.round(whole.centre, 6), "m")
    draft.set("inertia", np.round(whole.inertia, 3), "kg m2, about the centre of gravity")
    draft.comment("Without the next two keys, the floater is ballasted to float level at its drawn draught.")
    draft.set("displacement", displaced.mass, "m3")
    draft.set("centre_of_buoyancy", np.round(displaced.centre[:2], 6), "m")
    matrices = _matrices(model, draft)
    if fluid:
        _remove_ballast_stiffness(matrices["AddCLin"], -fluid.mass * model.gravity * fluid.centre[2], draft)
    for keyword, matrix in matrices.items():
        if matrix.any():
            draft.set(_MATRICES[keyword], matrix, f"HydroDyn's {keyword}")
    write_hydrodynamics(model, draft)
    has_drag = write_drag(model.hydrodyn, members, draft) or bool(matrices["AddBQuad"].diagonal()[:2].all())
    if not has_drag:
        draft.to_give.append("[floater.current], before you add a current: the model's hull has no drag.")
    draft.to_give.append("[floater.wind], the wind area of the hull itself, which OpenFAST does not model.")
    return whole, has_drag


def _displaced(model: Model, members: dict[int, Member], draft: Draft) -> Body:
    """The displaced volume as a body's mass. A vertical preload counts as buoyancy."""
    hydrodyn, others = model.hydrodyn, outside_potential_flow(members)
    centre = [hydrodyn.number("PtfmCOBxt", 0), hydrodyn.number("PtfmCOByt", 0), 0]
    preload = hydrodyn.block("AddF0", 6) if hydrodyn.has("AddF0") else np.zeros(6)
    lift = point_masses(preload[2] / (model.water_density * model.gravity), reference_point(hydrodyn))
    whole = joined([point_masses(hydrodyn.number("PtfmVol0"), centre), lift, *others])
    if whole.mass <= 0:
        raise hydrodyn.error("PtfmVol0", "the hull displaces no water. Give its volume in PtfmVol0.")
    if np.delete(preload, 2).any():
        draft.left_out.append("The horizontal forces and the moments of HydroDyn's preload AddF0.")
    if (share := sum(body.mass for body in others) / whole.mass) > _MOST_OUTSIDE_PANELS:
        raise hydrodyn.error(
            "NMembers",
            f"members outside the potential-flow body (PropPot false) make up {share:.0%} of the "
            "displacement, but members carry only drag here. Compute potential-flow files for the whole "
            "hull.",
        )
    if others:
        draft.left_out.append(
            f"The added mass, wave inertia load and water-plane stiffness of the {len(others)} members "
            f"outside the potential-flow body ({share:.1%} of the displacement). Their buoyancy and drag are "
            "kept."
        )
    return whole


def _matrices(model: Model, draft: Draft) -> dict[str, Floats]:
    """HydroDyn's extra matrices, moved from the body's reference point to the origin."""
    x, y, z = point = reference_point(model.hydrodyn)
    moved = motion_at((x, y, z))
    given = {keyword: model.hydrodyn.block(keyword, 36).reshape(6, 6) for keyword in _MATRICES}
    if point.any() and given["AddBQuad"].any():
        draft.to_give.append(
            "floater.quadratic_damping about the origin. AddBQuad is about another point, and was moved as "
            "if it were linear."
        )
    return {keyword: moved.T @ matrix @ moved for keyword, matrix in given.items()}


def _remove_ballast_stiffness(stiffness: Floats, of_ballast: float, draft: Draft) -> None:
    """Early versions of HydroDyn did not tilt the ballast's weight, so models put its moment in AddCLin."""
    tilt = stiffness[[3, 4], [3, 4]]
    if np.allclose(tilt, of_ballast, rtol=_SAME_STIFFNESS):
        stiffness[[3, 4], [3, 4]] = 0
        draft.left_out.append(
            "AddCLin in roll and pitch. It stands for the weight of the ballast, which is in floater.mass "
            "here."
        )
    elif tilt.any():
        draft.to_give.append(
            "A check of floater.extra_stiffness in roll and pitch. If it stands for the weight of the "
            f"ballast ({of_ballast:.3g} N m/rad), remove that part, since the ballast is in floater.mass "
            "here."
        )


def _report_structure(model: Model, weight_share: float, draft: Draft) -> None:
    main, elastodyn = model.main, model.elastodyn
    if main.number("CompSub", 0):
        if weight_share < _LIGHTEST_WITH_SUBDYN:
            raise main.error(
                "CompSub",
                f"SubDyn's mass is not read, and the rest weighs only {weight_share:.0%} of what the hull "
                "displaces. Put the hull's rigid mass and inertia in ElastoDyn, and set CompSub to 0.",
            )
        draft.left_out.append(
            "The substructure of SubDyn, with its mass. Add that to floater.mass and inertia."
        )
    draft.left_out.append("The flexibility of tower and blades, which lengthens the pitch period a little.")
    if main.number("CompElast") == 2:
        draft.left_out.append("BeamDyn's blades. Their mass is taken from ElastoDyn's blade files.")
    locked = [
        name for name in ("Sg", "Sw", "Hv", "R", "P", "Y") if not elastodyn.flag(f"Ptfm{name}DOF", True)
    ]
    if locked:
        keywords = ", ".join(f"Ptfm{name}DOF" for name in locked)
        draft.left_out.append(f"The locks on the platform's motions ({keywords}). It is free in all six.")
    if model.hydrodyn.number("NMGDepths", 0):
        draft.left_out.append("Marine growth on the hull, with its mass.")
    if main.number("CompIce", 0):
        draft.left_out.append("Ice loads.")
