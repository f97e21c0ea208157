import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deploy import InputError, load_profile
from deploy.profiles import shipped_profile, shipped_profiles
from deploy.profiles.values import megabytes, seconds
from tests.campaign.cli.commands import moorcast
from tests.deploy.sites import write_profile


@pytest.mark.parametrize("kind", shipped_profiles())
def test_a_shipped_profile_is_valid_and_so_is_every_key_in_its_comments(tmp_path, kind):
    path = tmp_path / "site.toml"
    assert moorcast("cluster", "init", kind, path).code == 0
    assert load_profile(path).scheduler == kind
    for name in ("ca.pem", "client.pem", "client.key"):
        (tmp_path / name).touch()
    path.write_text(re.sub(r"(?m)^# (?=\w+ = |\[)", "", shipped_profile(kind)))
    profile = load_profile(path)
    assert profile.model_fields_set == set(type(profile).model_fields)


def test_the_manuals_profiles_are_valid_and_it_names_every_key(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "clusters.md").read_text(encoding="utf-8")
    for name in ("ca.pem", "client.pem", "client.key"):
        (tmp_path / name).touch()
    [batch, running] = re.findall(r"```toml\n(.*?)```", manual, re.S)
    for text in (batch, running):
        (tmp_path / "site.toml").write_text(text)
        for key in type(load_profile(tmp_path / "site.toml")).model_fields:
            assert re.search(rf"`\[?{key}\]?`|^{key} = ", manual, re.M), key


def test_init_keeps_an_existing_file_and_offers_the_nearest_kind(tmp_path):
    path = write_profile(tmp_path)
    before = path.read_text()
    assert moorcast("cluster", "init", "pbs", path).code == 2
    assert path.read_text() == before
    assert "Did you mean 'slurm'?" in moorcast("cluster", "init", "slrum", tmp_path / "new.toml").err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"waltime": "1h"}, "unknown key waltime. Did you mean 'walltime'?"),
        ({"partition": "long"}, "unknown key partition. Did you mean 'queue'?"),
        ({"driver": {"memroy": "1GB"}}, "unknown key driver.memroy. Did you mean 'memory'?"),
        ({"driver": {"jobs": 3}}, "driver.jobs. It belongs at the top of the file, above the first [table]"),
        ({"job-extra-directives": []}, "Did you mean 'directives'?"),
        ({"site": {"walltime": "1h"}}, "Remove the heading [site]"),
        ({"scheduler": "slrum"}, "scheduler cannot be 'slrum'. Did you mean 'slurm'?"),
        ({"scheduler": None}, "scheduler is missing"),
        ({"cores": None}, "cores is missing"),
        ({"cores": 0}, "cores must be at least 1, not 0"),
        ({"cores": True}, "cores must be a whole number"),
        ({"jobs": 10**6}, "jobs must be at most 1,000"),
        ({"memory": 64}, 'memory must be an amount with its unit, such as "64GB"'),
        ({"walltime": "12:00"}, 'walltime must look like "04:00:00"'),
        ({"walltime": 60}, 'walltime must look like "04:00:00"'),
        ({"walltime": "00:00:30"}, "walltime must be between a minute and a year"),
        ({"host": "0.0.0.0"}, "host must be one name or IPv4 address"),
        ({"directives": ["qos=long"]}, "directives.1 must be an option"),
        ({"directives": ["--qos=long\necho out"]}, "directives.1 must be one line"),
        ({"directives": ["--array=1-9"]}, "remove '--array=1-9' from directives"),
        ({"shared_directory": "a\nb"}, "shared_directory must be one line"),
    ],
)
def test_a_mistake_is_named_with_its_cure(tmp_path, keys, message):
    with pytest.raises(InputError, match=r"site\.toml") as refusal:
        load_profile(write_profile(tmp_path, **keys))
    assert message in str(refusal.value)


@pytest.mark.parametrize("key", ["queue", "account", "interface", "host", "python"])
@pytest.mark.parametrize(
    "value", ["a\necho out", "a --exclusive", "$(echo out)", "a;b", "`a`", "-x", "a'b", ""]
)
def test_a_value_that_could_leave_its_place_in_a_script_is_refused(tmp_path, key, value):
    with pytest.raises(InputError, match=f"{key} must be one word"):
        load_profile(write_profile(tmp_path, **{key: value}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_profile_reads_the_same_however_it_was_saved(tmp_path, encoding):
    clean = write_profile(tmp_path)
    clean.write_text(clean.read_text() + 'setup = """\nmodule load é\nmodule list\n"""\n', encoding="utf-8")
    saved = tmp_path / "saved.toml"
    saved.write_bytes(clean.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert load_profile(saved) == load_profile(clean)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"queue = long", "The line reads: queue = long"), (b"#" * 200_000, "over 100 kB"), (b"", "is empty")],
    ids=["unquoted", "huge", "empty"],
)
def test_a_file_that_is_no_profile_is_refused(tmp_path, content, message):
    (tmp_path / "site.toml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_profile(tmp_path / "site.toml")


def test_everyday_spellings_are_understood(tmp_path):
    path = write_profile(
        tmp_path, scheduler="SLURM", account=1234, directives="#SBATCH -q x", python="env/python"
    )
    path.write_text(path.read_text().replace('"10min"', "04:30:00"))
    profile = load_profile(path)
    assert (profile.account, profile.directives, seconds(profile.walltime)) == ("1234", ("-q x",), 16200)
    assert profile.python == str(tmp_path / "env" / "python")
    assert [megabytes(text) for text in ("2G", "2 GiB", "2gb", "2048MB", "0.5TB")] == [2048] * 4 + [524288]


@given(st.integers(0, 300), st.integers(0, 23), st.integers(0, 59))
def test_every_way_to_write_a_walltime_agrees(days, hours, minutes):
    total = (days * 24 + hours) * 60 + minutes
    forms = (f"{days}-{hours:02}:{minutes:02}:00", f"{days * 24 + hours}:{minutes:02}:00", f"{total} min")
    assert {seconds(form) for form in forms} == {60 * total}


def test_a_schedulers_address_is_a_profile_even_as_a_path():
    assert load_profile(Path("tls://127.0.0.1:8786")).address == "tls://127.0.0.1:8786"
