"""Guided importance sampling as a study's method, and what it shares with screened sampling."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from campaign.estimates import Figure, Summary
from campaign.estimates.sampling.regimes import operating_samples
from campaign.estimates.sampling.weights import Sampling
from campaign.methods.context import Context
from campaign.methods.sampling import SamplingMethod, accuracy_warnings, no_looser, response_of, weights_table
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import GuidedSettings, SeaStateSettings
from uq.reading import InputError
from uq.sampling import Tail, WeightedSamples
from uq.sampling.guide import Region
from uq.sampling.guided import MOST_LONG_TERM, GuidedResult, guided_stages, round_sizes, weight_warnings
from uq.sampling.response import Response
from uq.sampling.walks import KeyedResponse

_DEFAULT_PROBABILITY = 1e-7
_LARGEST_TARGET = 2e-3


Settings = TypeVar("Settings", bound=SeaStateSettings)


class SeaStateSampling(SamplingMethod[Settings]):
    """Importance sampling of the climate's variables and the uncertain parameters, in rounds."""

    advice = "Lower method.probability to reach rarer events, or raise method.samples."

    @abstractmethod
    def stages(
        self, response: Response | KeyedResponse, model: StudyModel, long_term: int, regime: Region | None
    ) -> Iterator[GuidedResult | None]: ...

    @abstractmethod
    def round_sizes(self, samples: int) -> Iterator[int]: ...

    def run(self, model: StudyModel, context: Context) -> None:
        settings = self.settings
        with_lines = "max_tension" in model.layout.variables and bool(self.probabilities())
        regime, names = _operating_winds(model), ["response"] + ["max_tension"] * with_lines
        # The response shows only the worst limit, and the offset's own storms may be others.
        names += ["max_offset"] * (with_lines and bool(model.study.settings.driving_limits.get("offset")))
        response = response_of(context, names + ["operating"] * bool(regime))
        context.announce("pilot", settings.samples)
        for result in self.stages(response, model, _long_term(model), regime):
            if result is not None:
                context.publish("weights", weights_table(result.samples))
            context.announce(settings.name)

    def planned(self, model: StudyModel) -> int:
        _long_term(model)
        return self.settings.samples

    def widest_call(self) -> int:
        return max(self.round_sizes(self.settings.samples))

    def extends(self, stored: Settings) -> bool:
        settings = self.settings
        return (
            settings.same_but(stored, "samples", "target_cov")
            and settings.samples >= stored.samples
            and next(self.round_sizes(settings.samples)) == next(self.round_sizes(stored.samples))
            and no_looser(settings.target_cov, stored.target_cov)
        )

    def sampling(self, samples: WeightedSamples) -> Sampling:
        return replace(super().sampling(samples), covers_all_lines=bool(self.probabilities()))

    def diagnose(self, results: Results, samples: WeightedSamples) -> Summary:
        settings = self.settings
        responses, smallest = results.samples["response"].values, min(self.probabilities(), default=None)
        if settings.threshold is not None:
            level, where = settings.threshold, "the threshold"
        else:
            level, where = (
                Tail(samples, responses).level(self.probabilities()[0]),
                f"a probability of {smallest:.2g}",
            )
        effective = samples.effective_count(responses > level)
        figure = Figure("effective_samples", f"Effective number of exceedances at {where}", round(effective))
        missed = accuracy_warnings(results, samples, settings.threshold, smallest, settings.target_cov)
        warnings = [
            *weight_warnings(samples, responses, level, settings.name),
            *_turbine_warnings(results, samples),
            *missed,
        ]
        return Summary(settings.name, [figure], warnings)

    def probabilities(self) -> list[float]:
        """The target probabilities, a decade apart, from the smallest up."""
        settings = self.settings
        if settings.probability is None and settings.threshold is not None:
            return []
        targets = [settings.probability or _DEFAULT_PROBABILITY]
        while 10 * targets[-1] < _LARGEST_TARGET:
            targets.append(10 * targets[-1])
        return targets


class Guided(SeaStateSampling[GuidedSettings]):
    def stages(
        self, response: Response | KeyedResponse, model: StudyModel, long_term: int, regime: Region | None
    ) -> Iterator[GuidedResult | None]:
        settings = self.settings
        aim = settings.threshold, settings.samples, settings.seed, self.probabilities(), settings.target_cov
        return guided_stages(response, model.dim, long_term, *aim, regime)

    def round_sizes(self, samples: int) -> Iterator[int]:
        return round_sizes(samples)


def _operating_winds(model: StudyModel) -> Region | None:
    """The sea states between cut-in and cut-out, if the study has a turbine that is parked in the others."""
    study = model.study
    turbine = study.floater.turbine if "operating" in model.layout.variables else None
    if study.climate is None or turbine is None or turbine.state != "auto":
        return None
    climate, to_hub, limits = (
        study.climate.predictive(),
        turbine.hub_wind(1.0),
        (turbine.cut_in, turbine.cut_out),
    )
    return lambda x: np.digitize(to_hub * climate.sea_states(x[:, : climate.dim]).wind_speed, limits) == 1


def _turbine_warnings(results: Results, samples: WeightedSamples) -> list[str]:
    """A warning if the operating turbine governs at the rarest response that its samples reach."""
    if (operating := operating_samples(results)) is None:
        return []
    responses = results.samples["response"].values[: results.settled]
    tail = Tail(samples, np.where(operating & np.isfinite(responses), responses, -np.inf))
    if not samples.probability(~operating & (responses > tail.largest)).value < tail.reach <= 0.5:
        return []
    return [
        f"The operating turbine's tensions are resolved only to a probability of {tail.reach:.1g} in one sea "
        "state, because its turbulence is not guided. Its share of failure and the shorter return periods' "
        'tensions may be too low, which the upper limits allow for. method.name = "subset" resolves them.'
    ]


def _long_term(model: StudyModel) -> int:
    count: int = model.inputs.long_term.stop
    if not 1 <= count <= MOST_LONG_TERM:
        raise InputError(
            f"{model.study.method.name.capitalize()} sampling steers from 1 to {MOST_LONG_TERM} climate "
            f'variables and uncertain parameters, and this study has {count}. Use method.name = "subset".'
        )
    return count
