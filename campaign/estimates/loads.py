"""The stored maxima by line, ready for statistics. A failed simulation is given an infinite load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.estimates.figures import Column
from campaign.models.contract import Status
from campaign.store import Results
from campaign.study import Study
from uq.sampling import Estimate, Strength, Tail, WeightedSamples
from uq.sampling.clustering import Clustering
from uq.sampling.strength import at_least_once
from uq.sampling.weighted import Floats

YEAR = 365.25 * 86_400.0


@dataclass(frozen=True)
class Loads:
    """Arrays by sample, and by line. `utilisation` is that of a line's worst section, NaN without strengths.

    `exposures` is the number of sea states in a year, or 1 when the study has no climate. `by_tension` is
    false if another quantity alone steered the run. `limited` holds the limits that count as failures too.
    """

    lines: tuple[str, ...]
    response: Floats
    quantity: Column
    tension: Floats
    utilisation: Floats
    failed: NDArray[np.bool_]
    outside_linear: NDArray[np.bool_]
    driving_line: str | None
    annual: bool
    exposures: float
    strength: Strength
    by_tension: bool = True
    limited: tuple["LimitedLoad", ...] = ()

    @property
    def has_strengths(self) -> bool:
        return bool(self.lines) and not np.isnan(self.utilisation).any()

    def drivers(self, values: Floats, covers_all_lines: bool) -> Floats:
        """For tensions or utilisations, the bound that the driving response puts on each (see `Tail`)."""
        if not (self.by_tension or covers_all_lines):
            return np.full_like(values, math.inf)
        if self.driving_line is not None and not covers_all_lines:
            return np.where(np.array(self.lines) == self.driving_line, values, math.inf)
        if covers_all_lines or not self.has_strengths:
            return values
        scales = [largest_ratio(own, load) for own, load in zip(values.T, self.utilisation.T, strict=True)]
        return np.asarray(np.maximum(self.response[:, None] * np.array(scales), values))

    def with_limits(self, limited: Sequence["LimitedLoad"]) -> "Loads":
        """A sample that passes a limit fails, however strong its lines are."""
        passed = np.zeros_like(self.failed)
        for one in limited:
            passed |= one.values > one.limit
        utilisation = np.where(passed[:, None], math.inf, self.utilisation)
        return replace(self, utilisation=utilisation, limited=tuple(limited))

    def line_tails(
        self, samples: WeightedSamples, covers_all_lines: bool, storms: Clustering | None = None
    ) -> dict[str, Tail]:
        drivers = self.drivers(self.tension, covers_all_lines)
        return {
            name: Tail(samples, self.tension[:, j], drivers[:, j], storms)
            for j, name in enumerate(self.lines)
        }


@dataclass(frozen=True)
class LimitedLoad:
    """A load by sample that fails above `limit`. `driver` is as for `Tail`."""

    values: Floats
    driver: Floats
    limit: float

    def probability(self, samples: WeightedSamples, storms: Clustering | None, exposures: float) -> Estimate:
        band = Tail(samples, self.values, self.driver, storms).band(self.limit)
        return Estimate.between(*at_least_once(band, exposures))


def read_loads(results: Results) -> Loads:
    """The loads of the settled samples."""
    study, stored = results.study, results.samples.isel(sample=slice(results.settled))
    failed = stored["status"].values >= Status.NO_EQUILIBRIUM
    lines = tuple(map(str, stored["line"].values)) if "max_tension" in stored else ()
    tension = stored["max_tension"].values if lines else np.empty((len(failed), 0))
    flagged = stored["outside_linear"].values == 1 if "outside_linear" in stored else np.zeros_like(failed)
    return Loads(
        lines=lines,
        response=np.where(failed, math.inf, stored["response"].values),
        quantity=response_column(results),
        tension=np.where(failed[:, None], math.inf, tension),
        utilisation=np.where(failed[:, None], math.inf, line_utilisation(stored, lines)),
        failed=failed,
        outside_linear=flagged & ~failed,
        driving_line=study.settings.response.line,
        annual=study.annual,
        exposures=_exposures(study),
        strength=Strength(**study.settings.strength.model_dump()),
        by_tension=None not in study.settings.driving_limits.values(),
    )


def sea_states_per_year(study: Study) -> float:
    return YEAR / study.settings.simulation.duration


def target_per_sample(study: Study) -> float:
    return study.settings.reliability.target / _exposures(study)


def _exposures(study: Study) -> float:
    return sea_states_per_year(study) if study.annual else 1.0


def response_column(results: Results) -> Column:
    line, units = results.study.settings.response.line, results.samples["response"].attrs.get("units", "1")
    if line is not None:
        return Column("response", f"Tension of line {line}", units)
    if None in results.study.settings.driving_limits.values():
        return Column("response", results.samples["response"].attrs["long_name"].capitalize(), units)
    is_utilisation = "max_tension" in results.samples and units == "1"
    return Column("response", "Worst utilisation" if is_utilisation else "Response", units)


def line_utilisation(stored: xr.Dataset, lines: tuple[str, ...], area: Floats | float = 1.0) -> Floats:
    """The largest tension over MBL among each line's sections. `area` is the fraction left by corrosion."""
    if not lines or "breaking_strength" not in stored:
        return np.full((stored.sizes["sample"], len(lines)), math.nan)
    sections = stored["section_max"].values / (stored["breaking_strength"].values * area)
    owner = stored["section_line"].values.astype(str)
    return np.stack([sections[:, owner == line].max(axis=1) for line in lines], axis=1)


def largest_ratio(values: Floats, utilisation: Floats) -> float:
    """The largest ratio of a line's value to its utilisation, among its most heavily loaded samples."""
    usable = np.flatnonzero(np.isfinite(values) & (utilisation > 0))
    if not len(usable):
        return 1.0
    heavy = usable[values[usable] >= np.quantile(values[usable], 0.9)]
    return float((values[heavy] / utilisation[heavy]).max())
