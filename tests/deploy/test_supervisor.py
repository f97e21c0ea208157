"""The supervisor against a queue in memory, with a clock that can pass a night in a moment."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deploy import ClusterError, Jobs
from deploy.batch.queues import Ending, Listed, RefusedError, State
from deploy.batch.supervisor import FAILURES_ALLOWED, OUTAGE_ALLOWED, SILENCE_ALLOWED, Supervisor


class Site:
    """The job list, the queue and the clock."""

    def __init__(self, folder, **options):
        self.queue, self.now = self, 0.0
        self.listed, self.labels, self.connected = {}, {}, set()
        self.down = self.refusal = None
        self.ended, self.error, self.unwanted = {}, ClusterError, ()
        self.supervisor = Supervisor(self, lambda label: folder / f"{label}.sh", lambda: self.now, **options)

    def record(self, ids):
        pass

    def listing(self, ids):
        if self.down:
            raise ClusterError(self.down)
        return dict(self.listed)

    def endings(self, ids):
        return {job: self.ended.get(job, Ending.TAKEN_AWAY) for job in ids}

    def submit(self, script):
        if self.refusal:
            raise self.error(self.refusal)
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
            self.supervisor.step(wanted, {self.labels[job] for job in self.connected}, self.unwanted)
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


def test_a_short_fault_of_the_batch_system_is_outlasted_but_a_refusal_of_the_job_is_not(site, tmp_path):
    site.refusal = "sbatch failed: Socket timed out on send/recv operation"
    site.step(1, seconds=1, times=20)
    with pytest.raises(ClusterError, match="Socket timed out"):
        site.step(1, seconds=1, times=40)

    unattended = Site(tmp_path, unattended=True)
    unattended.refusal = site.refusal
    unattended.step(1, seconds=60, times=20)
    unattended.error, unattended.refusal = RefusedError, "sbatch failed: invalid partition"
    with pytest.raises(ClusterError, match="invalid partition"):
        unattended.step(1, seconds=60, times=6)


def test_a_replacement_is_queued_as_long_before_a_jobs_end_as_that_job_waited(tmp_path):
    site = Site(tmp_path, lifetime=7200)
    site.step(1, seconds=100, times=10)
    site.start()
    assert site.step(1, seconds=100, times=60) == Jobs(running=1)
    assert site.step(1, seconds=100, times=4) == Jobs(queued=1, running=1, reason="Priority")
    site.start("2")
    assert site.step(1, seconds=100, times=8) == Jobs(running=2)
    site.cancel(["1"])
    assert site.step(1) == Jobs(running=1, replaced=1) and len(site.labels) == 2


def test_a_replacement_that_nears_its_own_end_is_kept_while_the_job_before_it_lasts(tmp_path):
    site = Site(tmp_path, lifetime=100)
    site.step(1, times=10)
    for job in "12":
        site.start(job)
        site.step(1, times=12)
    assert set(site.listed) == {"1", "2"}
    site.cancel(["1"])
    site.step(1)
    assert set(site.listed) == {"2", "3"}
    assert site.step(0) == Jobs(replaced=1)


@pytest.mark.parametrize(
    ("fate", "blamed"),
    [
        (Ending.TAKEN_AWAY, False),
        (Ending.UNKNOWN, False),
        (Ending.BY_ITSELF, True),
        (State.QUEUED, False),
        (State.SUSPENDED, False),
        (State.RUNNING, True),
    ],
)
def test_a_lost_worker_counts_against_its_samples_only_if_its_job_was_not_taken_away(working, fate, blamed):
    lost_at, verdict = working.now + 1, working.supervisor.endings.died_by_itself
    assert verdict("job-1", lost_at) is None
    if isinstance(fate, State):
        working.listed["1"] = Listed(fate)
    else:
        working.cancel(["1"])
        working.ended["1"] = fate
    working.step(2)
    assert verdict("job-1", lost_at) is blamed


def test_a_job_on_a_bad_node_is_replaced_and_the_node_avoided_while_others_can_be_had(working):
    working.unwanted, working.supervisor.excluded = ["job-1"], {"node7"}
    working.step(2)
    assert set(working.listed) == {"2", "3"} and working.supervisor.excluded == {"node7"}
    working.error, working.refusal = RefusedError, "Requested node configuration is not available"
    working.step(3)
    assert not working.supervisor.excluded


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
