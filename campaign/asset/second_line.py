"""The study that runs a finished campaign's first failures again, with lines that break."""

from pathlib import Path

from campaign.methods.intact import open_intact
from campaign.study import Study
from uq.reading import InputError


def damaged_study(intact: str | Path, *, samples: int = 1000, seed: int = 1) -> Study:
    """Make the study that finds how often more lines break in the storm that breaks the first.

    It draws sea states and strengths in which a first line fails, and simulates them with lines that break.

    Args:
        intact: The folder of a finished campaign of the intact mooring.
        samples: The number of first failures to simulate.
        seed: The seed of the draws.

    Returns:
        The study, ready to run.

    Raises:
        InputError: If the folder holds no finished campaign that used the mooring solver.
    """
    results = open_intact(Path(intact))
    if not results.study.uses_solver:
        raise InputError(f"{intact} did not use moorcast's mooring solver, so its lines cannot be broken.")
    method = {"name": "damaged", "intact": str(results.directory.resolve()), "samples": samples, "seed": seed}
    return results.study.changed({"method": method, "damage.break_at_strength": True})
