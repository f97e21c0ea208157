"""docs/study.md names every key and option, and its examples work."""

import re
from pathlib import Path

import numpy as np
import pytest
import typer.main

from campaign import build_model, init_example, load_study
from campaign.cli.app import app
from campaign.study import StudySettings
from campaign.study.parameters import DistributionSettings
from uq.reading.validation import tables_in

PAGE = (Path(__file__).parents[3] / "docs/study.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^#{2,3} (.*)\n((?:(?!#{2,3} ).*\n)*)", PAGE, re.MULTILINE))
ON_OTHER_PAGES = {"method", "life", "design", "response.riser"}

pytestmark = pytest.mark.filterwarnings("ignore::solvers.ModelWarning")


def section_of(table):
    found = [
        text for title, text in SECTIONS.items() if re.search(rf"\[{re.escape(table)}(\.NAME)?\]", title)
    ]
    return found[0] if found else None


def undocumented(model, table, text):
    for key, field in model.model_fields.items():
        path = f"{table}.{key}".lstrip(".")
        if not section_of(path) and f"`{key}`" not in text:
            yield path
        if path not in ON_OTHER_PAGES:
            for inner in tables_in(field.annotation):
                yield from undocumented(inner, path, section_of(path) or text)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_every_key_stands_under_its_table():
    assert list(undocumented(StudySettings, "", SECTIONS["The top of the file"])) == []
    assert list(undocumented(DistributionSettings, "a", SECTIONS["Uncertain parameters"])) == []


@pytest.mark.parametrize("name", ["init", "check", "simulate", "static", "drive"])
def test_every_option_is_named(name):
    command = typer.main.get_command(app).commands[name]
    options = [option for parameter in command.params for option in parameter.opts if option.startswith("--")]
    assert options
    assert [option for option in options if f"`{option}" not in PAGE] == []


def test_the_first_study_is_the_demos_mooring(tmp_path):
    init_example("demo", tmp_path)
    (tmp_path / "short.toml").write_text(blocks("toml")[0])
    assert load_study(tmp_path / "short.toml").mooring == load_study("demo").mooring


def test_the_python_example_runs():
    names = {}
    exec(blocks("python")[0], names)
    assert names["deeper"].parameters[0].mean == pytest.approx(0.25)


def test_the_function_example_runs(tmp_path):
    init_example("demo", tmp_path)
    (tmp_path / "own.toml").write_text(blocks("toml")[-1])
    (tmp_path / "model.py").write_text(blocks("python")[-1])
    model = build_model(load_study(tmp_path / "own.toml"))
    rows = model.evaluate(np.zeros((1, model.dim)))
    assert rows["response"] == pytest.approx(rows["max_tension"][:, 0] / 9e6)
