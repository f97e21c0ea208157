"""What docs/conventions.md promises, from a record's columns to the solver's headings."""

import re
from pathlib import Path

import numpy as np
import pytest

from campaign import build_model
from solvers.sea.state import Jonswap
from tests.campaign.study.studies import moored
from tests.uq.metocean.known import frame, known, records, turn
from uq.metocean import fit_climate, read_records

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

PAGE = (Path(__file__).parents[1] / "docs/conventions.md").read_text(encoding="utf-8")


def solver_sea(folder, changes):
    model = build_model(moored(folder, changes))
    return model.case(np.zeros(model.dim)).sea


def test_the_pages_table_of_headings_is_what_the_solver_gets(tmp_path):
    places = {
        "wind_from": ("sea_state.wind_from", "wind_heading"),
        "waves_from": ("sea_state.waves_from", "wave_heading"),
        "current_towards": ("current.towards", "current_heading"),
    }
    rows = re.findall(r"\| `(\w+) = (\d+)` \| .* \| (\d+) \|", PAGE)
    assert {row[0] for row in rows} == places.keys()
    for name, bearing, heading in rows:
        key, attribute = places[name]
        weather = {
            "sea_state.wind_speed": 5.0,
            "current": {"speed": 1.0, "towards": 0.0},
            key: float(bearing),
        }
        assert getattr(solver_sea(tmp_path, weather), attribute) == float(heading)


def test_a_north_wind_and_a_southward_current_in_records_push_the_same_way(tmp_path):
    table = frame(known(), 400)
    wobble = np.random.default_rng(0).normal(0, 10, (3, 400))
    table = table.assign(wind_from=wobble[0], waves_from=wobble[1], current_towards=180 + wobble[2])
    fit_climate(records(table, *table.columns[1:]), resamples=0).climate.save(tmp_path / "c.toml")
    sea = solver_sea(tmp_path, {"sea_state": None, "climate.file": "c.toml"})
    assert np.abs(turn([sea.wind_heading, sea.wave_heading, sea.current_heading], 270)).max() < 10


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("wind_speed,Wind direction,current_speed,Current direction", "5,270,1,90"),
        ("wind_speed,wind_towards,current_speed,current_from", "5,90,1,270"),
        ("wspd,wdir (deg towards),cspd,cdir (deg from)", "5,90,1,270"),
        ("wspd,wdir (deg from north),cspd,cdir (deg from N)", "5,270,1,90"),
        ("u10,v10,uo,vo", "5,0,1,0"),
    ],
)
def test_an_eastward_flow_is_a_west_wind_and_an_east_current_however_it_is_recorded(tmp_path, header, values):
    (tmp_path / "r.csv").write_text(f"time,{header}\n2020-01-01,{values}\n")
    read = read_records(tmp_path / "r.csv")
    assert read.surface.loc[0, ["wind_speed", "wind_from"]].tolist() == [5, 270]
    assert read.currents.loc[0, ["current_speed", "current_towards"]].tolist() == [1, 90]


@pytest.mark.parametrize("gamma", [1.0, 3.3, 7.0])
def test_tz_and_tp_are_those_of_a_jonswap_spectrum_everywhere(gamma):
    states = known(tz=known().tz.model_copy(update={"gamma": gamma})).sample(1, seed=0)
    x = np.geomspace(0.3, 200, 20_000)  # Frequency over the peak's.
    spectrum = (
        x**-5 * np.exp(-1.25 / x**4) * gamma ** np.exp(-0.5 * ((x - 1) / np.where(x < 1, 0.07, 0.09)) ** 2)
    )
    ratio = np.sqrt(np.trapezoid(spectrum, x) / np.trapezoid(x**2 * spectrum, x))
    assert states.tz[0] / states.tp[0] == pytest.approx(ratio, rel=0.005)
    assert Jonswap.from_tz(states.hs[0], states.tz[0], gamma).tp == pytest.approx(states.tp[0])


def test_a_hundred_years_are_292_200_sea_states():
    hs = known().hs
    assert hs.exceedance(hs.return_level(100)) == pytest.approx(1 / 292_200)
