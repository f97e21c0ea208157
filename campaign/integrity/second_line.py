"""Running a finished campaign's first failures again, with lines that break."""

import hashlib
from itertools import islice
from pathlib import Path

import numpy as np
import xarray as xr

from campaign.context import Context
from campaign.errors import InputError
from campaign.estimates import Figure, Summary
from campaign.estimates.loads import read_loads
from campaign.execution import recover_inputs
from campaign.integrity.lines_lost import TABLE
from campaign.methods import weighted_samples
from campaign.methods.damaged import Damaged
from campaign.methods.registry import with_run_warnings
from campaign.models import StudyModel, build_model
from campaign.store import Results, open_results
from campaign.study import Study, differences
from uq.system.first_failure import first_failures

_ROWS_A_CALL = 1000


def damaged_study(intact: str | Path, *, samples: int = 1000, seed: int = 1) -> Study:
    """The study that follows the first failures of the finished campaign in the folder `intact`."""
    results = open_intact(Path(intact))
    if not results.study.uses_solver:
        raise InputError(f"{intact} ran another model than the mooring, whose lines moorcast cannot break.")
    method = {"name": "damaged", "intact": str(results.directory.resolve()), "samples": samples, "seed": seed}
    return results.study.changed({"method": method, "damage.break_at_strength": True})


def open_finished(folder: Path) -> Results:
    results = open_results(folder)
    if not results.complete:
        raise InputError(
            f"the campaign in {folder} is unfinished, with {results.simulations:,} simulations so far. "
            "Wait for it, or run its command again to resume it."
        )
    return results


def open_intact(folder: Path) -> Results:
    results = open_finished(folder)
    damage = results.study.settings.damage
    if damage.absent or damage.break_times or damage.break_at_strength:
        raise InputError(f"the campaign in {folder} has damaged lines. Name one of the intact mooring.")
    return results


def first_line(intact: Results) -> tuple[Figure, Summary]:
    """The probability of losing any line, and the summary that it comes from."""
    summary = with_run_warnings(intact.study.method.summarise(intact), intact)
    key = f"{'annual' if intact.study.annual else 'conditional'}_failure_probability"
    if not any(figure.key == key and figure.interval for figure in summary.figures):
        raise InputError(
            f"the campaign in {intact.directory} gives no failure probability. It needs lines with a "
            "breaking strength, and Monte Carlo, subset or guided sampling."
        )
    return summary.figure(key), summary


def fingerprint(intact: Results) -> str:
    """Tells campaigns apart by what a damaged one takes from them."""
    law = intact.study.settings.strength.model_dump_json().encode()
    return hashlib.sha256(law + intact.samples["response"].values.tobytes()).hexdigest()


def follow_first_failures(method: Damaged, model: StudyModel, context: Context) -> None:
    intact = open_intact(Path(method.intact))
    _require_twins(intact, model.study)
    first, summary = first_line(intact)
    samples, loads = weighted_samples(intact), read_loads(intact)
    if samples is None or not first.value > 0:
        raise InputError(
            f"the samples in {method.intact} do not reach the loads that break a line, so they cannot show "
            "what follows. Run that study deeper, by subset or guided sampling."
        )
    facts = {
        "first_line": [first.value, *(first.interval or ())],
        "warnings": list(summary.warnings),
        "assumptions": list(summary.assumptions),
        "intact": fingerprint(intact),
    }
    draws = first_failures(samples, loads.utilisation, loads.strength, loads.exposures, method.seed)
    intact_model, entries = build_model(intact.study), []
    context.announce("first failures", method.samples)
    for start in range(0, method.samples, _ROWS_A_CALL):
        drawn = list(islice(draws, min(_ROWS_A_CALL, method.samples - start)))
        entries += [draw.entry for draw in drawn]
        storms = recover_inputs(intact, samples.index[entries[start:]].tolist(), model=intact_model)
        strengths = np.array([(*draw.own, draw.shared) for draw in drawn])
        split = model.inputs.strengths.start
        context.evaluate(np.hstack([storms[:, :split], strengths, storms[:, split:]]))
        columns = {
            "intact_sample": (samples.index, "the sample of the intact campaign that gave the sea state"),
            "group": (samples.group, "draws of different groups are independent"),
        }
        variables = {
            name: ("draw", values[entries], {"units": "1", "long_name": meaning})
            for name, (values, meaning) in columns.items()
        }
        context.publish(TABLE, xr.Dataset(variables, attrs=facts))


def _require_twins(intact: Results, damaged: Study) -> None:
    cure = f"Let `moorcast damaged {intact.directory}` make the study."
    if not damaged.settings.damage.break_at_strength:
        raise InputError(f"the damaged method needs damage.break_at_strength = true. {cure}")
    for change in differences(intact.study, damaged):
        if change.affects_samples and not change.key.startswith(("method.", "damage.break_at_strength")):
            raise InputError(f"this is not the study of the intact campaign: {change.text}. {cure}")
