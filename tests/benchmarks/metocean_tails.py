"""How well the default tail predicts years that it has not seen, beside virocon's OMAE2020 fit and the
choice among families that release 0.1.0 made.

MOORCAST_REFERENCE_DATA=... python -m tests.benchmarks.metocean_tails
"""

import os
from pathlib import Path

import numpy as np
from virocon import ExponentiatedWeibullDistribution

from uq.metocean import Records, fit_climate, read_records
from uq.metocean.fitting import tails
from uq.metocean.fitting.posterior import Knowledge

SITES = {name: f"ec_benchmark/{name}.txt.gz" for name in "ABC"} | {
    "42040": "ndbc_42040/*.gz",
    "bideford": "site_records/bideford/*.gz",
    "vietnam": "site_records/era5_vietnam_11y.csv.gz",
}
SHARES = np.array([1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5])


def as_released(blocks):
    """Without storm peaks, the candidates and the choice among them are those of release 0.1.0."""
    return tails.choose(tails.compare(blocks, None, Knowledge(), None), None).model


def models(rows):
    """Ours, virocon's and release 0.1.0's, each as its quantiles and its exceedance."""
    periods = rows["tz"].fillna(0.75 * rows["tp"])
    fit = fit_climate(Records.from_arrays(rows["time"], hs=rows["hs"], tz=periods), resamples=0)
    released = as_released(fit.blocks)
    peer = ExponentiatedWeibullDistribution()
    peer.fit(rows["hs"].to_numpy(), method="wlsq", weights="quadratic")
    return [
        (fit.climate.hs.exceeded(SHARES), fit.climate.hs.exceedance),
        (peer.icdf(1 - SHARES), lambda hs: 1.0),
        (released.exceeded(SHARES), released.exceedance),
    ]


def loss(quantiles, rows):
    """The pinball loss, as a fraction above the least that any quantiles could score on these rows."""
    hs, hours = rows["hs"].to_numpy(), rows["hours"].to_numpy()

    def pinball(levels):
        return levels + np.average(np.maximum(hs - levels[:, None], 0), axis=1, weights=hours) / SHARES

    best = np.quantile(hs, 1 - SHARES, weights=hours, method="inverted_cdf")
    return np.mean(pinball(quantiles) / pinball(best) - 1)


def halves(year):
    return [part for half in (year <= year.median(), year % 2 == 0, year % 4 < 2) for part in (half, ~half)]


def quarters(year):
    return [year.isin(year.unique()[first::4]) for first in range(4)]


def compare(rows, split):
    """Each model's loss on the years that `split` leaves out, and how often a sea was impossible."""
    scores = []
    for left_out in split(rows["time"].dt.year):
        seen, unseen = rows[~left_out], rows[left_out]
        highest = unseen["hs"].max()
        scores.append([(loss(levels, unseen), above(highest) == 0) for levels, above in models(seen)])
    return np.mean(scores, axis=0)[:, 0], np.sum(scores, axis=0)[:, 1]


def main():
    print("Quantile loss on years left out (%), and splits with an impossible sea: ours, virocon, 0.1.0")
    folder, sites = Path(os.environ["MOORCAST_REFERENCE_DATA"]), {}
    for name, pattern in SITES.items():
        sites[name] = read_records(
            folder / pattern, good_flags=[0] if name == "bideford" else []
        ).cleaned.waves
    for split in (halves, quarters):
        losses = []
        for name, rows in sites.items():
            found, impossible = compare(rows, split)
            losses.append(found)
            print(
                f"{name:9}", *(f"{100 * value:6.2f}" for value in found), impossible.astype(int), flush=True
            )
        print(f"{split.__name__:9}", *(f"{100 * value:6.2f}" for value in np.mean(losses, axis=0)))


if __name__ == "__main__":
    main()
