import pytest

from campaign import example_names, load_study
from campaign.examples import example_path
from campaign.study import differences
from tests.campaign.cli.commands import moorcast

STUDIES = [name for name in example_names() if example_path(name).name == "study.toml"]


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
@pytest.mark.parametrize("name", STUDIES)
def test_a_copy_stands_alone_and_is_the_same_study(tmp_path, name):
    assert moorcast("init", name, tmp_path / "mine").code == 0
    assert '"../' not in (tmp_path / "mine/study.toml").read_text()
    assert differences(load_study(name), load_study(tmp_path / "mine")) == []


def test_init_overwrites_nothing_and_then_writes_nothing(tmp_path):
    (tmp_path / "gulf-42040-storms.toml").write_text("my own")
    finished = moorcast("init", "demo", tmp_path)
    assert (finished.code, "exists already" in finished.err) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [
        ("gulf-42040-storms.toml", "my own")
    ]


def test_the_list_describes_every_example():
    examples = moorcast("init", "--list", "--json").json["examples"]
    assert examples[0]["name"] == "demo"
    assert {"gulf-subset", "gulf-monte-carlo", "substation"} < {example["name"] for example in examples}
    assert all(len(example["description"]) > 20 for example in examples)


@pytest.mark.filterwarnings("ignore::solvers.ModelWarning")
def test_the_two_gulf_studies_share_one_mooring():
    changed = differences(load_study("gulf-subset"), load_study("gulf-monte-carlo"))
    assert {difference.key.partition(".")[0] for difference in changed} == {"name", "method"}
