import math

import pytest

from tests.campaign.cli.commands import moorcast

PUMPS = """
service_life = 10
[parts.pump]
rate = 0.1
[parts."kühler"]
mttf = 20
"""
MOORING = "[moorings.m]\nstrength = 1e7\nload_cov = 0.3\n"


@pytest.fixture
def system(tmp_path):
    def run(text, *arguments, encoding="utf-8"):
        (tmp_path / "system.toml").write_bytes(text.encode(encoding))
        return moorcast("system", tmp_path / "system.toml", *arguments)

    return run


def rows(finished, table="results"):
    return finished.json["tables"][table]["rows"]


def test_copies_are_independent_also_when_nested(system):
    blocks = """
    [blocks]
    pumps = {parallel = ["pump"], copies = 2}
    train = {series = ["pumps", "kühler"]}
    plant = {at_least = 2, of = ["train"], copies = 3}
    """
    finished = system(PUMPS + blocks, "--json")
    train = (1 - (1 - math.exp(-1)) ** 2) * math.exp(-0.5)
    (plant,) = rows(finished)
    assert (plant["name"], plant["estimate"]) == ("plant", "single")
    assert plant["reliability"] == pytest.approx(3 * train**2 - 2 * train**3)
    shares = {row["part"]: row["upper"] for row in rows(finished, "risk_shares")}
    assert shares.keys() == {"pump", "kühler"}
    assert sum(shares.values()) == pytest.approx(1)


def test_a_part_in_two_blocks_is_one_item(system):
    blocks = '[blocks]\nboth = {series = ["pump", "kühler"]}\neither = {parallel = ["both", "pump"]}'
    finished = system(PUMPS + blocks, "--json")
    assert rows(finished)[0]["mttf"] == pytest.approx(10)
    assert (
        "Each of these is one item, shared by every block that names it: pump."
        in finished.json["assumptions"]
    )


def test_the_lower_estimate_takes_the_better_end_of_each_range_in_either_order(system):
    lower, upper = rows(
        system("service_life = 10\n[parts.a]\nmttf = [10, 40]\nmttr_days = [20, 2]", "--json")
    )
    assert (lower["mttf"], upper["mttf"]) == pytest.approx((40, 10))
    assert (lower["downtime"], upper["downtime"]) == pytest.approx((2 / 40, 20 / 10), rel=0.02)


@pytest.mark.parametrize(("conversion", "rate"), [("constant", -math.log(0.8) / 10), ("linear", 0.02 / 0.8)])
def test_an_annual_probability_is_converted(system, conversion, rate):
    text = f'service_life = 10\n[parts.a]\nannual_probability = 0.02\nconversion = "{conversion}"'
    (result,) = rows(system(text, "--json"))
    assert (result["failure_probability"], result["failure_rate"]) == pytest.approx((0.2, rate))


def test_a_part_left_out_of_the_diagram_is_pointed_out(system):
    assert "belong to no assessed block: kühler" in system(PUMPS + '[blocks.b]\nseries = ["pump"]').out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(system, encoding):
    assert (
        system(PUMPS.replace("\n", "\r\n"), "--json", encoding=encoding).json == system(PUMPS, "--json").json
    )


def test_a_formula_for_a_name_stays_text_in_the_csv_files(system, tmp_path):
    assert system('service_life = 5\n[parts."=1+1"]\nrate = 0.1', "--out", tmp_path).code == 0
    assert (tmp_path / "results.csv").read_text().splitlines()[1].startswith("'=1+1,")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[blocks]\na = {series = ["b"]}\nb = {series = ["pump", "a"]}', "the blocks form a cycle"),
        (
            '[blocks.a]\nseries = ["pumps"]',
            "names 'pumps', which is not a part or block. Did you mean 'pump'?",
        ),
        ('[blocks.a]\nparalel = ["pump"]', "Did you mean 'parallel'?"),
        ('[blocks.a]\nparallel = ["pump", "pump"]', "use copies"),
        ('[blocks.a]\nat_least = 3\nof = ["pump"]\ncopies = 2', "needs 3 of 2"),
        (
            '[blocks]\na = {parallel = ["pump"], copies = 2}\nb = {series = ["a", "pump"]}',
            "unclear which copy",
        ),
        (
            '[blocks]\na = {series = ["pump"], copies = 999}\nb = {series = ["a"], copies = 999}',
            "more than 10,000",
        ),
        ('[compare]\nall = ["pomp"]', "compare.all names 'pomp'"),
        (
            "[parts.a]\nannual_probability = 2",
            "parts.a.annual_probability: a probability must lie between 0 and 1",
        ),
        ("[parts.a]\nannual_probability = [0.1, -0.1]", "between 0 and 1, not -0.1"),
        ("[parts.a]\nannual_probability = 0.2", "parts.a: an annual probability of 0.2 for 10 years"),
        ("[parts.a]\nrate = nan", "must be a finite number"),
        ("[parts.a]\nrate = 0,1", "decimal"),
        ("[parts.a]\nrate = [0,1, 0,2]", "a lower and an upper"),
        ("[parts.a]\nmttr_days = 3", "give one of rate, mttf, annual_probability"),
        ('[parts.a]\nrate = 0.1\nconversion = "linear"', "would have no effect"),
        (MOORING + "tensions = [7e6, 5e6]", "rising order"),
        (MOORING + "tensions = [5e6, 7e6]\nlines_lost = 3", "lines_per_corner"),
        ('[moorings.m]\ntensions = [5e6]\nload_cov = 0.3\nchain = {grade = "R4", size = 100}', "in metres"),
        ('[moorings.m]\nintact = "nowhere"', "nowhere"),
        ('[moorings.m]\nintact = "a"\nlines_lost = 2', "needs a damaged campaign"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cure(system, text, message):
    finished = system(PUMPS + text)
    assert finished.code == 2
    assert "system.toml" in finished.err
    assert message in finished.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\n" + PUMPS, "Upgrade moorcast"),
        ('[method]\nname = "subset"', "is a study"),
        ("", "empty"),
    ],
)
def test_another_kind_of_file_is_named_as_such(system, text, message):
    finished = system(text)
    assert finished.code == 2
    assert message in finished.err
