"""Long-term fatigue by Miner's rule, from each sample's rainflow damage and its method's weights."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from campaign.study.corrosion import damage_years, years_to_damage
from campaign.study.schema.life_and_design import LifeSettings
from solvers.arrays import Floats
from uq.sampling.weighted import Z_95, WeightedSamples


@dataclass(frozen=True)
class Fatigue:
    """`annual` is a year's damage as new, as (value, lower, upper) by section."""

    annual: Floats
    exponents: Floats
    corrosion_rates: Floats

    def lives(self) -> Floats:
        """The years in which the damage by the design curve adds up to 1, as (value, lower, upper)."""
        with np.errstate(divide="ignore"):
            return years_to_damage(self.corrosion_rates, self.exponents, 1 / self.annual[[0, 2, 1]])

    def damage(self, years: float) -> Floats:
        return self.annual * damage_years(self.corrosion_rates, self.exponents, years)

    def hazard(self, life: LifeSettings, years: float) -> Floats:
        """-ln P(no section has failed), as (value, lower, upper).

        A section fails when its damage passes a lognormal capacity. Sections are taken as independent, which
        errs on the safe side.
        """
        curve = life.curve_deviation * math.log(10)
        variance = (
            curve**2 + math.log1p(life.miner_cov**2) + self.exponents**2 * math.log1p(life.range_cov**2)
        )
        with np.errstate(divide="ignore"):
            index = (life.curve_margin * curve - np.log(self.damage(years))) / np.sqrt(variance)
        return np.asarray(-log_ndtr(index).sum(axis=1))


def annual_damage(samples: WeightedSamples, damage: Floats, exposures: float) -> Floats:
    """A year's expected damage (value, lower, upper) by section, from that by sample and section.

    A failed simulation, which has NaN, takes the largest damage that its section met in any other.
    """
    worst = np.fmax.reduce(damage, axis=0)
    means = [samples.mean(column) for column in np.where(np.isnan(damage), worst, damage).T]
    values = exposures * np.array([mean.value for mean in means])
    # Damage is skewed, and a run is more likely to draw too few of the worst storms than too many.
    factors = np.exp([Z_95 * min(mean.cov, 10) for mean in means])
    return np.array([values, values / factors, values * factors])
