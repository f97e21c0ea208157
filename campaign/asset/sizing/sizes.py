"""Properties of a line type that are typed in or read from a file, and must follow its varied size."""

import re

from campaign.asset.sizing.ranges import Design
from campaign.study import Study
from uq.reading import InputError

_POWERS = {"diameter": 1, "mass": 2, "stiffness": 2, "damping": 2, "breaking_strength": 2}
_IN_A_FILE = ("diameter", "mass", "stiffness", "damping", "curve", "dynamic")


def following_sizes(study: Study, design: Design) -> Design:
    """More keys to set, so that each line type stays the same product in another size."""
    found, types = {}, {section.type.name: section.type for section in study.mooring.sections}
    for key, size in design.items():
        if not (match := re.fullmatch(r'line_types\."?(.*?)"?\.size', key)):
            continue
        name, given = match[1], study.settings.line_types.get(match[1])
        if name not in types or given is None or given.size is None:
            raise InputError(f"--vary {key}: no line has a type of that name with a material and a size.")
        from_file = (one for one in _IN_A_FILE if study.settings.mooring and getattr(types[name], one))
        for stated in dict.fromkeys([*given.given(*_POWERS, "curve", "dynamic", "fatigue"), *from_file]):
            if stated not in _POWERS:
                raise InputError(
                    f"--vary {key}: this type has its own {stated}, which cannot follow its size. Define the "
                    "lines in the study, with types that are given by material and size alone."
                )
            scale = (size / given.size) ** _POWERS[stated]
            found[f"{key.removesuffix('size')}{stated}"] = float(
                f"{getattr(types[name], stated) * scale:.6g}"
            )
    return found
