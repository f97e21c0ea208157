"""Some samples of a finished campaign, simulated again in another design."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from campaign.estimates import Summary
from campaign.methods.context import Context
from campaign.methods.intact import open_finished
from campaign.methods.method import Method
from campaign.methods.replay import replay_inputs
from campaign.methods.samplers import sampler_of
from campaign.models import StudyModel, build_model
from campaign.store import Results
from campaign.study.schema.methods import RepeatSettings
from solvers.arrays import Floats
from uq.reading import InputError


class Repeat(Method[RepeatSettings]):
    def run(self, model: StudyModel, context: Context) -> None:
        earlier = open_finished(Path(self.settings.campaign))
        digests = earlier.samples["input_digest"].values.tobytes()
        u = _inputs(self.settings.campaign, self.settings.numbers, digests)
        if u.shape[1] != model.dim:
            raise InputError(
                f"the samples of {self.settings.campaign} have {u.shape[1]:,} random variables, and this "
                f"study has {model.dim:,}. Give both the same [simulation], climate and uncertain parameters."
            )
        context.announce("repeated samples", len(u))
        context.evaluate(np.array(u))

    def summarise(self, results: Results) -> Summary:
        text = f"These are chosen samples of {self.settings.campaign}, and give no estimate by themselves."
        return Summary("repeat", assumptions=[text])

    def planned(self, model: StudyModel) -> int:
        return len(self.settings.numbers)

    def extends(self, stored: RepeatSettings) -> bool:
        # The folder may have moved. That it holds the same campaign shows in each sample's inputs.
        return self.settings.same_but(stored, "campaign")


@lru_cache(maxsize=1)
def _inputs(folder: str, numbers: tuple[int, ...], _digests: bytes) -> Floats:
    """Replaying a campaign is slow, and a search asks for the same samples in design after design."""
    earlier = open_finished(Path(folder))
    if (sampler := sampler_of(earlier.study)) is None:
        raise InputError(
            f"method.campaign: {folder} is not a Monte Carlo, subset, guided or screened campaign."
        )
    return replay_inputs(sampler, build_model(earlier.study), earlier, numbers)
