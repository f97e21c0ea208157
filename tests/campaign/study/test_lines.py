"""A study's lines: data that disagree, power cables, and loads past the end of a curve."""

import numpy as np
import pytest

from campaign import (
    InputError,
    build_model,
    drive,
    run_study,
    simulate,
    simulate_sample,
    summarise,
)
from solvers import ModelWarning
from tests.campaign.study.studies import moored
from tests.solvers.decks import CABLE, CHAIN, SLACK_ROPE, deck

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")

R3 = {"material": "studless-chain", "grade": "R3"}
SHORT = {"simulation": {"duration": 60.0, "transient": 40.0}, "method.samples": 8}


def from_file(folder, text, chain=None, **changes):
    folder.mkdir(exist_ok=True)
    (folder / "lines.dat").write_text(text)
    lines = {"lines": None, "site.depth": None, "mooring.file": "lines.dat"}
    return moored(folder, lines | {"line_types": {"chain": chain or R3 | {"size": 0.08}}} | SHORT | changes)


def about(study, word):
    return [text for text in study.warnings if word in text]


def test_a_size_that_the_mass_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"size is 0.144 m.* 80 mm studless-chain.*Diam.*size = 0.080"):
        from_file(tmp_path, deck(), R3 | {"size": 0.144})
    study = from_file(tmp_path, deck())
    assert study.mooring.sections[0].type.breaking_strength == pytest.approx(5366e3, abs=500)
    assert not about(study, "line_types")


@pytest.mark.parametrize(
    ("chain", "message"),
    [
        (R3 | {"size": 0.095}, "size is 0.095 m.* 80 mm"),
        (R3 | {"size": 0.06}, "size is 0.06 m.* 80 mm"),
        ({"material": "polyester", "size": 0.144}, "size is 0.144 m.* 435 mm polyester"),
        (R3 | {"size": 0.08, "breaking_strength": 15e6}, "15,000 kN, but 80 mm .* 5,366 kN"),
        (R3 | {"size": 0.08, "diameter": 0.125}, "1.3 times as dense as steel"),
        ({"breaking_strength": 5e6, "mass": 400.0}, "3.1 times as dense as steel"),
        ({"material": "polyester", "size": 0.144, "mass": 14.0}, "equals the rope's nominal size.*0.114 m"),
    ],
)
def test_values_that_disagree_are_named(tmp_path, chain, message):
    with pytest.warns(ModelWarning, match=f"line_types.chain.*{message}"):
        from_file(tmp_path, deck(), chain)


def test_a_studys_own_line_types_are_checked_too(tmp_path):
    with pytest.raises(InputError, match=r"size is 0.16 m.* 89 mm"):
        moored(tmp_path, {"line_types.chain.mass": 158.0})
    with pytest.raises(InputError, match="nominal size of a chain"):
        moored(tmp_path, {"line_types.chain.diameter": 0.16})


def test_a_nominal_size_in_diam_is_named_once_until_the_study_corrects_it(tmp_path):
    nominal = deck().replace("0.144", "0.08")
    [text] = about(from_file(tmp_path, nominal), "dense")
    assert "nominal size" in text and "line_types.chain.diameter" in text
    assert not about(from_file(tmp_path, nominal, R3 | {"size": 0.08, "diameter": 0.144}), "dense")


@pytest.fixture(scope="module")
def with_cable(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cable")
    design = {"hs": 5.0, "tp": 10.0, "waves_from": 270.0, "wind_speed": 0.0, "current_speed": 0.0}
    design |= {"realisations": 4, "duration": 30.0, "missing": []}
    study = from_file(folder, CABLE, design=design, life={"corrosion": 2e-4})
    return run_study(study, folder / "out", workers=0, progress=False)


def test_a_campaign_leaves_the_cable_out_and_says_so(with_cable):
    stored, summary = with_cable.samples, summarise(with_cable)
    assert stored["line"].values.tolist() == ["1", "2"]
    assert stored["response"].values == pytest.approx(stored["max_tension"].values.max(axis=1) / 5366e3, 1e-3)
    [text] = [text for text in summary.warnings if "left out of the failure probability" in text]
    assert "lines 7 and 8" in text and "without bending" in text
    assert summary.figure("conditional_failure_probability").interval[1] < 0.5
    assert {row[1] for row in summary.table("design_tensions").rows} <= {"1/1 chain", "2/1 chain"}


def test_the_cable_is_simulated_under_its_own_ids(with_cable):
    again = simulate_sample(with_cable)
    assert again.lines == ("1", "2", "7", "8")
    assert (again.outcome.max_tension > 1e3).all()
    assert not [text for text in again.warnings if "other tensions" in text]


def test_a_cable_never_breaks(with_cable):
    model = build_model(with_cable.study.changed({"damage.break_at_strength": True}))
    tensions = model.case(np.zeros(model.dim)).break_tensions
    assert np.isfinite(tensions).tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        ({"line_types.cable": {"breaking_strength": 5e5}}, "1782"),
        ({"line_types.cable": {"power_cable": False}}, "1782"),
        ({"response.line": "8"}, "1782"),
        ({"line_types.cable": {"breaking_strength": 5e5, "power_cable": True}}, "12"),
    ],
)
def test_a_study_has_the_last_word_on_what_is_a_cable(tmp_path, changes, lines):
    study = from_file(tmp_path, CABLE, **changes)
    assert [line.name for line in study.mooring.lines if not line.is_power_cable] == list(lines)
    assert len(about(study, "left out of the failure probability")) == (lines == "12")


def test_a_cable_cannot_be_the_whole_mooring(tmp_path):
    with pytest.raises(InputError, match="no mooring line is left"):
        moored(tmp_path, {"line_types.chain.power_cable": True})
    with pytest.raises(InputError, match="only the power cable"):
        from_file(tmp_path, CABLE, **{"damage.absent": ["1", "2"]})


def test_simulations_that_pass_the_last_row_of_a_curve_are_counted(tmp_path):
    study = from_file(tmp_path, deck(), {"breaking_strength": 5e6, "curve": [[0, 0], [6e-4, 3.3e5]]})
    assert not about(study, "last row")
    assert [text for text in simulate(study).warnings if "past the last row" in text]
    results = run_study(study, tmp_path / "out", workers=0, progress=False)
    count = int((results.samples["max_tension"].values.max(axis=1) > 3.3e5).sum())
    assert [text for text in summarise(results).warnings if f"in {count} of 8 simulations" in text]


def surge(folder, text, amplitude):
    time = np.arange(0, 24.01, 0.01)
    rows = np.column_stack([time, amplitude * (1 - np.cos(np.pi * time / 4)), 0 * time, 0 * time])
    np.savetxt(folder / "motion.csv", rows, delimiter=",", header="time,surge,sway,heave", comments="")
    (folder / "moor.dat").write_text(text)
    return folder / "moor.dat", folder / "motion.csv"


def test_the_snap_of_a_slack_rope_is_resolved_in_time_and_doubted_in_length(tmp_path):
    """MoorDyn 2.7.2, from rest, gives 8.17 kN with these 20 segments, and 5.76 kN with 40."""
    files = surge(tmp_path, SLACK_ROPE, 1.75)
    with pytest.warns(ModelWarning, match=r"line 1 is not resolved.* but 5\.\d kN with twice the segments"):
        assert drive(*files).tension.max() == pytest.approx(8170, rel=0.05)
    with pytest.warns(ModelWarning, match="twice the segments|Shorten the step") as caught:
        drive(*files, step=0.3)
    assert "Shorten the step" in str(caught[0].message)


@pytest.mark.filterwarnings("error::solvers.ModelWarning")
def test_a_line_that_stays_taut_is_not_doubted(tmp_path):
    assert drive(*surge(tmp_path, CHAIN, 0.5)).tension.min() > 1e5
    with pytest.raises(InputError, match=r"moor.dat.*no line ends at a fairlead"):
        drive(*surge(tmp_path, CHAIN.replace("2 Coupled", "2 Fixed"), 0.5))
