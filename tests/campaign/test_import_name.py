"""`import moorcast`, and a user's own files that hide one of the packages."""

import subprocess
import sys

import pytest

import campaign
import deploy
import moorcast
import solvers
import uq


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


def test_moorcast_gives_the_public_names_themselves():
    assert set(dir(moorcast)) == {*campaign.__all__, "solvers", "uq"}
    assert all(getattr(moorcast, name) is getattr(campaign, name) for name in campaign.__all__)
    assert moorcast.uq is uq and moorcast.solvers is solvers
    assert not hasattr(moorcast, "misspelt")


def test_subpackages_are_not_loaded_twice():
    from moorcast.uq.metocean import Climate
    from moorcast.uq.sampling.tail import Tail

    assert Climate is uq.metocean.Climate and Tail is uq.Tail
    with pytest.raises(ModuleNotFoundError, match=r"moorcast\.uq\.misspelt"):
        import moorcast.uq.misspelt  # noqa: F401


def test_one_error_stands_for_all_bad_input():
    assert moorcast.InputError is solvers.InputError is uq.InputError is deploy.InputError


def test_importing_loads_no_heavy_library(tmp_path):
    script = "import sys, moorcast; print(*{'numpy', 'numba', 'pydantic', 'distributed'} & set(sys.modules))"
    assert python(tmp_path, "-c", script).stdout == "\n"


@pytest.mark.parametrize("name", ["solvers.py", "uq.py", "campaign.py", "uq/__init__.py"])
def test_a_file_in_the_way_is_named_and_not_run(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("print('my own code ran')")
    finished = python(tmp_path, "-c", "import moorcast")
    assert f"{tmp_path / name.partition('/')[0]} hides moorcast's own package" in finished.stderr
    assert finished.returncode and not finished.stdout


@pytest.mark.parametrize(
    ("module", "name"), [("campaign", "solvers"), ("moorcast", "uq"), ("campaign", "deploy")]
)
def test_a_command_names_it_without_a_traceback(tmp_path, module, name):
    (tmp_path / f"{name}.py").touch()
    finished = python(tmp_path, "-m", module, "run", "demo")
    assert finished.returncode == 2 and f"{name}.py hides" in finished.stderr
    assert "Traceback" not in finished.stderr


def test_a_folder_of_data_with_such_a_name_is_not_in_the_way(tmp_path):
    (tmp_path / "solvers").mkdir()
    assert python(tmp_path, "-m", "moorcast", "--version").stdout.startswith("moorcast ")


@pytest.mark.parametrize("module", ["campaign", "moorcast"])
def test_a_file_named_like_a_library_is_not_in_the_way_of_a_command(tmp_path, module):
    for name in ("typer", "dataclasses", "json"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('my own code ran')")
    assert python(tmp_path, "-m", module, "--version").stdout.startswith("moorcast ")
