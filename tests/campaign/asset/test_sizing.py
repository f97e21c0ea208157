"""Sizing, on problems whose cheapest design is known."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import optimize, stats

from campaign import InputError, load_study, open_results, run_study, size_study, summarise
from campaign.asset.sizing.designs import Designs
from campaign.asset.sizing.ranges import read_ranges
from campaign.asset.sizing.rounds import Round
from campaign.models.function import FunctionModel
from solvers import solve_statics
from tests.campaign.cli.commands import moorcast
from tests.campaign.estimates.test_climate_uncertainty import FACTORS, uncertain_climate
from tests.campaign.methods import toy_mooring as toy
from tests.campaign.report.reading import text_of
from tests.campaign.weak_mooring import weak_study
from uq.sampling import Estimate

pytestmark = pytest.mark.filterwarnings("ignore:.*(climate|Hs)")

STRENGTH = "response.breaking_strength"
GUIDED = {"name": "guided", "samples": 1500}

# Two bars in series under one lognormal load. The second one is twice as weak for its size.
BARS = """
import numpy as np

def run(x):
    load = np.exp(0.3 * x["normals"][:, 0])
    return load * np.maximum(1 / x["first"] ** 2, 2 / x["second"] ** 2)
"""
BARS_STUDY = """
method = { name = "subset", samples = 2000, threshold = 1.0 }
reliability.target = 1e-3
[response]
function = "bars.py:run"
vectorised = true
batch_size = 10000
normals = 1
parameters = { first = 2.5, second = 2.0 }
"""
FIRST, SECOND = "response.parameters.first", "response.parameters.second"
NEEDED = np.exp(0.3 * stats.norm.isf(1e-3) / 2)


def size(study, vary, out, **options):
    return size_study(study, vary, out, workers=0, progress=False, **options)


@pytest.fixture
def bars(tmp_path):
    (tmp_path / "bars.py").write_text(BARS)
    (tmp_path / "study.toml").write_text(BARS_STUDY)
    return tmp_path / "study.toml"


def true_strength(probability):
    return optimize.brentq(lambda strength: np.log(probability(strength) / 1e-4), 6e6, 2e7)


def test_the_strength_found_is_the_true_one_and_its_study_runs(tmp_path):
    toy.toy_study(tmp_path, {})
    sets = [f"--set=method.{key}={value}" for key, value in GUIDED.items()]
    found = moorcast(
        "size",
        tmp_path,
        f"--vary={STRENGTH}=4e6:2e7",
        f"--out={tmp_path / 'sized'}",
        "--workers=0",
        *sets,
        "--json",
    ).json
    truth = true_strength(lambda strength: toy.annual_failure("any", strength=strength))
    assert found["design"][STRENGTH] == pytest.approx(truth, rel=0.03)
    assert (found["confirmed"], found["probability"]) == (True, "best-fit")
    assert found["simulations"] < 5 * GUIDED["samples"]
    assert "Probability against cost" in (tmp_path / "sized" / "size.html").read_text("utf-8")
    assert "best-fit annual failure probability" in text_of(tmp_path / "sized" / "size.html")
    moved = (tmp_path / "sized").rename(tmp_path / "moved")
    assert load_study(moved).settings.response.breaking_strength == found["design"][STRENGTH]


def test_the_predictive_probability_asks_for_more(tmp_path):
    toy.toy_study(tmp_path, {})
    uncertain_climate().save(tmp_path / "climate.toml")
    study = load_study(tmp_path, {"method": GUIDED})
    found = size(study, {STRENGTH: (4e6, 2e7)}, tmp_path / "sized", probability="predictive")
    scales = 1.5 * FACTORS[2::5]
    truth = true_strength(
        lambda strength: np.mean([toy.annual_failure("any", one, strength) for one in scales])
    )
    assert found.design[STRENGTH] == pytest.approx(truth, rel=0.03)
    assert "predictive" in found.summary.verdict.text


def test_two_sizes_are_each_as_small_as_they_can_be(bars, tmp_path):
    found = size(bars, [f"{FIRST}=1:3", f"{SECOND}=1:4"], tmp_path / "sized")
    assert list(found.design.values()) == pytest.approx([NEEDED, NEEDED * np.sqrt(2)], rel=0.03)


def test_prices_decide_between_sizes_that_share_a_load(bars, tmp_path):
    (tmp_path / "bars.py").write_text(
        BARS.replace(
            'np.maximum(1 / x["first"] ** 2, 2 / x["second"] ** 2)', '1 / (x["first"] * x["second"])'
        )
    )
    found = size(
        bars, [f"{FIRST}=0.5:4", f"{SECOND}=0.5:4"], tmp_path / "sized", prices={FIRST: 4, SECOND: 1}
    )
    assert found.summary.figure("cost").value == pytest.approx(4 * NEEDED, rel=0.03)
    assert list(found.design.values()) == pytest.approx([NEEDED / 2, 2 * NEEDED], rel=0.15)


def test_a_catalogue_gives_its_first_size_that_is_enough(bars, tmp_path):
    found = size(bars, [f"{FIRST}=1.2,1.45,1.75,2.1", f"{SECOND}=1:4:0.5"], tmp_path / "sized")
    assert found.design == {FIRST: 1.75, SECOND: 2.5}


def test_a_range_with_no_design_says_so_and_names_the_limit(bars, tmp_path):
    found = size(bars, [f"{SECOND}=1:1.9"], tmp_path / "sized")
    assert (found.design, found.confirmed, found.study, found.binding_limit) == (
        None,
        False,
        None,
        "method.threshold",
    )
    assert (
        f"No design in these ranges meets the target. The nearest has {SECOND} = 1.9"
        in found.summary.verdict.text
    )
    assert not (tmp_path / "sized" / "study.toml").exists()


def test_an_interrupted_search_resumes_to_the_same_design(bars, tmp_path, monkeypatch):
    vary, respond, simulated = [f"{SECOND}=1:4"], FunctionModel.respond, []
    whole = size(bars, vary, tmp_path / "whole")

    def counted(self, u, rows):
        if sum(simulated) > limit:
            raise KeyboardInterrupt
        simulated.append(len(u))
        respond(self, u, rows)

    monkeypatch.setattr(FunctionModel, "respond", counted)
    limit = whole.simulations / 2
    with pytest.raises(KeyboardInterrupt):
        size(bars, vary, tmp_path / "cut")
    limit = np.inf
    assert size(bars, vary, tmp_path / "cut").design == whole.design
    assert sum(simulated) < 1.1 * whole.simulations


def test_workers_find_the_same_design_and_start_once(bars, tmp_path, monkeypatch):
    import deploy

    opened, start = itertools.count(), deploy.open_cluster
    monkeypatch.setattr(deploy, "open_cluster", lambda **how: (next(opened), start(**how))[1])
    study = load_study(bars, {"method.samples": 200})
    found = size_study(study, [f"{SECOND}=1:4"], tmp_path / "there", workers=1, progress=False)
    assert (found.design, next(opened)) == (size(study, [f"{SECOND}=1:4"], tmp_path / "here").design, 1)


def test_a_mooring_is_sized_by_its_mass_with_its_pretension_held(tmp_path):
    changes = {
        "line_types.chain.breaking_strength": None,
        "strength": {"bias": 0.3, "cov": 0.1},
        "reliability.target": 0.1,
        "simulation": {"duration": 100, "transient": 50},
        "method": {"name": "monte-carlo", "samples": 48},
    }
    study, line = weak_study(tmp_path, changes), "lines." + next(iter(weak_study(tmp_path).settings.lines))
    found = size(
        study, ["line_types.chain.size=0.1:0.2"], tmp_path / "sized", hold_pretension=f"{line}.anchor.1"
    )
    chosen = load_study(found.study)
    pretensions = [solve_statics(one.mooring).tension_b.mean() for one in (study, chosen)]
    assert pretensions[1] == pytest.approx(pretensions[0], rel=2e-3)
    mass = sum(section.type.mass * section.length for section in chosen.mooring.sections)
    assert found.summary.figure("cost").value == pytest.approx(mass)
    assert found.binding_limit == "the strength of chain"
    again = run_study(chosen.changed({"method.seed": 9}), tmp_path / "again", workers=0, progress=False)
    lower, upper = summarise(again).figures[0].interval
    assert lower < 0.1 < upper


def test_typed_properties_follow_a_size_as_the_librarys_do(tmp_path):
    library = weak_study(tmp_path, {"line_types.chain.breaking_strength": None})
    chain = library.mooring.sections[0].type
    typed = library.changed(
        {f"line_types.chain.{key}": getattr(chain, key) for key in ("diameter", "mass", "stiffness")}
    )
    design, ranges = {"line_types.chain.size": 0.15}, read_ranges(["line_types.chain.size=0.1:0.2"])
    first, second = (
        Designs(one, ranges, {}).study_of(design).mooring.sections[0].type for one in (library, typed)
    )
    assert (second.diameter, second.mass, second.stiffness) == pytest.approx(
        (first.diameter, first.mass, first.stiffness), rel=1e-5
    )
    with pytest.raises(InputError, match="its own curve"):
        Designs(library.changed({"line_types.chain.curve": [[0.01, 1e7], [0.02, 2e7]]}), ranges, {}).study_of(
            design
        )


def test_a_design_check_binds_before_a_loose_target(tmp_path):
    storm = {"hs": 14.0, "tp": 14.0, "waves_from": 225.0, "wind_speed": 35.0, "current_speed": 1.0}
    changes = {
        "line_types.chain.breaking_strength": None,
        "simulation": {"duration": 40, "transient": 30},
        "method.samples": 16,
        "reliability.target": 0.5,
        "design": storm | {"duration": 40.0, "realisations": 4, "missing": []},
    }
    found = size(weak_study(tmp_path, changes), ["line_types.chain.size=0.06:0.2"], tmp_path / "sized")
    checks = summarise(open_results(found.campaign)).table("design_checks").records()
    assert 0.97 < max(row["utilisation"] for row in checks) <= 1
    assert found.binding_limit.startswith("the design check")


@pytest.mark.parametrize(
    ("lower", "upper", "confirmed"), [(7e-5, 2e-4, True), (1.1e-4, 2e-4, False), (1e-6, 1.0, False)]
)
def test_a_campaign_confirms_only_what_its_samples_resolve(lower, upper, confirmed):
    found = Estimate.between(1.2e-4, lower, upper)
    assert Round(SimpleNamespace(target=1e-4), SimpleNamespace(check=0.0), "", found).confirmed == confirmed


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([f"--vary={FIRST}=3:1"], "from a lower value to a higher one"),
        ([f"--vary={FIRST}=1,5:2,5"], "with decimal points"),
        ([f"--vary={FIRST}"], "write LOW:HIGH"),
        (["--vary=method.samples=10:20"], "no part of a design"),
        (["--vary=response.parameters=1:2"], "not one number"),
        (["--vary=response.parameter.first=1:2"], "response.parameter"),
        ([f"--vary={FIRST}=1:2"] * 2, "one key twice"),
        ([f"--vary={FIRST}=1:2", "--price=steel=3"], "name a line type or a varied key"),
        ([f"--vary={FIRST}=1:2", "--probability=predictive"], r"needs a climate with an \[uncertainty\]"),
        ([f"--vary={FIRST}=1:2", "--set=method.threshold="], "nothing here can fail"),
        ([f"--vary={FIRST}=1:2", "--set=method.name=monte-carlo"], "Monte Carlo needs 3,000 samples"),
        ([f"--vary={FIRST}=1:2", "--hold-pretension=x"], "needs a mooring"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(bars, tmp_path, options, words):
    finished = moorcast("size", bars, *options, "--out", tmp_path / "sized")
    assert finished.code == 2
    assert re.search(words, finished.err)
    assert not (tmp_path / "sized").exists()


def test_a_study_of_the_users_own_is_never_replaced(bars, tmp_path):
    with pytest.raises(InputError, match="a study or a campaign of your own"):
        size(bars, [f"{FIRST}=1:2"], tmp_path)
    assert bars.read_text() == BARS_STUDY


@pytest.mark.parametrize("text", ["0.08:0.2", "-5:40", "1800:1801", "0.1:0.2:0.006", "0.3,0.1,0.25"])
def test_every_place_gives_a_value_within_the_range(text):
    (varied,) = read_ranges([f"key={text}"])
    places = np.linspace(0, 1, 101)
    values = np.array([varied.value(place) for place in places])
    assert (values[0], values[-1]) == (varied.low, varied.high)
    assert (np.diff(values) >= 0).all()
    assert set(values) <= set(varied.steps) or varied.place(values) == pytest.approx(places, abs=1e-3)
