"""What follows the first line's failure, in the sea states of a finished campaign that cause it."""

from itertools import islice
from pathlib import Path

import numpy as np
import xarray as xr

from campaign.estimates import Summary
from campaign.estimates.lines_lost import TABLE, first_line_facts, summarise_lines_lost
from campaign.estimates.loads import read_loads
from campaign.methods.context import Context
from campaign.methods.intact import fingerprint, first_line, open_intact
from campaign.methods.method import Method
from campaign.methods.replay import replay_inputs
from campaign.methods.samplers import drawn_samples, sampler_of
from campaign.models import StudyModel, build_model
from campaign.store import Results
from campaign.store.manifest import store_path
from campaign.study import Study, differences
from campaign.study.schema.methods import DamagedSettings
from uq.reading import InputError
from uq.system.first_failure import first_failures

_ROWS_A_CALL = 1000


class Damaged(Method[DamagedSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        _follow_first_failures(self.settings, model, context)

    def summarise(self, results: Results) -> Summary:
        return summarise_lines_lost(results)

    def planned(self, model: StudyModel) -> int:
        return self.settings.samples

    def extends(self, stored: DamagedSettings) -> bool:
        # The folder may have moved. That it holds the same campaign shows in each sample's inputs.
        same = self.settings.samples >= stored.samples
        return same and self.settings.same_but(stored, "samples", "intact")


def _follow_first_failures(method: DamagedSettings, model: StudyModel, context: Context) -> None:
    intact = open_intact(Path(method.intact))
    _require_same_study(intact, model.study)
    first, summary = first_line(intact)
    sampler, samples, loads = sampler_of(intact.study), drawn_samples(intact), read_loads(intact)
    if sampler is None or samples is None or not first.value > 0:
        raise InputError(
            f"the samples in {method.intact} do not reach the loads that break a line, so they cannot show "
            "what follows. Run that study to a smaller target probability, by subset simulation or guided "
            "sampling."
        )
    attributes = {
        "first_line": [first.value, *(first.interval or ())],
        "warnings": [text for text in summary.warnings if text not in model.study.warnings],
        "assumptions": list(summary.assumptions),
        **first_line_facts(intact, sampler.estimated(intact, samples)),
        "intact": fingerprint(intact),
    }
    draws = first_failures(samples, loads.utilisation, loads.strength, loads.exposures, method.seed)
    intact_model, entries = build_model(intact.study), []
    context.announce("first failures", method.samples)
    for start in range(0, method.samples, _ROWS_A_CALL):
        drawn = list(islice(draws, min(_ROWS_A_CALL, method.samples - start)))
        entries += [draw.entry for draw in drawn]
        storms = replay_inputs(sampler, intact_model, intact, samples.index[entries[start:]].tolist())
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
        context.publish(TABLE, xr.Dataset(variables, attrs=attributes))


def require_same_intact(results: Results) -> None:
    """A finished campaign is not replayed, so nothing else would notice that its intact one has changed."""
    method, table = results.study.method, results.tables.get(TABLE)
    if not isinstance(method, DamagedSettings) or table is None or not store_path(method.intact).exists():
        return
    if table.attrs["intact"] != fingerprint(open_intact(Path(method.intact))):
        raise InputError(
            f"{results.directory} was drawn from other samples or strengths than {method.intact} now holds. "
            "Its results are untouched. Choose another --out."
        )


def _require_same_study(intact: Results, damaged: Study) -> None:
    advice = f"Run `moorcast damaged {intact.directory}`, which makes the right study."
    if not damaged.settings.damage.break_at_strength:
        raise InputError(f"the damaged method needs damage.break_at_strength = true. {advice}")
    for change in differences(intact.study, damaged):
        if change.affects_samples and not change.key.startswith(("method.", "damage.break_at_strength")):
            raise InputError(f"this is not the study of the intact campaign: {change.text}. {advice}")
