"""A line whose tension is a power of Hs, on synthetic seas where the truth follows from direct counting."""

from functools import cache
from unittest import mock

import numpy as np
import pandas as pd
from scipy import optimize, special

from campaign import load_study, run_study, summarise
from tests.uq.metocean.storm_processes import PER_YEAR, PROCESSES, true_heights
from uq.metocean import Records, fit_climate
from uq.metocean.storms import StormHistories
from uq.sampling import Strength, WeightedSamples, failure_probability
from uq.sampling.clustering import Clustering

SCATTER = 0.1
STRENGTH = Strength(cov=0.08)

MODEL = f"""
import numpy as np

def run(inputs):
    return (1e5 * inputs["hs"] ** 1.5 * np.exp({SCATTER} * inputs["normals"][:, 0]))[:, None]
"""
STUDY = f"""
name = "known"
climate.file = "climate.toml"
strength.cov = {STRENGTH.cov}
method = {{ name = "guided", samples = 1500, probability = 3e-8 }}
[response]
function = "model.py:run"
vectorised = true
batch_size = 10000
normals = 1
lines = ["line"]
"""


def tension(hs, normals, scatter):
    return 1e5 * hs**1.5 * np.exp(scatter * normals)


def annual_maxima(name, years, scatters=(SCATTER,)):
    random, found = np.random.default_rng(10**6), []
    for _ in range(years // 500):
        hs = PROCESSES[name](random, 500).reshape(500, PER_YEAR)
        highest = np.partition(hs, -150, axis=1)[:, -150:]  # No lower sea gives a year's largest tension.
        normals = random.standard_normal(highest.shape)
        found.append([tension(highest, normals, scatter).max(axis=1) for scatter in scatters])
    return dict(zip(scatters, np.hstack(found), strict=True))


def return_tension(maxima, years):
    return np.quantile(maxima, np.exp(-1 / years))


def strength_for(maxima, probability):
    """The MBL with which this share of the years breaks the line."""
    median, above = np.log(STRENGTH.factor([0, 1]))

    def excess(strength):
        return special.ndtr((np.log(maxima / strength) - median) / (above - median)).mean() - probability

    return optimize.brentq(excess, 1e4, 1e9)


def without_scoring():
    """Scoring the other families takes most of a fit's time, and the default does not depend on it."""
    return mock.patch("uq.metocean.fitting.tails._held_out_loss", return_value=0.0)


@cache
def fitted(name, seed):
    """The default fit to a record of 10 to 40 years."""
    random = np.random.default_rng(seed)
    hs = PROCESSES[name](random, int(random.integers(10, 41)))
    times = pd.date_range("1980", periods=len(hs), freq="3h")
    tz = (3.5 + 2.2 * np.sqrt(hs)) * random.lognormal(0, 0.05, len(hs))
    with without_scoring():
        return fit_climate(Records.from_arrays(times, hs=hs, tz=tz)).climate


def campaign(folder, climate, strength, seed=1, changes=None):
    return summarise(run(folder, climate, strength, seed, changes))


def run(folder, climate, strength, seed=1, changes=None):
    folder.mkdir(exist_ok=True)
    (folder / "model.py").write_text(MODEL)
    (folder / "study.toml").write_text(STUDY)
    climate.save(folder / "climate.toml")
    given = {"response.breaking_strength": float(strength), "method.seed": seed} | (changes or {})
    return run_study(load_study(folder, given), folder / "out", workers=0, progress=False)


@cache
def _histories(name, seed):
    return StormHistories(fitted(name, seed).storms, true_heights(name))


def counted(name, seed, scatter, strength):
    """The annual failure probability by storms and by sea states, by quadrature over the true Hs."""
    rarity, normals = (
        grid.ravel() for grid in np.meshgrid(np.arange(0.02, 26, 0.04), np.arange(-4, 5.1, 0.25))
    )
    weight = np.exp(-rarity - normals**2 / 2)
    entries = np.arange(len(weight))
    samples = WeightedSamples(entries, weight / weight.sum(), entries, len(entries), weight / weight.sum())
    loads = tension(true_heights(name).height(-rarity), normals, scatter)[:, None] / strength
    storms = Clustering(rarity, _histories(name, seed).storms_per_sea_state)
    return [
        failure_probability(samples, loads, STRENGTH, PER_YEAR, storms=one).any_line.value
        for one in (storms, None)
    ]
