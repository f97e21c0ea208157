"""Lines alone, from a MoorDyn file: at rest, and under prescribed motion."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import solvers
from campaign.output.csv_files import write_csv
from campaign.single_case.motion import read_motion
from campaign.study import load_study
from solvers.arrays import Floats
from solvers.formats import read_moordyn
from solvers.lines.mooring import Mooring
from uq.reading import InputError


@dataclass(frozen=True)
class EndTensions:
    """The forces (N) at a line's two attachments."""

    id: int | str
    tension_a: float
    tension_b: float


@dataclass(frozen=True, eq=False)
class DrivenLines:
    """`tension` (time, line) is the force at end B of each line, in N."""

    lines: tuple[str, ...]
    time: Floats
    tension: Floats

    def save(self, path: str | Path) -> None:
        columns = ["time", *(f"tension_{name}" for name in self.lines)]
        write_csv(Path(path), columns, map(np.ndarray.tolist, np.column_stack([self.time, self.tension])))


def static(mooring: str | Path, depth: float | None = None) -> list[EndTensions]:
    """The lines at rest, with the fairleads where they are drawn. `mooring` is a MoorDyn file or a study."""
    model = _read_mooring(Path(mooring), depth)
    statics = solvers.solve_statics(model)
    return [
        EndTensions(identifier(line.name), float(a), float(b))
        for line, a, b in zip(model.lines, statics.tension_a, statics.tension_b, strict=True)
    ]


def drive(
    mooring: str | Path, motion: str | Path, *, depth: float | None = None, step: float | None = None
) -> DrivenLines:
    """Move all fairleads as one body, by the table in the file `motion`."""
    model = _read_mooring(Path(mooring), depth)
    time, offsets = read_motion(motion)
    tension = solvers.drive(model, time, offsets, step=step)
    return DrivenLines(tuple(line.name for line in model.lines), time, tension)


def _read_mooring(path: Path, depth: float | None) -> Mooring:
    if path.suffix.lower() != ".toml":
        return read_moordyn(path, depth)
    study = load_study(path, None if depth is None else {"site.depth": depth})
    if not study.settings.response.uses_mooring:
        raise InputError(f"{path} has no lines, as its response comes from another model.")
    return study.mooring


def identifier(name: str) -> int | str:
    """MoorDyn numbers its lines."""
    return int(name) if name.isascii() and name.isdigit() else name
