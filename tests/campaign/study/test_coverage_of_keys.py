"""What should follow an uncertain parameter does, and a key that covers less than it seems to says so."""

import numpy as np
import pytest

from campaign import InputError, build_model, load_study
from campaign.study.corrosion import corrosion_rates
from tests.campaign.study.studies import CLIMATE, FROM_MOORDYN, MOORDYN, moored, normal
from tests.campaign.weak_mooring import DESIGN

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

DEPTH = {"site.depth": normal(200.0, 6.0)}
GROUND = {
    "line_types.ground": {"diameter": 0.243, "mass": 363, "stiffness": 1.56e9, "breaking_strength": 1.2e7},
    "lines.leg.sections.1.type": "ground",
}


def about(study, key):
    return [text for text in study.warnings if key in text]


def anchor_levels(study, *values):
    mooring = study.mooring_at(study.settings_at(values))
    return {point.position[2] for point in mooring.points if point.kind == "fixed"}


@pytest.mark.parametrize("depth", [185.0, 200.0, 212.0])
@pytest.mark.parametrize(
    "layout", [{}, {"lines.leg.anchor": [840.0, 0.0, -200.0]}, FROM_MOORDYN], ids=["no z", "z", "file"]
)
def test_an_anchor_on_the_mean_seabed_follows_the_depth(tmp_path, layout, depth):
    study = moored(tmp_path, DEPTH | layout)
    assert anchor_levels(study, depth) == {-depth}
    assert not about(study, "seabed")


def test_an_anchor_with_a_z_gives_the_tensions_of_one_without(tmp_path):
    short = DEPTH | {"simulation": {"duration": 20.0, "transient": 20.0}}
    plain = build_model(moored(tmp_path, short))
    with_z = build_model(moored(tmp_path, short | {"lines.leg.anchor": [840.0, 0.0, -200.0]}))
    u = np.repeat([[-2.0], [2.0]], plain.dim, axis=1) * (np.arange(plain.dim) == 0)
    shallow, deep = tensions = with_z.evaluate(u)["max_tension"]
    assert tensions == pytest.approx(plain.evaluate(u)["max_tension"])
    assert (deep > 1.05 * shallow).all()


def test_an_uncertain_z_is_measured_from_the_seabed_that_was_drawn(tmp_path):
    study = moored(tmp_path, DEPTH | {"lines.leg.anchor": [840.0, 0.0, normal(-199.5, 0.2)]})
    assert anchor_levels(study, 190.0, -198.0) == {-188.0}


def test_an_anchor_above_the_seabed_stays_and_is_named(tmp_path):
    raised = {"lines.leg.anchor": [840.0, 0.0, -180.0]}
    assert "20 m above the seabed." in about(moored(tmp_path, raised), "lines.leg.anchor")[0]
    study = moored(tmp_path, raised | DEPTH)
    assert anchor_levels(study, 180.5) == anchor_levels(study, 210.0) == {-180.0}
    assert "does not move" in about(study, "lines.leg.anchor")[0]
    (tmp_path / "lines.dat").write_text(MOORDYN.replace("-200.0", "-180.0"))
    assert about(moored(tmp_path, FROM_MOORDYN | DEPTH), "site.depth is uncertain")


def test_a_property_that_does_not_follow_an_uncertain_size_is_named(tmp_path):
    size = {"line_types.chain.size": normal(0.16, 0.004)}
    assert not about(moored(tmp_path, size), "line_types.chain")
    (text,) = about(moored(tmp_path, size | {"line_types.chain.breaking_strength": 2e7}), "line_types.chain")
    assert "does not change with it: breaking_strength." in text


@pytest.mark.parametrize(
    ("changes", "left_out"),
    [
        ({"life.corrosion": 0.0004}, None),
        (GROUND | {"life.corrosion": 0.0004}, "ground"),
        (GROUND | {"life.corrosion": {"chain": 0.0004}}, "ground"),
        (GROUND | {"life.corrosion": {"chain": 0.0004, "ground": 0}}, None),
        (GROUND | {"life.years": 20}, None),
        ({"line_types.rope": {"material": "spiral-strand", "size": 0.12}, "life.corrosion": 0.0004}, "rope"),
    ],
)
def test_the_line_types_that_corrosion_leaves_out_are_named(changes, left_out):
    found = about(load_study("demo", changes), "life.corrosion")
    assert [f"strength: {left_out}." in text for text in found] == [True] * bool(left_out)


def test_each_line_type_corrodes_at_its_own_rate(tmp_path):
    ground = CLIMATE | GROUND | {"life.corrosion": {"chain": 0.0004, "ground": 0.0002}}
    with pytest.raises(InputError, match=r"'ground'\. Add its material and size"):
        moored(tmp_path, ground)
    study = moored(
        tmp_path, ground | {"line_types.ground": {"material": "stud-chain", "grade": "R4", "size": 0.125}}
    )
    assert corrosion_rates(study.settings, study.mooring) == pytest.approx([0.2 / 125, 0.4 / 160] * 3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"life.corrosion": 0.0004}, "life.corrosion applies to the design checks only"),
        ({"reliability.target": 1e-5}, "reliability.target is not used"),
        ({"damage.absent": "leg1"}, "damage.absent does not apply to the checks of [design]"),
        ({"damage.break_times.leg1": 60}, "damage.break_times does not apply to the checks of [design]"),
    ],
)
def test_a_key_that_reaches_only_some_results_says_so(tmp_path, changes, message):
    assert about(moored(tmp_path, {"design": DESIGN} | changes), message)
