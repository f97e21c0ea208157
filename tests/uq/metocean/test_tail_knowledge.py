"""The default tail has no end that the user did not state, and follows what the user knows."""

import numpy as np
import pandas as pd
import pytest

from tests.campaign.cli.commands import moorcast
from tests.uq.metocean.storm_processes import light_tailed
from uq.metocean import load_climate
from uq.metocean.fitting.height_sample import Blocks
from uq.metocean.fitting.posterior import Knowledge, posterior
from uq.metocean.fitting.storm_peaks import RecordedStorms
from uq.metocean.parts import exceedance_for
from uq.reading import InputError


@pytest.fixture(scope="module")
def flattening(tmp_path_factory):
    """A year whose highest seas level off below 7 m, so that a Pareto fit has a negative shape."""
    hs = 0.2 + 6.8 * np.tanh(light_tailed(np.random.default_rng(1), 1) / 7)
    time, path = (
        pd.date_range("2011", periods=len(hs), freq="3h"),
        tmp_path_factory.mktemp("ends") / "site.csv",
    )
    pd.DataFrame({"time": time, "hs": hs.round(2), "tz": (5 * hs**0.4).round(2)}).to_csv(path, index=False)
    return path


def fitted(records, *options):
    result = moorcast(
        "metocean", "fit", records, *options, "--out", records.with_suffix(".toml"), "--json"
    ).json
    return result, load_climate(records.with_suffix(".toml"))


def test_the_default_tail_calls_no_sea_impossible(flattening):
    climate = fitted(flattening)[1]
    for hs in (climate.hs, climate.predictive().hs):
        assert np.isfinite(hs.log_exceedance(np.array([8.0, 15.0, 30.0]))).all()
    assert climate.predictive().hs.exceedance(9.0) > exceedance_for(1e4)


def test_a_named_tail_that_ends_says_where(flattening):
    result, climate = fitted(flattening, "--tail", "pareto-tail", "--resamples", 0)
    end = climate.hs.threshold - climate.hs.scale / climate.hs.shape
    assert f"ends at {end:.1f} m" in result["cautions"][0]
    assert "no upper bound" not in " ".join(result["cautions"])


def test_the_command_passes_on_what_the_user_knows(flattening):
    result, climate = fitted(
        flattening, "--upper-bound", 12, "--shape=-0.1,0.1", "--return-value", "100=8,0.02"
    )
    assert result["hs_interval"][1] == pytest.approx([8 / 1.04, 8 * 1.04], rel=0.02)
    assert all(draw.return_level(1e8) <= 12 for draw in climate.plausible_heights.draws)
    assert "8 m with a CoV of 0.02" in climate.uncertainty.basis and "mean -0.1" in climate.uncertainty.basis


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--shape 0.1", "MEAN,SD"),
        ("--shape 0,0", "shape"),
        ("--return-value 100=8", "YEARS=HS,COV"),
        ("--return-value 100=3,0.02", "contradict the records"),
        ("--return-value 100=8,0.1 --tail weibull", "Leave out --tail"),
    ],
)
def test_knowledge_that_cannot_be_used_is_refused(flattening, tmp_path, options, message):
    finished = moorcast("metocean", "fit", flattening, *options.split(), "--out", tmp_path / "site.toml")
    assert finished.code and message in " ".join(finished.err.split())


@pytest.fixture(scope="module")
def levels():
    """The mean and standard deviation of ln Hs at 100 years, for 15 years of records and some knowledge."""
    hs = light_tailed(np.random.default_rng(2), 15)
    rows = 3.0 * np.arange(len(hs)), hs, np.full(len(hs), 3.0)
    blocks, storms = Blocks.of(*rows), RecordedStorms.of(*rows, 120)

    def levels(**known):
        found = posterior(blocks, storms, Knowledge(**known), 3000, seed=0)
        logs = np.log(found._level(100))
        mean = found.weights @ logs
        return mean, np.sqrt(found.weights @ (logs - mean) ** 2)

    return levels


def test_a_regional_shape_moves_and_narrows_the_tail(levels):
    light, unknown, heavy = levels(shape=(-0.2, 0.03)), levels(), levels(shape=(0.2, 0.03))
    assert light[0] < unknown[0] < heavy[0]
    assert light[1] < 0.7 * unknown[1]


def test_a_stated_return_value_joins_the_record_as_two_measurements_do(levels):
    """Independent normal measurements combine with weights that are their precisions."""
    (mean, std), cov = levels(), 0.04
    joined = levels(return_values={100: (np.exp(mean + 0.05), cov)})
    precision = std**-2 + cov**-2
    assert joined == pytest.approx((mean + 0.05 / cov**2 / precision, precision**-0.5), abs=0.012)
    with pytest.raises(InputError, match="contradict"):
        levels(return_values={100: (np.exp(mean - 0.5), cov)})
