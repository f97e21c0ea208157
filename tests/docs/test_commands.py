"""The manual's commands and Python examples, run as printed but for shorter and fewer simulations."""

import shlex
from pathlib import Path

import pytest
import typer.main

import campaign
from campaign.cli.app import app
from tests.campaign.cli.commands import moorcast
from tests.campaign.report.reading import text_of
from tests.docs.own_files import write_own_files
from tests.docs.pages import PAGES, blocks

SHORT = {"simulation.duration": 30, "simulation.transient": 30}
SAMPLED = SHORT | {"method.samples": 100}
FEW = {"method.name": "monte-carlo", "method.samples": 16}
SMALLER = {
    "demo": SAMPLED,
    "wind": SHORT | FEW,
    "study.toml": SHORT | {"method.samples": 200, "strength.bias": 0.3},  # so that short storms break a line
    "calm-buoy": {"simulation.duration": 10, "simulation.transient": 10, "method.directions": ""},
}
# These need a queue or hours. Their options are checked below, and they have tests of their own.
ONLY_PARSED = {"clusters", "benchmarks", "sizing", "validation"}


def commands(page):
    lines = "\n".join(blocks(page, "sh", "console")).replace("\\\n", " ").splitlines()
    split = (shlex.split(line.removeprefix("$ "), comments=True) for line in lines)
    return [words[1:] for words in split if words[:1] == ["moorcast"]]


def is_pattern(word):
    return "*" in word and "=" not in word


def smaller(words):
    words = [
        str(name) for word in words for name in (sorted(Path().glob(word)) if is_pattern(word) else [word])
    ]
    if words[0] in ("run", "check", "simulate") and words[1] in SMALLER:
        other_climate = any(word.startswith("climate.file=") for word in words)
        changes = SMALLER[words[1]] | (FEW if other_climate else {})
        changes = SHORT if "method.name=hindcast" in words else changes
        words += [f"--set={key}={value}" for key, value in changes.items()]
    if words[0] == "size":
        words += [f"--set={key}={value}" for key, value in (SHORT | {"method.samples": 50}).items()]
    extra = {"size": ["--workers=0"], "run": ["--workers=0"], "damaged": ["--workers=0", "--samples=8"]}
    return words + extra.get(words[0], []) + (["--resamples=0"] if words[:2] == ["metocean", "fit"] else [])


@pytest.fixture(scope="module")
def own_folder(tmp_path_factory):
    """Shared, so that a campaign that several pages run is simulated once."""
    folder = tmp_path_factory.mktemp("own")
    write_own_files(folder)
    (folder / "study.toml").write_text(blocks("tutorial", "toml")[0])
    return folder


@pytest.fixture
def at_home(own_folder, monkeypatch):
    monkeypatch.chdir(own_folder)
    if not Path("site.toml").exists():
        assert moorcast(*smaller(commands("tutorial")[1])).code == 0


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page) and page not in ONLY_PARSED])
def test_the_commands_run(at_home, page):
    for table in blocks(page, "text"):
        if table.startswith("# ") and table.split()[1].endswith(".csv"):
            Path(table.split()[1]).write_text(table)
    for words in commands(page):
        finished = moorcast(*smaller(words))
        assert finished.code == 0, f"{shlex.join(words)}: {finished.err}"
    if page == "tutorial":
        for report in ("first/report-milder", "era5/report", "basis/report"):
            assert "Annual failure probability" in text_of(Path(f"runs/{report}.html"))
        assert all(map(Path.exists, map(Path, ("site.html", "storm/simulation.html", "runs/first/export"))))


@pytest.mark.parametrize("page", sorted(ONLY_PARSED))
def test_the_long_commands_are_understood(page):
    assert commands(page)
    for words in commands(page):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context("moorcast", words)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning", "ignore::uq.SamplingWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python") and page != "study"])
def test_the_python_examples_run(at_home, monkeypatch, page):
    run_study = campaign.run_study
    monkeypatch.setattr(
        campaign, "run_study", lambda study, out, **_: run_study(study.changed(SAMPLED), out, workers=0)
    )
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert len(names) > 2
