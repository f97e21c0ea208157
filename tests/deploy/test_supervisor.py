"""The supervisor against a queue in memory, with a clock that can pass a night in a moment."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deploy import ClusterError, Jobs
from deploy.batch.queues import Listed, State
from deploy.batch.supervisor import FAILURES_ALLOWED, OUTAGE_ALLOWED, SILENCE_ALLOWED, Supervisor


class Site:
    """The job list, the queue and the clock."""

    def __init__(self, folder):
        self.queue, self.now = self, 0.0
        self.listed, self.labels, self.connected = {}, {}, set()
        self.down = self.refusal = None
        self.supervisor = Supervisor(self, lambda label: folder / f"{label}.sh", lambda: self.now)

    def record(self, ids):
        pass

    def listing(self, ids):
        if self.down:
            raise ClusterError(self.down)
        return dict(self.listed)

    def submit(self, script):
        if self.refusal:
            raise ClusterError(self.refusal)
        job = str(len(self.labels) + 1)
        self.listed[job], self.labels[job] = Listed(State.QUEUED, "Priority"), script.stem
        return job

    def cancel(self, ids):
        for job in list(ids):
            self.listed.pop(job, None)
            self.connected.discard(job)

    def start(self, *jobs, connect=True):
        for job in jobs or self.listed:
            self.listed[job] = Listed(State.RUNNING)
            if connect:
                self.connected.add(job)

    def step(self, wanted, seconds=10, times=1):
        for _ in range(times):
            self.now += seconds
            self.supervisor.step(wanted, {self.labels[job] for job in self.connected})
        return self.supervisor.jobs


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)


@pytest.fixture
def working(site):
    site.step(2)
    site.start()
    assert site.step(2) == Jobs(running=2)
    return site


def test_nothing_is_submitted_until_it_is_wanted_and_waiting_is_no_failure(site):
    assert site.step(0) == Jobs()
    assert site.step(3, seconds=OUTAGE_ALLOWED, times=5) == Jobs(queued=3, reason="Priority")
    assert len(site.labels) == 3


def test_a_lost_job_is_replaced_however_often(working):
    for _ in range(10):
        working.cancel([min(working.listed)])
        working.step(2)
        working.start()
    assert working.step(2) == Jobs(running=2, replaced=10)


def test_queued_jobs_are_given_up_before_working_ones(site):
    site.step(4)
    site.start("3")
    site.start("4", connect=False)
    site.step(2)
    assert set(site.listed) == {"3", "4"}
    site.step(1)
    assert set(site.listed) == {"3"}


def test_a_queue_that_gives_no_answer_causes_no_submission(working):
    working.down = "squeue failed: Socket timed out"
    assert working.step(2, seconds=600, times=100) == Jobs(running=2, reason=working.down)
    working.down = None
    assert working.step(2) == Jobs(running=2)
    assert len(working.labels) == 2


def test_jobs_that_never_connect_stop_the_campaign_with_the_logs_tail(site, tmp_path):
    with pytest.raises(ClusterError, match=r"(?s)ended before a worker connected.*no module named numba"):
        for _ in range(3 * FAILURES_ALLOWED):
            site.step(5)
            for label in site.labels.values():
                (tmp_path / f"{label}.log").write_text("loading\n" * 5000 + "no module named numba")
            site.cancel(site.listed)
    assert len(site.labels) <= 5 * FAILURES_ALLOWED


def test_losing_every_queued_job_at_once_is_one_setback(site):
    site.step(8)
    site.cancel(site.listed)
    assert site.step(8, times=2).queued == 8


def test_a_job_that_hangs_in_its_set_up_is_replaced(site):
    site.step(1)
    site.start(connect=False)
    site.step(1, seconds=SILENCE_ALLOWED + 1, times=3)
    assert set(site.listed) == {"2"}


def test_a_running_job_whose_node_has_frozen_is_replaced(working):
    working.connected.remove("1")
    working.step(2, seconds=SILENCE_ALLOWED + 1, times=2)
    assert set(working.listed) == {"2", "3"}


def test_a_limit_on_jobs_is_lived_with(site):
    site.step(2)
    site.refusal = "sbatch failed: QOSMaxSubmitJobPerUserLimit"
    assert site.step(5, seconds=600, times=200).queued == 2


def test_a_site_that_has_worked_is_waited_for_overnight_but_not_for_ever(working):
    working.cancel(working.listed)
    working.refusal = "sbatch failed: the partition is draining"
    assert working.step(2, seconds=OUTAGE_ALLOWED / 100, times=90).reason == working.refusal
    working.refusal = None
    assert working.step(2, seconds=600).queued == 2
    working.cancel(working.listed)
    working.refusal = "sbatch failed: the account has expired"
    with pytest.raises(ClusterError, match="the account has expired"):
        working.step(2, seconds=OUTAGE_ALLOWED / 100, times=110)


def test_a_submission_that_seemed_to_fail_but_went_through_is_cancelled(working):
    working.listed["99"] = Listed(State.QUEUED)
    working.step(2)
    assert "99" not in working.listed


@given(
    st.lists(st.tuples(st.integers(0, 6), st.sampled_from(["start", "lose", "down", "refuse"])), max_size=40)
)
def test_whatever_the_queue_does_the_wanted_jobs_are_held_and_no_more(tmp_path_factory, events):
    site = Site(tmp_path_factory.getbasetemp())
    site.step(1)
    site.start()
    for wanted, event in events:
        site.down, site.refusal = "down" * (event == "down"), "no" * (event == "refuse")
        site.step(wanted)
        assert site.down or len(site.listed) <= wanted
        if event == "start":
            site.start()
        if event == "lose":
            site.cancel(list(site.listed)[::2])
    site.down = site.refusal = None
    site.step(3, seconds=301, times=2)
    assert len(site.listed) == 3
