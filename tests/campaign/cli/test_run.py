import xarray as xr

from tests.campaign.cli.commands import moorcast
from tests.campaign.running.toy import write_study
from tests.campaign.store.stores import flip


def test_run_and_status_print_the_same_json_and_nothing_else(tmp_path):
    study, out = write_study(tmp_path, mischief="print('chatter')"), tmp_path / "out"
    ran = moorcast("run", study, "--out", out, "--workers", 0, "--set", "method.samples=50", "--json")
    assert (ran.code, ran.json["simulations"], ran.json["failed"], ran.json["complete"]) == (0, 50, 0, True)
    assert "of 50 simulations" in ran.err
    assert moorcast("status", out, "--json").json == ran.json
    assert xr.open_zarr(out / "results.zarr").max_tension.shape == (50, 2)


def test_failures_are_listed_and_the_default_folder_is_safe_whatever_the_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = write_study(tmp_path, mischief="assert x.max() < 11, '[red]licence lost'")
    ran = moorcast("run", study, "--workers", 0, "--set", "name=../my study")
    assert ran.code == 0
    assert "[red]licence lost" in ran.out
    assert moorcast("status", tmp_path / "runs" / "my-study").out == ran.out


def test_exit_codes_tell_bad_input_from_damage(tmp_path):
    study, out = write_study(tmp_path), tmp_path / "out"
    assert moorcast("status", out).code == 2
    moorcast("run", study, "--out", out, "--workers", 0)
    changed = moorcast("run", study, "--out", out, "--set", "method.seed=5")
    assert changed.code == 2 and "method.seed was 1 and is now 5" in changed.err
    flip(out / "results.zarr" / "max_tension" / "c.0.0")
    damaged = moorcast("status", out, "--json")
    assert (damaged.code, damaged.out) == (1, "")
    assert "max_tension/c.0.0 fails its checksum" in damaged.err
