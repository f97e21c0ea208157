import json
import os
import subprocess
import sys
import warnings

import pytest

import campaign
import solvers.errors
import uq.reading.errors
from campaign.cli.failures import run_guarded
from campaign.output.terminal import print_json, print_table
from tests.campaign.cli.commands import moorcast


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize(
    ("error", "code", "shown"),
    [
        (campaign.InputError("[bold]a[/red]"), 2, "Error: [bold]a[/red]"),
        (solvers.errors.InputError("b"), 2, "Error: b"),
        (uq.reading.errors.InputError("c"), 2, "Error: c"),
        (FileNotFoundError(2, "No such file", "d.csv"), 2, "d.csv: No such file"),
        (campaign.CampaignError("e"), 1, "Error: e"),
        (solvers.errors.ConvergenceError("f"), 1, "Error: f"),
        (OSError(28, "No space left on device"), 1, "No space left"),
        (KeyError("g"), 1, "unexpected KeyError"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_a_failure_gives_its_exit_code_and_no_traceback(capsys, monkeypatch, error, code, shown):
    def command():
        raise error

    monkeypatch.delenv("MOORCAST_DEBUG", raising=False)
    assert run_guarded(command) == code
    out, err = capsys.readouterr()
    assert (out, shown in err, "Traceback" in err) == ("", True, False)


def test_an_interrupt_inside_a_command_exits_with_130(monkeypatch):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr("campaign.cli.init.example_names", interrupted)
    assert moorcast("init", "--list").code == 130


def test_a_warning_is_shown_once_and_plainly(capsys):
    def command():
        warnings.simplefilter("always")
        for _ in range(2):
            warnings.warn("mind [the] gap", stacklevel=1)

    assert run_guarded(command) == 0
    assert capsys.readouterr() == ("", "Warning: mind [the] gap\n")


def test_users_text_in_a_table_is_neither_markup_nor_a_terminal_command(capsys):
    print_table("[/x]", ["[b]"], [["[link=x]a :smile:\x1b[2J"]])
    out = capsys.readouterr().out
    assert "[/x]" in out and "[b]" in out and "[link=x]a :smile:?[2J" in out


def test_json_is_strict(capsys):
    print_json({"values": (float("nan"), float("inf"), 1.5)})
    assert json.loads(capsys.readouterr().out) == {"values": [None, None, 1.5], "warnings": []}


def test_with_json_nothing_else_reaches_standard_output(tmp_path):
    (tmp_path / "model.py").write_text("import os\nprint('python')\nos.write(1, b'native')\nrun = len\n")
    (tmp_path / "study.toml").write_text(
        '[response]\nfunction = "model.py:run"\nnormals = 2\n[method]\nname = "monte-carlo"\n'
    )
    finished = python("-m", "campaign", "check", tmp_path, "--json")
    assert json.loads(finished.stdout)["random_variables"] == 2
    assert "python" in finished.stderr and "native" in finished.stderr


def test_help_loads_no_heavy_package():
    script = (
        "import sys; from campaign.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    )
    finished = python("-c", script)
    assert "simulate" in finished.stdout
    assert not {"numpy", "pydantic", "dask", "bokeh", "numba"} & set(finished.stderr.split())


def test_a_reader_that_leaves_early_gets_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "campaign", "init", "--list"]
    finished = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True, timeout=300)
    os.close(writing)
    assert finished.stderr == ""


def test_version_and_usage_errors():
    assert moorcast("--version").out.startswith("moorcast 0.")
    assert moorcast("static").code == moorcast("chek", "demo").code == 2


def test_every_public_name_can_be_imported():
    assert all(getattr(campaign, name).__name__ == name for name in campaign.__all__)
