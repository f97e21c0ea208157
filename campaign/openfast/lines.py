"""The `[mooring]` table, with a copy of the MoorDyn or MAP++ file."""

import math
import os
import warnings
from pathlib import Path

from campaign.openfast.draft import Draft, toml_key
from campaign.openfast.model import Model
from solvers.formats import record_files
from solvers.formats.moordyn import read_mooring_file
from solvers.lines.library import STEEL_DENSITY, size_by_mass
from solvers.lines.networks import without_cables
from solvers.lines.properties import LineType

_MAP, _MOORDYN = 1, 3


def write_mooring(model: Model, other_file: Path | None, draft: Draft) -> None:
    path = other_file or _named_file(model)
    # Its warnings are given when the study is read back.
    with warnings.catch_warnings(action="ignore"), record_files() as opened:
        mooring = read_mooring_file(path, model.constant("WtrDpth"))
    # The file names its tables of stiffness by relative paths, so the copies keep their places.
    places = {source: Path(os.path.normpath(source)) for source in opened}
    root = os.path.commonpath([place.parent for place in places.values()])
    copies = {source: "mooring" / place.relative_to(root) for source, place in places.items()}
    draft.files |= {copies[source]: data for source, data in opened.items()}
    draft.table("mooring")
    draft.set("file", copies[path.absolute()].as_posix())
    types = dict.fromkeys(section.type for section in without_cables(mooring).sections)
    for kind in types:
        _suggest_strength(kind, draft)
    draft.to_give.insert(
        0,
        f"The strength of each line type ({', '.join(kind.name for kind in types)}), which no mooring file "
        "holds. A failure probability needs it: see [line_types] in the study.",
    )


def _named_file(model: Model) -> Path:
    if (program := model.main.number("CompMooring")) not in (_MAP, _MOORDYN):
        raise model.main.error(
            "CompMooring",
            f"CompMooring is {program:g}, but only the files of MAP++ (1) and MoorDyn (3) are read. Write "
            "the lines in one of those, and name it with --mooring.",
        )
    return model.main.file("MooringFile")


def _suggest_strength(kind: LineType, draft: Draft) -> None:
    draft.blank()
    draft.comment(f"[line_types.{toml_key(kind.name)}]")
    draft.comment("breaking_strength = ...  # the MBL in N; or give material, grade and size")
    if kind.mass > 0.9 * STEEL_DENSITY * math.pi / 4 * kind.diameter**2:
        size = size_by_mass("studless-chain", kind.mass)
        draft.comment(
            f'Its {kind.mass:g} kg/m would suit material = "studless-chain" with size = {size:.3f}.'
        )
