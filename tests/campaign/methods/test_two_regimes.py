"""The floating-wind example with its solver replaced by a formula, so that quadrature gives the truth."""

import numpy as np
import pytest
from scipy import stats

from campaign import load_study, run_study, summarise, write_report
from campaign.models.mooring import MooringModel
from campaign.models.variables import SIMULATED
from tests.campaign.report.reading import text_of

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

HOURS, TO_HUB, AVAILABLE = 8766, 12**0.14, 0.97
METHODS = {"guided": {"method.samples": 1500}, "subset": {"method.name": "subset", "method.samples": 1000}}
METHODS["screened"] = {"method.name": "screened", "method.samples": 1500}


def utilisation(hs, hub_wind, operating):
    return np.where(operating, 0.66 * np.exp(-(((hub_wind - 12) / 14) ** 2)) + 0.015 * hs, 0.068 * hs)


def damage(hub_wind, operating):
    return 1e-8 * operating * hub_wind


def by_formula(self, cases, rows):
    for name in SIMULATED:
        rows[name][:] = 0
    hs, wind, operating = rows["hs"], TO_HUB * rows["wind_speed"], rows["operating"] == 1
    rows["section_max"][:] = rows["breaking_strength"] * utilisation(hs, wind, operating)[:, None]
    rows["max_tension"][:] = rows["section_max"][:, 1::2]
    rows["section_max"][:, ::2] = rows["max_tension"]
    rows["fatigue_damage"][:] = damage(wind, operating)[:, None]


@pytest.fixture(scope="module")
def grid():
    """Hs, the wind at the hub, and the probability of each cell while operating and while parked."""
    climate = load_study("floating-wind").climate
    heights, winds = np.linspace(0.5, 20, 391), np.r_[np.linspace(0, 25, 151), np.linspace(25.5, 90, 30)]
    hs, wind = (heights[1:] + heights[:-1])[:, None] / 2, (winds[1:] + winds[:-1]) / 2
    of_hs = -np.diff(stats.weibull_min.sf(heights, climate.hs.shape, 0.5, climate.hs.scale))
    shape, scale = (a + b * hs**c for a, b, c in (climate.wind.shape, climate.wind.scale))
    mass = of_hs[:, None] * np.diff(stats.weibull_min.cdf(winds / TO_HUB, shape, scale=scale))
    operating = mass * AVAILABLE * ((wind > 3) & (wind < 25))
    return *np.broadcast_arrays(hs, wind), operating, mass - operating


def annual_failure(loads, mass):
    edges, spread = np.linspace(-8, 4, 241), np.sqrt(np.log1p(0.08**2))
    strengths = 1.05 * np.exp(spread * (edges[1:] + edges[:-1]) / 2 - spread**2 / 2)
    chance = np.array([mass[loads > strength].sum() for strength in strengths])
    return (1 - (1 - chance) ** HOURS) @ np.diff(stats.norm.cdf(edges))


@pytest.fixture(scope="module", params=METHODS)
def results(request, tmp_path_factory):
    changes = METHODS[request.param] | {"simulation.duration": 3600, "strength.correlation": 1.0}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(MooringModel, "_run", by_formula)
        study = load_study("floating-wind", changes)
        return run_study(study, tmp_path_factory.mktemp("regimes") / "out", workers=0, progress=False)


@pytest.fixture(scope="module")
def summary(results):
    return summarise(results)


def test_each_regime_has_its_share_of_time_and_its_failure_probability(summary, grid):
    hs, wind, *masses = grid
    rows = summary.table("failure_by_regime").records()
    truths = [
        annual_failure(utilisation(hs, wind, on), mass) for on, mass in zip((1, 0), masses, strict=True)
    ]
    factor = {"guided": 1.25, "screened": 1.25, "subset": 4}[summary.method]
    assert 0.2 < truths[0] / sum(truths) < 0.8
    assert sum(row["share_of_failure"] for row in rows) == pytest.approx(100)
    for row, truth, mass in zip(rows, truths, masses, strict=True):
        assert row["share_of_time"] == pytest.approx(100 * mass.sum(), abs=3)
        assert row["lower"] < truth < row["upper"]
        assert truth / factor < row["probability"] < factor * truth


def test_fatigue_is_resolved_in_each_range_of_wind(summary, grid):
    _, wind, operating, _ = grid
    *rows, parked = summary.table("fatigue_by_wind").records()
    truths = np.histogram(wind, np.linspace(3, 25, 7), weights=HOURS * operating * damage(wind, True))[0]
    for row, truth in zip(rows, truths, strict=True):
        assert row["annual_damage"] == pytest.approx(truth, abs=row["upper"] - row["lower"])
    assert parked["annual_damage"] == 0
    assert sum(row["annual_damage"] for row in rows) == pytest.approx(truths.sum(), rel=0.15)
    assert not [text for text in summary.warnings if "operating range" in text]


def test_a_few_real_simulations_reach_the_report_and_do_not_resolve_fatigue(tmp_path):
    changes = {"method.name": "monte-carlo", "method.samples": 16, "turbine.availability": 0.5}
    study = load_study("floating-wind", changes | {"simulation.duration": 60, "simulation.transient": 60})
    text = text_of(write_report(run_study(study, tmp_path, workers=0, progress=False), series=False))
    assert "probability by regime" in text and "by wind speed" in text
    assert "Fatigue is not resolved over the turbine's operating range" in text
