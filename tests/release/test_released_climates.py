"""Climates of release 0.1.0 give the sea states that it gave. Its own code wrote the fixture."""

import json
from pathlib import Path

import numpy as np
import pytest
import tomli_w

from campaign.examples import ROOT
from uq.metocean import load_climate, parse_climate

RELEASED = json.loads(Path(__file__).with_name("climates-0.1.0.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_the_sea_states_are_those_of_the_release(name):
    climate = parse_climate(tomli_w.dumps(RELEASED[name]["climate"]), name)
    found = climate.sea_states(RELEASED[name]["normals"]).as_dict()
    for key, values in RELEASED[name]["sea_states"].items():
        # The last bits depend on the processor and on the versions of NumPy and SciPy.
        np.testing.assert_allclose(found[key], values, rtol=1e-11, err_msg=key)


def test_the_released_gulf_climate_is_still_shipped():
    shipped = load_climate(ROOT / "climates/gulf-42040.toml").model_copy(update={"notes": (), "source": ""})
    assert shipped == parse_climate(tomli_w.dumps(RELEASED["gulf"]["climate"]), "gulf")
