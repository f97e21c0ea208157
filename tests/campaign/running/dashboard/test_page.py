from dataclasses import replace

import pytest

from campaign.running.dashboard import CampaignPage, Curve, Snapshot, Stage
from deploy import Jobs, open_cluster
from tests.campaign.running.dashboard.watching import CURVE, open_tab
from tests.campaign.running.toy import SUBSET, Driver, write_study
from tests.deploy.sites import eventually

NAME = '<img src=x onerror="document.title=1"> $$x$$'
WAITING = Snapshot(NAME, "subset", jobs=Jobs(queued=3, reason="<b>Priority</b>"))
WORKING = replace(
    WAITING,
    stages=(Stage("level 0", 1000, 1000), Stage(NAME, 250, 800)),
    done=1250,
    planned=4200,
    failed=2,
    rate=12.5,
    seconds_left=236,
    cores=32,
    busy=0.934,
    driver_load=0.85,
    seconds_since_result=75,
    jobs=Jobs(queued=1, running=2),
    curve=Curve([1, 2, 3, 4], [1, 0.1, 0.01, 0], NAME, lower=[1, 0.05, 0, 0], upper=[1, 0.2, 0.03, 0.01]),
)


@pytest.fixture
def cluster():
    with open_cluster(workers=1) as opened:
        yield opened


def test_the_page_is_linked_follows_the_campaign_and_keeps_text_as_text(cluster):
    CampaignPage(cluster.client).close()  # An earlier campaign on the same scheduler.
    page = CampaignPage(cluster.client)
    with open_tab(f"{cluster.dashboard}/system") as (tab, errors):
        tab.get_by_role("link", name="Campaign").click()
        tab.get_by_text("Waiting for a campaign").wait_for()
        errors.clear()
        page.show(WAITING)
        tab.get_by_text("Waiting in the queue: <b>Priority</b>").wait_for()
        page.show(WORKING)
        tab.wait_for_function(f"{CURVE}.length == 3")
        tiles = [" ".join(text.split()) for text in tab.locator(".tile").all_inner_texts()]
        assert tiles[:2] == ["1,250 simulations of 4,200", "12.5 a second"] and tiles[2].startswith("3")
        assert tiles[3:7] == ["2 failed", "32 cores", "2 jobs running", "1 jobs queued"]
        assert tiles[8:] == ["93 % workers busy", "85 % driver load", "1 min 15 s since the last result"]
        assert tab.locator(".stage").last.text_content() == f"{NAME} 250 of 800"
        assert tab.locator("h1").text_content() == f"{NAME}subset"
        assert (tab.title(), errors) == ("Dask: Campaign", [])


def test_a_change_in_dasks_internals_costs_only_the_page(cluster, monkeypatch):
    monkeypatch.delattr("distributed.dashboard.core.BokehApplication")
    with pytest.warns(UserWarning, match="no Campaign page"):
        page = CampaignPage(cluster.client)
    page.show(WORKING)
    assert not page.available and cluster.client.submit(abs, -1).result() == 1


def test_a_real_runs_curve_grows_on_the_page(tmp_path):
    study = write_study(tmp_path, SUBSET.replace("levels = 4", "levels = 100"))
    (tmp_path / "pause").write_text("0.04")
    with Driver(study, tmp_path / "out", "--workers", 1) as driver:
        address = eventually(lambda: next((w for w in driver.said.split() if w.endswith("/campaign")), None))
        with open_tab(address) as (tab, _):
            tab.wait_for_function(f"{CURVE}.length > 0")
            tab.wait_for_function(f"Math.min(...{CURVE}) < {tab.evaluate(f'Math.min(...{CURVE})') / 2}")
            assert tab.locator(".stage").first.text_content() == "level 0 100 of 100"
