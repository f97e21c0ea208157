import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.uq.metocean.known import CURRENT, HEIGHTS, WIND_DIRECTION, known
from uq.metocean import iform_contour, load_climate, parse_climate
from uq.metocean.climate import climate_warnings
from uq.reading import InputError


def far_normals(dim):
    random = np.random.default_rng(1)
    return np.vstack([random.uniform(-8, 8, (3000, dim)), random.choice([-8.0, 0.0, 8.0], (1000, dim))])


@pytest.mark.parametrize("bound", [None, 15.0])
@pytest.mark.parametrize("family", HEIGHTS)
def test_the_transform_round_trips_out_to_eight_standard_deviations(family, bound):
    climate = known(family, bound)
    u = far_normals(climate.dim)
    states = climate.sea_states(u)
    assert all(np.isfinite(values).all() and (values >= 0).all() for values in states.as_dict().values())
    assert np.abs(climate.normals(states) - u).max() < 1e-5


def test_the_density_is_that_of_the_transform():
    climate, step = known("pareto-tail", 12.0), 1e-6
    u = np.random.default_rng(2).normal(0, 1.2, (50, climate.dim))
    states, log_slopes = climate.sea_states(u), 0
    for name, shift in zip(climate.variables, step * np.eye(climate.dim), strict=True):
        log_slopes += np.log((climate.sea_states(u + shift)[name] - states[name]) / step)
    assert climate.log_density(states) == pytest.approx(
        stats.norm.logpdf(u).sum(axis=1) - log_slopes, abs=1e-3
    )


def test_a_sea_state_does_not_depend_on_its_batch_or_on_pickling():
    climate = known("pareto-tail", 15.0)
    u = far_normals(climate.dim)[:40] / 2
    together, copy = climate.sea_states(u), pickle.loads(pickle.dumps(climate))
    for row in range(len(u)):
        alone = copy.sea_states(u[row : row + 1])
        assert all(alone[name][0] == together[name][row] for name in together.as_dict())


def test_missing_parts_have_stated_stand_ins():
    following = known(wave_direction=None, current=None)
    states = following.sample(100, seed=0)
    assert following.variables == ("hs", "tz", "wind_speed", "wind_from")
    assert np.array_equal(states.waves_from, states.wind_from)
    assert not states.current_speed.any()
    bare = known(wave_direction=None, current=None, wind=None)
    assert stats.kstest(bare.sample(2000, seed=0).waves_from / 360, "uniform").pvalue > 0.01
    assert {"The climate has no wind.", "The climate has no current."} <= set(bare.cautions)


@pytest.mark.parametrize(
    ("current", "warning"),
    [(None, "The climate has no current."), (CURRENT, "The climate's current is an assumption, not a fit.")],
)
def test_only_the_warning_about_current_is_left_out_on_request(current, warning):
    climate = known(upper_bound=15.0, wind=None, wave_direction=None, current=current)
    others = ("The climate has no wind.", "The climate has no directions: waves come from all sides equally.")
    assert climate_warnings(climate, with_current=False) == others
    assert climate_warnings(climate) == climate.cautions == (*others, warning)


def test_a_current_can_be_replaced_and_follows_its_profile():
    climate = known().with_current(
        {"speed": {"mean": 0.5, "deviation": 0.1}, "profile": {"shape": "power-law"}}
    )
    depths, shares = climate.current_profile(200)
    assert climate.sample(20_000, seed=0).current_speed.mean() == pytest.approx(0.5, rel=0.01)
    assert (depths[0], depths[-1]) == (0, 200)
    assert np.interp(100, depths, shares) == pytest.approx(0.5 ** (1 / 7), rel=1e-3)
    assert climate.with_current(None).dim == climate.dim - 2
    with pytest.raises(InputError, match="Did you mean 'speed'"):
        climate.with_current({"sped": {}})


def test_reweighted_samples_give_the_other_climates_probabilities():
    sampled = known("pareto-tail")
    wind = {"shape": (2.0, 0.6, 1.1), "scale": (2.0, 5.3, 0.7), "direction": WIND_DIRECTION | {"axis": 60.0}}
    other = known("exponentiated-weibull", wind=wind)
    states, direct = sampled.sample(100_000, seed=0), other.sample(100_000, seed=1)
    weights = other.weights_from(sampled, states.as_dict())
    assert weights.mean() == pytest.approx(1, abs=0.01)
    for event in (lambda s: s.hs > 3, lambda s: (s.wind_speed > 10) & (s.wind_from < 90)):
        assert np.mean(weights * event(states)) == pytest.approx(np.mean(event(direct)), rel=0.06)


def test_what_reweighting_cannot_reach_is_measured_or_refused():
    free, bounded = known(), known(upper_bound=8.0)
    assert free.uncovered_by(bounded) == pytest.approx(stats.exponweib(4, 0.9, 0, 0.6).sf(8))
    assert bounded.uncovered_by(free) == 0
    gentle = known(tz=free.tz.model_copy(update={"max_steepness": 0.04}))
    states = free.sample(100_000, seed=0)
    assert free.uncovered_by(gentle) == pytest.approx(
        np.mean(states.tz < gentle.tz.shortest(states.hs)), rel=0.05
    )
    for other, cause in [
        (free.with_current(None), "current_speed"),
        (free.with_current(CURRENT | {"profile": {"shape": "table"}}), "profiles"),
        (known(tz=free.tz.model_copy(update={"gamma": 2.0})), "gamma"),
    ]:
        with pytest.raises(InputError, match=cause):
            other.weights_from(free, states)


def test_a_contour_is_a_circle_of_normals_that_tops_out_at_the_return_level():
    climate = known()
    contour = iform_contour(climate, 100, "wind_speed")
    assert np.linalg.norm(climate.normals(contour), axis=1) == pytest.approx(
        stats.norm.isf(3.4223e-6), rel=1e-5
    )
    assert contour.hs.max() == pytest.approx(stats.exponweib(4, 0.9, 0, 0.6).isf(3.4223e-6), rel=1e-5)


@given(
    st.sampled_from(list(HEIGHTS)),
    st.text(st.characters(codec="utf-8", exclude_characters="\xa0\u202f\ufeff\u200b")),
)
def test_the_file_keeps_every_number_and_any_name(family, name):
    climate = known(family, 20.0, name=name, notes=(name,))
    assert parse_climate(climate.to_toml().encode("utf-16"), "c.toml") == climate


def test_the_commented_current_in_a_file_is_valid(tmp_path):
    known(current=None).save(tmp_path / "c.toml")
    start, template = (tmp_path / "c.toml").read_text().split("# [current]")
    (tmp_path / "c.toml").write_text(start + "[current]" + template.replace("# ", ""))
    assert load_climate(tmp_path / "c.toml").dim == 7


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "max_steepness",
            "max_stepness",
            "c.toml: unknown key tz.max_stepness. Did you mean 'max_steepness'",
        ),
        ("[wind]", "[wnd]", "Did you mean 'wind'"),
        ('"exponentiated-weibull"', '"exponential-weibull"', "Did you mean 'exponentiated-weibull'"),
        ("format = 1", "format = 2", "Upgrade moorcast"),
        ("scale = 0.6", "scale = -0.6", "hs.scale must be above 0"),
        ("scale = 0.6", "scale = nan", "hs.scale"),
        ("scale = 0.6", "", "hs.scale is missing"),
        ("scale = 0.6", "scale = 0.6\nupper_bound = 0.2", "more than half"),
        ("[0.06, 0.12", "[-0.06, 0.12", "log_deviation must stay positive"),
        ("veer = [15.0]", "veer = [15.0, 2.0]", "one value for each"),
        ("scale = 0.3", "mean = 0.3", "mean and deviation"),
        ("[hs]", "[site]", "is not a climate"),
    ],
)
def test_a_bad_edit_is_named(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_climate(known().to_toml().replace(old, new), "c.toml")
