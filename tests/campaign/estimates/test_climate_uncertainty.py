"""The climate's uncertainty and its storms in a campaign's figures, against quadrature and counting."""

import csv

import numpy as np
import pytest
from scipy import special

from campaign import InputError, export_results, load_study, open_results, run_study, summarise, write_report
from campaign.methods import reweight
from tests.campaign.estimates import known_seas as known
from tests.campaign.methods import toy_mooring as toy
from tests.uq.metocean.storm_processes import PROCESSES
from uq.metocean.uncertainty import Uncertainty

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

PROBABILITY = "annual_failure_probability"
SPREAD = 0.08
FACTORS = np.exp(SPREAD * special.ndtri((np.arange(200) + 0.5) / 200))


def uncertain_climate():
    """Every height is multiplied by one lognormal factor, so each draw is a Weibull of another scale."""
    uncertainty = Uncertainty.of(FACTORS[:, None], "the test", shares=(0.01,))
    return toy.climate().model_copy(update={"uncertainty": uncertainty})


def run_uncertain(folder, method, changes=None):
    toy.toy_study(folder, {})
    uncertain_climate().save(folder / "climate.toml")
    study = load_study(folder, {"method": method} | (changes or {}))
    return run_study(study, folder / "out", workers=0, progress=False)


def retargeted(results, changes):
    return summarise(run_study(results.study.changed(changes), results.directory, workers=0, progress=False))


@pytest.fixture(scope="module")
def uncertain(tmp_path_factory):
    method = {"name": "guided", "samples": 6000, "probability": 1e-10}
    return run_uncertain(tmp_path_factory.mktemp("uncertain"), method)


@pytest.fixture(scope="module")
def by_draw():
    few = np.linspace(FACTORS[0], FACTORS[-1], 9)
    return np.exp(np.interp(FACTORS, few, [np.log(toy.annual_failure("any", 1.5 * one)) for one in few]))


def test_the_value_is_the_best_fits_and_the_total_interval_spans_the_plausible_climates(uncertain, by_draw):
    figure = summarise(uncertain).figure(PROBABILITY)
    assert figure.interval[0] < toy.annual_failure("any") < figure.interval[1] < 2 * figure.value
    (lower, upper), (mild, severe) = figure.total_interval, np.percentile(by_draw, [2.5, 97.5])
    assert mild / 2 < lower < 1.1 * mild
    assert severe / 1.1 < upper < 2 * severe


def test_return_tensions_have_total_intervals_too(uncertain):
    figure = summarise(uncertain).figure("tension_100_years")
    limits = [toy.return_tension(100, "east", 1.5 * np.exp(z * SPREAD)) for z in (-1.96, 1.96)]
    assert figure.value == pytest.approx(toy.return_tension(100, "east"), rel=0.02)
    assert figure.total_interval == pytest.approx(limits, rel=0.03)


def test_a_headline_tension_keeps_to_its_line_where_another_overtakes_it_in_a_severe_climate(tmp_path):
    toy.toy_study(tmp_path, {})
    uncertain_climate().save(tmp_path / "climate.toml")
    (tmp_path / "model.py").write_text("def run(x): return 1e5 * (x['hs'][:, None] / 13) ** [0.5, 2.0]")
    study = load_study(tmp_path, {"method": {"name": "guided", "samples": 2000, "probability": 1e-7}})
    summary = summarise(run_study(study, tmp_path / "out", workers=0, progress=False))
    figure, hs = summary.figure("tension_100_years"), 1.5 * np.log(100 * toy.SEA_STATES_A_YEAR) ** (1 / 1.2)
    assert figure.label.endswith("line east")
    limits = [1e5 * np.sqrt(hs * np.exp(z * SPREAD) / 13) for z in (-1.96, 1.96)]
    assert figure.total_interval == pytest.approx(limits, rel=0.02)


def test_the_predictive_probability_is_the_mean_over_the_climates(uncertain, by_draw):
    lower, upper = summarise(uncertain).figure("predictive_failure_probability").interval
    assert toy.annual_failure("any") < lower < by_draw.mean() < upper


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_chance_of_meeting_the_target_is_the_share_of_climates_that_do(uncertain, by_draw, share):
    summary = retargeted(uncertain, {"reliability.target": float(np.quantile(by_draw, share))})
    assert summary.figure("chance_of_meeting_target").value == pytest.approx(share, abs=0.05)
    assert summary.verdict.outcome == "undecided"
    assert summary.verdict.text.startswith("The records cannot tell")
    assert summary.verdict.advice.startswith("More simulations would not help")


def test_a_target_outside_the_total_interval_is_met_or_missed(uncertain, by_draw):
    for target, outcome in ((4 * by_draw.max(), "meets"), (by_draw.min() / 4, "misses")):
        assert retargeted(uncertain, {"reliability.target": float(target)}).verdict.outcome == outcome


def test_what_moves_the_answer_matches_the_closed_form(uncertain):
    rows = {row["cause"]: row for row in summarise(uncertain).table("sensitivity").records()}
    stronger, weaker = (toy.annual_failure("any", strength=factor * toy.STRENGTH) for factor in (1.05, 0.95))
    strength = rows["The lines' strength"]
    assert (strength["low"], strength["high"]) == pytest.approx((stronger, weaker), rel=0.25)
    assert next(iter(rows)) in ("The climate's tail", "The bound on Hs")


def test_the_report_and_the_files_carry_the_total_interval(uncertain, tmp_path):
    summary = summarise(uncertain)
    page = write_report(uncertain, tmp_path / "report.html").read_text("utf-8")
    assert summary.verdict.advice.replace("'", "&#39;") in page
    assert "What moves the annual failure probability" in page
    export_results(uncertain, tmp_path)
    first = next(csv.DictReader((tmp_path / "estimates.csv").open(encoding="utf-8-sig")))
    total = [float(first["total_lower"]), float(first["total_upper"])]
    assert total == pytest.approx(summary.to_json()["estimates"][PROBABILITY]["total_interval"])


def test_reweighting_gives_the_figures_of_the_other_climate_and_its_uncertainty(uncertain):
    figure = reweight(uncertain, toy.climate(scale=1.6)).figure(PROBABILITY)
    assert figure.interval[0] < toy.annual_failure("any", 1.6) < figure.interval[1]
    assert figure.total_interval is None
    again = reweight(uncertain, uncertain_climate()).figure(PROBABILITY)
    assert again.total_interval == pytest.approx(summarise(uncertain).figure(PROBABILITY).total_interval)


def test_samples_that_stop_short_of_the_severe_climates_say_so(tmp_path):
    summary = summarise(run_uncertain(tmp_path, {"name": "monte-carlo", "samples": 3000}))
    assert any("do not cover all the plausible climates" in text for text in summary.warnings)
    assert summary.verdict.outcome == "undecided"
    assert summary.verdict.advice.startswith("More simulations would narrow")


def test_a_climate_without_uncertainty_says_that_its_intervals_leave_it_out(tmp_path):
    summary = summarise(toy.run_toy(tmp_path, {"samples": 300}))
    assert summary.to_json()["estimates"][PROBABILITY]["total_interval"] is None
    assert "leaves out the uncertainty of the climate" in summary.verdict.text
    assert any("leave the climate out" in text for text in summary.warnings)


def test_storms_cannot_be_counted_in_a_climate_that_describes_none(tmp_path):
    with pytest.raises(InputError, match=r"reliability\.count .* no \[storms\]"):
        toy.toy_study(tmp_path, {}, {"reliability.count": "storms"})


@pytest.fixture(scope="module", params=PROCESSES)
def process(request):
    maxima = known.annual_maxima(request.param, 3000)[known.SCATTER]
    return request.param, maxima


def test_storms_are_counted_as_direct_counting_does(process):
    name, maxima = process
    by_storms, by_sea_states = known.counted(name, 0, known.SCATTER, known.strength_for(maxima, 0.1))
    assert 0.09 < by_storms < 0.12
    assert by_sea_states > 0.15


def test_total_intervals_hold_the_truth(process, tmp_path):
    name, maxima = process
    results = known.run(tmp_path, known.fitted(name, 0), known.strength_for(maxima, 0.01))
    summary = summarise(results)
    for key, truth in ((PROBABILITY, 0.01), ("tension_100_years", known.return_tension(maxima, 100))):
        lower, upper = summary.figure(key).total_interval
        assert lower < truth < upper

    other = retargeted(results, {"reliability.count": "sea-states"})
    assert open_results(results.directory).simulations == results.simulations
    assert other.figure(PROBABILITY).value == summary.figure("sea_state_failure_probability").value
    assert other.figure("storm_failure_probability").value == summary.figure(PROBABILITY).value
    assert other.figure("tension_10_years").value > summary.figure("tension_10_years").value


def test_a_property_that_lasts_all_year_is_bounded_by_what_it_would_give_as_strength(tmp_path):
    """A lasting factor on the load is a factor on the strength, whose effect has a closed form."""
    toy.toy_study(tmp_path, {})
    (tmp_path / "model.py").write_text(
        toy.MODEL.replace("tension = 1e6 + load", "tension = load").replace(
            "load = 4e5", 'load = inputs["factor"] * 4e5'
        )
    )
    factor = {"distribution": "lognormal", "mean": 1.0, "cov": 0.25}
    changes = {"response.parameters.factor": factor, "response.breaking_strength": 5e6, "strength.cov": 0.0}
    study = load_study(
        tmp_path, changes | {"method": {"name": "guided", "samples": 6000, "probability": 1e-6}}
    )
    summary = summarise(run_study(study, tmp_path / "out", workers=0, progress=False))
    z = np.linspace(-6, 6, 241)
    spread, mass = np.sqrt(np.log1p(0.25**2)), np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    chance = toy.exceedance(1e6 + 5e6 / np.exp(spread * z - spread**2 / 2), "any")
    kept, redrawn = (1 - (1 - chance) ** 2922) @ mass, 1 - (1 - chance @ mass) ** 2922
    row = next(
        row for row in summary.table("sensitivity").records() if row["cause"] == "Uncertain properties"
    )
    assert kept < 0.7 * redrawn
    assert (row["low"], row["high"]) == pytest.approx((kept, redrawn), rel=0.2)
