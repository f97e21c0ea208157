"""Marine growth against the formulas of DNV-OS-E301, worked here for lines that hang straight down."""

import math
from dataclasses import replace

import numpy as np
import pytest

from campaign import InputError, build_model
from solvers import ModelWarning, drive, solve_statics
from tests.campaign.study.studies import FROM_MOORDYN, moored, normal
from tests.solvers.moorings import circles, sampled

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

POLYESTER = {"line_types.chain": {"material": "polyester", "size": 0.16}}


def weight_in_water(thickness, bars):
    return bars * math.pi / 4 * ((0.16 + 2 * thickness) ** 2 - 0.16**2) * (1325 - 1025) * 9.80665


@pytest.mark.parametrize(("types", "bars"), [({}, 2), (POLYESTER, 1)])
def test_each_layer_adds_its_weight_where_it_lies(tmp_path, types, bars):
    tendon = {"anchor": [53.0, 0.0], "fairlead": [53.0, 0.0, 10.0], "angles": [0, 120, 240]}
    tendon["sections"] = [{"type": "chain", "length": 60.0}, {"type": "chain", "length": 149.5}]
    growth = {"site.marine_growth": {"thickness": [0.1, 0.05], "depths": [0, 40]}}
    clean, grown = (
        solve_statics(moored(tmp_path, types | {"lines.leg": tendon} | more).mooring) for more in ({}, growth)
    )
    gained = (grown.tension_b - grown.tension_a) - (clean.tension_b - clean.tension_a)
    assert gained == pytest.approx(
        40 * weight_in_water(0.1, bars) + 160 * weight_in_water(0.05, bars), rel=0.02
    )


def test_an_even_layer_moves_like_a_heavier_and_wider_chain(tmp_path):
    grown = moored(tmp_path, {"site.marine_growth.thickness": 0.05, "lines.leg.angles": [0]}).mooring
    chain, area = grown.sections[0].type, 2 * math.pi / 4 * (0.26**2 - 0.16**2)
    diameter = math.sqrt(chain.diameter**2 + 4 / math.pi * area)
    drag = 0.26 / 0.16 * chain.diameter / diameter
    same = replace(chain, diameter=diameter, mass=chain.mass + 1325 * area)
    same = replace(same, drag_normal=drag * chain.drag_normal, drag_axial=drag * chain.drag_axial)
    sections = tuple(replace(part, type=same, growth=None) for part in grown.sections)
    twin = replace(grown, lines=(replace(grown.lines[0], sections=sections),))
    motion = sampled(circles(2.0, 10.0), 40.0, 0.1)
    assert drive(grown, *motion) == pytest.approx(drive(twin, *motion), rel=0.01)


def test_the_thickness_may_be_uncertain(tmp_path):
    changes = {"site.marine_growth.thickness": normal(0.05, 0.01), "simulation": {"duration": 20.0}}
    model = build_model(moored(tmp_path, changes))
    u = np.zeros((2, model.dim))
    u[:, model.inputs.parameters] = [[-2], [2]]
    thin, thick = model.evaluate(u)["mean_tension"].mean(axis=1)
    clean = 9.80665 * (512 - 1025 * math.pi / 4 * 0.288**2)
    expected = (clean + weight_in_water(0.07, 2)) / (clean + weight_in_water(0.03, 2))
    assert thick / thin == pytest.approx(expected, rel=0.005)


def test_what_growth_needs_is_said(tmp_path):
    with pytest.raises(InputError, match=r"site.marine_growth.*100 mm is 0.1"):
        moored(tmp_path, {"site.marine_growth.thickness": 100})
    with pytest.raises(InputError, match="top of each of the 2 layers"):
        moored(tmp_path, {"site.marine_growth.thickness": [0.1, 0.05]})
    with pytest.raises(InputError, match="positive numbers from the surface down"):
        moored(tmp_path, {"site.marine_growth": {"thickness": [0.05, 0.1], "depths": [-200, -40]}})
    with pytest.warns(ModelWarning, match="takes 'chain' for a round line"):
        moored(tmp_path, FROM_MOORDYN | {"site.marine_growth.thickness": 0.1})
