"""Plain Monte Carlo as a study's method."""

from dataclasses import replace

from campaign.estimates import Summary
from campaign.estimates.sampling.weights import Sampling
from campaign.methods.context import Context
from campaign.methods.sampling import SamplingMethod, accuracy_warnings, no_looser, response_of
from campaign.models import StudyModel
from campaign.store import Results
from campaign.study.schema.methods import MonteCarloSettings
from uq.sampling import WeightedSamples
from uq.sampling.direct import monte_carlo_stages
from uq.sampling.points import Points, Stream
from uq.sampling.weighted import Integers


class MonteCarlo(SamplingMethod[MonteCarloSettings]):
    advice = 'Raise method.samples, or use method.name = "subset" for rare events.'

    def run(self, model: StudyModel, context: Context) -> None:
        settings = self.settings
        context.announce("Monte Carlo", settings.samples)
        target = (settings.probability, settings.target_cov)
        for _ in monte_carlo_stages(
            response_of(context), model.dim, settings.threshold, settings.samples, settings.seed, *target
        ):
            pass

    def planned(self, model: StudyModel) -> int:
        return self.settings.samples

    def points_of(self, model: StudyModel, stream: int, samples: Integers) -> Points | None:
        return None if stream == 1 else Stream(self.settings.seed, model.dim).points(samples)

    def widest_call(self) -> int:
        return self.settings.samples

    def extends(self, stored: MonteCarloSettings) -> bool:
        settings = self.settings
        if settings.samples < stored.samples:
            return False
        target = ("threshold", "probability") if settings.target_cov is None else ()
        return no_looser(settings.target_cov, stored.target_cov) and settings.same_but(
            stored, "samples", "target_cov", *target
        )

    def weighted(self, results: Results) -> WeightedSamples | None:
        return WeightedSamples.equal(results.settled) if results.settled else None

    def sampling(self, samples: WeightedSamples) -> Sampling:
        return replace(super().sampling(samples), covers_all_lines=True)

    def diagnose(self, results: Results, samples: WeightedSamples) -> Summary:
        settings = self.settings
        missed = accuracy_warnings(
            results, samples, settings.threshold, settings.probability, settings.target_cov
        )
        return Summary(settings.name, warnings=missed)
