"""Lines alone, from a MoorDyn file: at rest, and under prescribed motion."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import solvers
from campaign.errors import errors_located_in
from campaign.output.csv_files import write_csv
from campaign.single_case.motion import read_motion
from campaign.single_case.resolution import resolved_drive
from campaign.study import load_study
from solvers.arrays import Floats
from solvers.formats import read_moordyn
from solvers.lines.mooring import Mooring
from uq.reading import InputError


@dataclass(frozen=True)
class EndTensions:
    """The static forces at the two ends of a line.

    Args:
        id: The line's number in a MoorDyn file, or its name in a study.
        tension_a: The force at end A, normally the anchor, in N.
        tension_b: The force at end B, normally the fairlead, in N.
    """

    id: int | str
    tension_a: float
    tension_b: float


@dataclass(frozen=True, eq=False)
class DrivenLines:
    """Line tensions under prescribed motion.

    Args:
        lines: The names of the lines.
        time: The times of the motion table, in s.
        tension: The force at end B in N, of shape (time, line).
    """

    lines: tuple[str, ...]
    time: Floats
    tension: Floats

    def save(self, path: str | Path) -> None:
        """Write the tensions as a table with the columns `time` (s) and `tension_NAME` (N).

        Args:
            path: The CSV file to write.
        """
        columns = ["time", *(f"tension_{name}" for name in self.lines)]
        write_csv(Path(path), columns, map(np.ndarray.tolist, np.column_stack([self.time, self.tension])))


def static(mooring: str | Path, depth: float | None = None) -> list[EndTensions]:
    """Solve the static equilibrium of the lines, with the fairleads held at their given positions.

    Args:
        mooring: A MoorDyn or MAP++ file, or a study's TOML file.
        depth: The water depth in m. It is needed if the file gives none, and replaces one that it gives.

    Returns:
        The end forces of each line, in N.

    Raises:
        InputError: If the file is not valid or has no lines.
    """
    model = _read_mooring(Path(mooring), depth)
    statics = solvers.solve_statics(model)
    return [
        EndTensions(identifier(line.name), float(a), float(b))
        for line, a, b in zip(model.lines, statics.tension_a, statics.tension_b, strict=True)
    ]


def drive(
    mooring: str | Path, motion: str | Path, *, depth: float | None = None, step: float | None = None
) -> DrivenLines:
    """Simulate the lines while all fairleads move as one rigid body along a prescribed motion.

    If a line goes slack, the run is repeated with a shorter step and with twice the segments, and a warning
    says if its peak tension moves by over 5 %.

    Args:
        mooring: A MoorDyn or MAP++ file, or a study's TOML file.
        motion: A table with the columns `time` (s), `surge`, `sway` and `heave` (m), and optionally `roll`,
            `pitch` and `yaw` (degrees).
        depth: The water depth in m. It is needed if the file gives none, and replaces one that it gives.
        step: The largest time step in s. By default the solver chooses it.

    Returns:
        The tension at end B of each line, at each time of the table.

    Raises:
        InputError: If either file is not valid, or no line ends at a fairlead.
    """
    model = _read_mooring(Path(mooring), depth)
    time, offsets = read_motion(motion)
    with errors_located_in(f"{mooring} under {motion}"):
        tension = resolved_drive(model, time, offsets, step)
    return DrivenLines(tuple(line.name for line in model.lines), time, tension)


def _read_mooring(path: Path, depth: float | None) -> Mooring:
    if path.suffix.lower() != ".toml":
        return read_moordyn(path, depth)
    study = load_study(path, None if depth is None else {"site.depth": depth})
    if not study.settings.response.uses_mooring:
        raise InputError(f"{path} has no lines, as its response comes from another model.")
    return study.mooring


def identifier(name: str) -> int | str:
    """A line's name as an integer if it is one, since MoorDyn numbers its lines."""
    return int(name) if name.isascii() and name.isdigit() else name
