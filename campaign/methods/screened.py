"""Screened sampling as a study's method, with what is known of a mooring before it is simulated."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from campaign.methods.guided import SeaStateSampling
from campaign.models import StudyModel
from campaign.study.schema.methods import ScreenedSettings
from solvers.arrays import Floats
from uq.metocean import Climate
from uq.sampling.guide import Region
from uq.sampling.guided import GuidedResult, checked_targets
from uq.sampling.response import Response
from uq.sampling.screened import round_sizes, screened_stages
from uq.sampling.screening import Hints
from uq.sampling.walks import KeyedResponse

_FURTHEST = 7.5  # Beyond so many standard deviations, a probability rounds to 1.


class Screened(SeaStateSampling[ScreenedSettings]):
    def stages(
        self, response: Response | KeyedResponse, model: StudyModel, long_term: int, regime: Region | None
    ) -> Iterator[GuidedResult | None]:
        settings, climate = self.settings, model.study.climate
        features = partial(_weather_features, climate.predictive()) if climate else np.asarray
        hints = Hints(
            features, climate is not None, _capacity(model) if self.probabilities() else None, regime
        )
        targets = checked_targets(settings.threshold, self.probabilities(), settings.target_cov)
        return screened_stages(
            response,
            model.dim,
            long_term,
            targets,
            settings.samples,
            settings.seed,
            settings.target_cov,
            hints,
        )

    def round_sizes(self, samples: int) -> Iterator[int]:
        return round_sizes(samples)


def _weather_features(climate: Climate, x: Floats) -> Floats:
    """Loads are smooth in the components of waves, wind and current, and not in the normals behind them."""
    seas = climate.sea_states(x[:, : climate.dim].clip(-_FURTHEST, _FURTHEST))
    sizes = np.column_stack([seas.hs, seas.wind_speed, seas.current_speed])
    bearings = np.radians(np.column_stack([seas.waves_from, seas.wind_from, seas.current_towards]))
    parts = [sizes, sizes * np.cos(bearings), sizes * np.sin(bearings), np.log(seas.tp), x[:, climate.dim :]]
    return np.column_stack(parts)


def _capacity(model: StudyModel) -> tuple[float, float] | None:
    """The utilisation at which lines typically break, if that is the response. They are the weaker ones."""
    settings = model.study.settings
    alone = settings.response.line or None in settings.driving_limits.values()
    if alone or "breaking_strength" not in model.layout.variables:
        return None
    strength = settings.strength
    return strength.bias / (1 + strength.cov**2) ** 3, strength.bias * strength.cov
