import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from uq.metocean import climate_from_returns, parse_climate
from uq.metocean.storm_weather import return_speed
from uq.reading import InputError

YEARS = np.array([1, 10, 100, 10_000])
BASIS = """years,hs,tp,wind_speed,current_speed
1,10.5,14.0,27,0.8
10,12.8,15.2,31,0.95
100,14.9,16.2,34,1.1
10000,18.6,17.9,40,1.3
"""
HURRICANES = """years,hs,tp,wind_speed,current_speed
1,4.5,9.5,16,0.4
10,10.0,13.0,33,1.3
100,15.8,15.4,48,1.8
10000,22.1,18.2,67,2.5
"""
SECTORS = {0: (8, 11, 13), 90: (4, 6, 9), 180: (7, 9, 11), 270: (10, 14, 16)}
BY_SECTOR = "direction,years,hs,tp,wind_speed\n" + "".join(
    f"{middle},{years},{hs},{4.5 * hs**0.5:.2f},{2.5 * hs}\n"
    for middle, heights in SECTORS.items()
    for years, hs in zip((1, 100, 10_000), heights, strict=True)
)


def made(folder, text, **options):
    (folder / "basis.csv").write_text(text)
    return climate_from_returns(folder / "basis.csv", **options)


@pytest.mark.parametrize("options", [{}, {"upper_bound": 23, "median_hs": 1.5, "gamma": 2}])
@pytest.mark.parametrize("text", [BASIS, HURRICANES])
def test_the_saved_climate_passes_through_the_table(tmp_path, text, options):
    fit = made(tmp_path, text, **options)
    climate = parse_climate(fit.climate.to_toml(), "site.toml")
    _, hs, tp, wind, current = np.loadtxt(tmp_path / "basis.csv", delimiter=",", skiprows=1).T
    seas = climate.sea_states(np.outer(stats.norm.isf(1 / (2922 * YEARS)), np.eye(climate.dim)[0]))
    assert (seas.hs, seas.tp) == (pytest.approx(hs, rel=1e-3), pytest.approx(tp, rel=1e-3))
    for name, speeds in (("wind_speed", wind), ("current_speed", current)):
        assert return_speed(climate, name, 1) == pytest.approx(speeds[0], rel=0.01)
        assert return_speed(climate, name, 100) == pytest.approx(speeds[2], rel=0.01)
    assert climate == fit.climate and not fit.warnings
    if options:
        assert climate.hs.exceeded([0.5, 1e-30]) == pytest.approx([1.5, 23], rel=1e-3)


def test_each_sector_has_its_own_return_values(tmp_path):
    climate = parse_climate(made(tmp_path, BY_SECTOR).climate.to_toml(), "site.toml")
    u = np.random.default_rng(0).uniform(-3, 3, (7001, climate.dim))
    u[:, 0] = np.linspace(0, 7, len(u))
    seas = climate.sea_states(u).as_dict()
    assert climate.normals(seas)[:2000] == pytest.approx(u[:2000], abs=1e-5)

    def below(name, **values):
        normals = climate.normals(seas | {key: np.full(len(u), value) for key, value in values.items()})
        return special.ndtr(normals[:, climate.variables.index(name)])

    for middle, (one, hundred, _) in SECTORS.items():
        first, last = (below("waves_from", waves_from=(middle + side) % 360) for side in (-44.999, 44.999))
        a_year = 2922 * 0.001 * stats.norm.pdf(u[:, 0]) * (last - first)
        for years, hs in ((1, one), (100, hundred)):
            waves = [a_year @ (seas["hs"] > factor * hs) for factor in (0.99, 1.01)]
            winds = [
                a_year @ (1 - below("wind_speed", waves_from=middle, wind_speed=factor * 2.5 * hs))
                for factor in (0.99, 1.01)
            ]
            assert waves[0] > 1 / years > waves[1] and winds[0] > 1 / years > winds[1], (middle, years)


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.floats(2, 11), st.lists(st.floats(1.04, 1.35), min_size=3, max_size=3), st.floats(3.8, 6))
def test_any_rising_table_is_met_within_one_per_cent(tmp_path_factory, first, growth, steepness):
    heights = np.cumprod([first, *growth])
    rows = (
        f"{years},{hs},{steepness * hs**0.5 * 0.95},{8 * hs**0.6}\n"
        for years, hs in zip(YEARS, heights, strict=True)
    )
    fit = made(tmp_path_factory.mktemp("basis"), "years,hs,tp,wind_speed\n" + "".join(rows))
    assert [one.climate / one.table for one in fit.comparisons] == pytest.approx([1] * 12, rel=0.01)


@pytest.mark.parametrize(
    ("text", "options", "cov", "is_assumed"),
    [
        (BASIS, {}, 0.1, True),
        (BASIS, {"cov": 0.05}, 0.05, False),
        ("years,hs,tp,hs_cov\n1,10,14,3%\n100,15,16,7%\n", {}, 0.07, False),
    ],
)
def test_the_uncertainty_is_stated_or_assumed_aloud(tmp_path, text, options, cov, is_assumed):
    fit = made(tmp_path, text, **options)
    levels = [draw.return_level(100) for draw in fit.climate.plausible_heights.draws]
    assert stats.variation(levels) == pytest.approx(cov, rel=0.02)
    assert any(note.startswith("ASSUMPTION: the CoV") for note in fit.climate.notes) == is_assumed
    assert any("the body of the distribution" in note for note in fit.assumptions)


def test_sectors_that_contradict_the_omnidirectional_row_or_leave_gaps_are_warned_of(tmp_path):
    omni = "omni,1,12,15.6,30\nomni,100,16,18,40\n"
    assert "do not agree" in made(tmp_path, BY_SECTOR + omni).warnings[0]
    half = "direction,years,hs,tp\n0-180,1,5,10\n0-180,100,8,12\n"
    assert "NO WAVES" in made(tmp_path, half).warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("years,hs,tp\n100,14,16\n", {}, "at least two return periods"),
        ("years,hs,tp\n1,14,8\n100,16,9\n", {}, "columns are not swapped"),
        (BASIS, {"upper_bound": 18}, "above the table's highest Hs"),
        (BASIS, {"median_hs": 10}, "too close"),
        (BASIS, {"cov": 10}, "cov must be at most"),
    ],
)
def test_a_table_that_gives_no_climate_is_refused(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        made(tmp_path, text, **options)
