import numpy as np
import pytest
from scipy import stats

from tests.uq.metocean.storm_processes import light_tailed
from uq.metocean import fit_scatter, parse_climate
from uq.reading import InputError

HS, PERIODS = np.arange(0, 21.0), np.arange(1, 31.0)
TRUE_100_YEAR_HS = 2.8 * np.log(292_200) ** (1 / 1.5)


def median_period(hs):
    return 4 + 3 * np.sqrt(hs)


def write_table(path, years, corner="Hs/Tp", digits=None, rows=None):
    random = np.random.default_rng(5)
    hs = light_tailed(random, years)
    cells = np.histogram2d(hs, random.lognormal(np.log(median_period(hs)), 0.12), (HS, PERIODS))[0]
    if digits is not None:
        cells = (100 * cells / cells.sum()).round(digits)
    lines = [
        [corner, *(PERIODS[1:] - 0.5)],
        *([h + 0.5, *row] for h, row in zip(HS, cells[:rows], strict=False)),
    ]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return path


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("scatter") / "scatter.csv", 30)


def interval(fit):
    return [float(limit.return_level(100)) for limit in fit.climate.plausible_heights.limits]


def test_a_table_gives_back_the_climate_that_it_was_counted_from(table):
    fit = fit_scatter(table, 30)
    climate = parse_climate(fit.climate.to_toml(), "site.toml")
    shares = np.array([0.7, 0.5, 0.1, 1e-2, 1e-3])
    assert climate.hs.exceeded(shares) == pytest.approx(
        stats.weibull_min.isf(shares, 1.5, scale=2.8), rel=0.03
    )
    low, high = interval(fit)
    assert low < TRUE_100_YEAR_HS < high < 2 * low
    middle, longer = (climate.sea_states([[u, step, 0] for u in (0, 2, 3, 4.5)]) for step in (0, 1))
    assert middle.tp == pytest.approx(median_period(middle.hs), rel=0.04)
    assert np.log(longer.tp / middle.tp) == pytest.approx([0.12] * 4, abs=0.015)
    assert climate == fit.climate and not fit.warnings


def test_fewer_years_widen_the_interval_and_knowledge_narrows_it(table):
    options = [{"years": 5}, {"years": 30}, {"years": 30, "return_values": {100: (15.1, 0.02)}}]
    widths = [np.ptp(interval(fit_scatter(table, **given))) for given in options]
    assert widths[0] > 1.2 * widths[1] > 1.5 * widths[2]


def test_the_tail_ends_only_at_a_stated_bound(table):
    free, bounded = (fit_scatter(table, 30, upper_bound=bound).climate.hs for bound in (None, 18))
    assert free.exceedance(28) > 0 and bounded.exceeded(1e-30) == pytest.approx(18)


def test_each_kind_of_period_sets_tp_by_its_jonswap_ratio(table):
    tp, tz, te = (
        fit_scatter(table, 30, period=period, resamples=0).climate.sea_states([[2, 0, 0]]).tp[0]
        for period in ("tp", "tz", "te")
    )
    assert (tz / tp, te / tp) == pytest.approx((1.286, 1.107), rel=2e-3)


@pytest.mark.parametrize(
    ("form", "message"), [({"digits": 1}, "rounding"), ({"rows": 9}, "ends at Hs = 9 m")]
)
def test_a_table_that_has_lost_its_highest_storms_says_so_and_still_holds_the_truth(tmp_path, form, message):
    fit = fit_scatter(write_table(tmp_path / "scatter.csv", 30, **form), 30)
    low, high = interval(fit)
    assert message in fit.warnings[0] and low < TRUE_100_YEAR_HS < high


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": 0}, "years must be at least"),
        ({"years": 30, "upper_bound": 8}, "upper bound must be above"),
        ({"years": 30, "depth": 100}, "--depth is for records"),
    ],
)
def test_options_that_do_not_suit_the_table_are_refused(table, options, message):
    with pytest.raises(InputError, match=message):
        fit_scatter(table, **options)
