"""The study that runs a finished campaign's first failures again, with lines that break."""

from pathlib import Path

from campaign.methods.intact import open_intact
from campaign.study import Study
from uq.reading import InputError


def damaged_study(intact: str | Path, *, samples: int = 1000, seed: int = 1) -> Study:
    """The study that follows the first failures of the finished campaign in the folder `intact`."""
    results = open_intact(Path(intact))
    if not results.study.uses_solver:
        raise InputError(f"{intact} ran another model than the mooring, whose lines moorcast cannot break.")
    method = {"name": "damaged", "intact": str(results.directory.resolve()), "samples": samples, "seed": seed}
    return results.study.changed({"method": method, "damage.break_at_strength": True})
