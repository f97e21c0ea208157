"""The default tail beside virocon's OMAE2020 fit, and how often its interval holds the truth.

MOORCAST_REFERENCE_DATA=... python -m tests.benchmarks.metocean_tails
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal
from virocon import ExponentiatedWeibullDistribution

from tests.uq.metocean.known import known
from uq.metocean import Records, fit_climate, read_records

SITES = {name: f"ec_benchmark/{name}.txt.gz" for name in "ABC"} | {"42040": "ndbc_42040/*.gz"}
TRIALS = 40


def fit(rows, resamples=0):
    return fit_climate(Records.from_arrays(rows["time"], hs=rows["hs"], tz=rows["tz"]), resamples=resamples)


def errors(fitted_to, judged_on):
    """Mean absolute error over the top 0.1 %: ours, and virocon's."""
    peer = ExponentiatedWeibullDistribution()
    peer.fit(fitted_to["hs"].to_numpy(), method="wlsq", weights="quadratic")
    hs = np.sort(judged_on["hs"])[::-1]
    top = np.arange(round(len(hs) / 1000))
    shares = (top + 0.5) / len(hs)
    return [
        np.abs(q - hs[top]).mean()
        for q in (fit(fitted_to).climate.hs.exceeded(shares), peer.icdf(1 - shares))
    ]


def compare(rows):
    year = rows["time"].dt.year
    halves = [year <= year.median(), year % 2 == 0, year % 4 < 2]
    held_out = [errors(rows[fitted], rows[~fitted]) for half in halves for fitted in (half, ~half)]
    return *errors(rows, rows), *np.mean(held_out, axis=0)


def coverage():
    """On 20-year records whose storms last as real ones do: the normal behind Hs forgets in 30 hours."""
    truth, memory = known(), np.exp(-3 / 30)
    time = pd.date_range("1990", "2010", freq="3h")
    level, outcomes = truth.hs.return_level(100), []
    for seed in range(TRIALS):
        u = np.random.default_rng(seed).standard_normal((len(time), truth.dim))
        u[:, 0] = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], u[:, 0])
        result = fit(truth.sea_states(u).as_dict() | {"time": time}, resamples=40)
        low, high = result.return_interval(100)
        outcomes.append((low <= level <= high, high < level, result.climate.hs.return_level(100) / level - 1))
    held, too_low, error = np.array(outcomes).T
    print(f"100-year Hs: {held.sum():.0f} of {TRIALS} intervals hold it, {too_low.sum():.0f} are too low;")
    print(f"the estimate's bias is {error.mean():+.1%} and its scatter {error.std():.1%}.")


def main():
    print("Error over the top 0.1 % (m): whole record (ours, virocon); years left out (ours, virocon)")
    for name, pattern in SITES.items():
        rows = read_records(Path(os.environ["MOORCAST_REFERENCE_DATA"], pattern)).cleaned.waves
        print(f"{name:6}", *(f"{value:6.2f}" for value in compare(rows)))
    coverage()


if __name__ == "__main__":
    main()
