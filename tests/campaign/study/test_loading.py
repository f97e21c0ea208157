import json
import shutil

import pytest

from campaign import InputError, Study, load_study
from campaign.study import differences
from tests.campaign.study.studies import CLIMATE, FROM_MOORDYN, MOORDYN, moored, normal, write_study

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def changed_keys(old, new):
    return {difference.key: difference.affects_samples for difference in differences(old, new)}


def test_a_guessed_code_page_is_pointed_out(tmp_path):
    path = write_study(tmp_path, {"name": "Ægir"})
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1252"))
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        assert load_study(path).name == "Ægir"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_on_windows_is_the_same_study(tmp_path, encoding):
    path = write_study(tmp_path, {"name": "Ægir"})
    clean = load_study(path)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert differences(clean, load_study(path)) == []


@pytest.mark.parametrize(
    "spelling", [r'"data\new.dat"', r'"data\\new.dat"', r"'data\new.dat'", r'".\data\new.dat"']
)
def test_a_windows_path_finds_its_file(tmp_path, spelling):
    path = write_study(tmp_path, FROM_MOORDYN)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/new.dat").write_text(MOORDYN.replace("830.0", "835.0"))
    path.write_text(path.read_text().replace('"lines.dat"', spelling))
    assert load_study(path).mooring.sections[0].length == 835


def test_overrides_take_numbers_bare_text_lists_and_nothing(tmp_path):
    overrides = ["method.seed=7", "name=North = best", "lines.leg.sections.2.length = 1.6e2"]
    overrides += ["lines.leg.angles=[0, 180]", "floater.wind="]
    study = load_study(write_study(tmp_path), overrides)
    assert (study.method.seed, study.name, study.floater.wind) == (7, "North = best", None)
    assert [section.length for section in study.mooring.sections] == [700, 160, 700, 160]


def test_another_method_drops_the_keys_that_it_lacks_but_not_those_typed(tmp_path):
    path = write_study(tmp_path, {"method": {"name": "subset", "p0": 0.1, "seed": 5}})
    method = load_study(path, ["method.samples=30", "method.name=Monte Carlo"]).method
    assert (method.name, method.samples, method.seed) == ("monte-carlo", 30, 5)
    with pytest.raises(InputError, match=r"unknown key method\.p0"):
        load_study(path, ["method.p0=0.2", "method.name=monte-carlo"])


def test_a_typed_path_starts_at_the_working_folder(tmp_path, monkeypatch):
    path = write_study(tmp_path / "study", FROM_MOORDYN)
    (tmp_path / "lines.dat").write_text(MOORDYN.replace("830.0", "835.0"))
    monkeypatch.chdir(tmp_path)
    assert load_study(path).mooring.sections[0].length == 830
    assert load_study(path, ["name=my lines.dat"]).mooring.sections[0].length == 830
    assert load_study(path, ["mooring.file=lines.dat"]).mooring.sections[0].length == 835


def test_a_study_is_rebuilt_from_its_data_after_its_files_are_gone(tmp_path):
    study = moored(tmp_path / "inputs", CLIMATE | FROM_MOORDYN | {"site.depth": normal(200, 2)})
    shutil.rmtree(tmp_path / "inputs")
    rebuilt = Study(json.loads(json.dumps(study.document)), study.files)
    assert (rebuilt.mooring, rebuilt.climate) == (study.mooring, study.climate)
    assert (rebuilt.hydrodynamics.drift.values == study.hydrodynamics.drift.values).all()
    assert rebuilt.changed({"line_types.chain.mass": 300}).mooring.sections[0].type.mass == 300


def test_files_of_a_stored_study_stay_inside_their_folder(tmp_path):
    study = moored(tmp_path)
    with pytest.raises(InputError, match="relative path"):
        Study(study.document, study.files | {"mooring/../../x": b"1"})


def test_moving_a_study_or_writing_out_a_default_changes_nothing(tmp_path):
    here = moored(tmp_path / "a", FROM_MOORDYN | {"name": "same"})
    there = moored(tmp_path / "b", FROM_MOORDYN | {"name": "same", "method.seed": 1, "site.depth": 200})
    assert differences(here, there) == []


def test_differences_name_keys_distributions_and_files(tmp_path):
    old = moored(tmp_path, FROM_MOORDYN | {"site.depth": normal(200, 2)})
    (tmp_path / "lines.dat").write_text(MOORDYN.replace("830.0", "835.0"))
    changes = {"site.depth": normal(200, 3), "sea_state.hs": 7, "strength.cov": 0.1}
    new = moored(tmp_path, FROM_MOORDYN | changes)
    assert changed_keys(old, new) == {
        "sea_state.hs": True,
        "strength.cov": False,
        "site.depth.distribution": True,
        "file mooring/lines.dat": True,
    }
    assert differences(old, new)[0].text == "sea_state.hs was 6.0 and is now 7.0"


def test_strength_changes_the_samples_only_when_lines_break(tmp_path):
    breaking = moored(tmp_path, {"damage.break_at_strength": True})
    assert changed_keys(breaking, breaking.changed({"strength.cov": 0.1})) == {"strength.cov": True}


def test_reordered_distributions_are_a_change_as_they_swap_random_numbers(tmp_path):
    sea = {"hs": normal(6, 1), "tp": normal(11, 1), "waves_from": 0}
    old = moored(tmp_path, {"sea_state": sea})
    assert changed_keys(old, old.changed({"sea_state": dict(reversed(sea.items()))})) == {"parameters": True}
