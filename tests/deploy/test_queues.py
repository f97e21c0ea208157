"""What real sites print and the one-node SLURM does not. The PBS records follow the manuals' format."""

import pytest

from deploy import ClusterError
from deploy.batch.pbs import Pbs
from deploy.batch.queues import Listed, State
from deploy.batch.slurm import Slurm
from tests.deploy.sites import fake_command

BANNER = "*** Maintenance on 12 March 2031, 08:00 ***\nYou have 5000 core hours left\n"
QSTAT = """Job Id: 11.head.example.org
    Job_Name = ours
    job_state = R
    comment = Job run at Mon on (node1:ncpus=2)

Job Id: 12.head.example.org
    Job_Name = ours
    job_state = Q
    comment = Not Running: Insufficient amount of resource: ncpus (R: 64 A: 32
\t T: 640)
    etime = Mon

Job Id: 13.head.example.org
    Job_Name = ours
    job_state = C

Job Id: 14.head.example.org
    Job_Name = another
    job_state = R

Job Id: 15.head.example.org
    Job_Name = ours
    job_state = Q
    comment = Can Never Run: Insufficient amount of resource: mem
"""


@pytest.mark.parametrize(
    ("kind", "output", "job"),
    [
        (Slurm, "812\n", "812"),
        (Slurm, "812;north\n", "812"),
        (Slurm, "Submitted batch job 812\n", "812"),
        (Pbs, "812.head-1.example.org\n", "812.head-1.example.org"),
    ],
)
def test_a_sites_banner_is_not_taken_for_the_job_id(tmp_path, monkeypatch, kind, output, job):
    fake_command(tmp_path, monkeypatch, kind.commands[0], BANNER + output + "2 jobs are queued\n")
    assert kind("ours").submit(tmp_path / "job.sh") == job


def test_a_submission_without_an_id_is_an_error(tmp_path, monkeypatch):
    fake_command(tmp_path, monkeypatch, "sbatch", BANNER)
    with pytest.raises(ClusterError, match=r"gave no job id.*Maintenance"):
        Slurm("ours").submit(tmp_path / "job.sh")


def test_pbs_lists_only_our_live_jobs_under_the_ids_that_qsub_gave(tmp_path, monkeypatch):
    fake_command(tmp_path, monkeypatch, "qstat", QSTAT, code=153)
    assert Pbs("ours").listing([f"{number}.head" for number in range(11, 17)]) == {
        "11.head": Listed(State.RUNNING),
        "12.head": Listed(
            State.QUEUED, "Not Running: Insufficient amount of resource: ncpus (R: 64 A: 32 T: 640)"
        ),
        "15.head": Listed(
            State.QUEUED, "Can Never Run: Insufficient amount of resource: mem", never_starts=True
        ),
    }


def test_slurm_tells_a_wait_from_a_job_that_can_never_start(tmp_path, monkeypatch):
    waits = ["Priority", "QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "ReqNodeNotAvail, Reserved"]
    never = ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "InvalidAccount"]
    rows = "".join(f"{number}|PENDING|{reason}\n" for number, reason in enumerate(waits + never))
    fake_command(tmp_path, monkeypatch, "squeue", BANNER + rows)
    listing = Slurm("ours").listing([])
    assert [(job.reason, job.never_starts) for job in listing.values()] == [
        (r, r in never) for r in waits + never
    ]


@pytest.mark.parametrize("kind", [Slurm, Pbs])
def test_a_failed_poll_is_not_an_empty_queue(tmp_path, monkeypatch, kind):
    fake_command(tmp_path, monkeypatch, kind.commands[1], "cannot connect to server", code=1)
    with pytest.raises(ClusterError, match="cannot connect to server"):
        kind("ours").listing(["1"])


def test_a_stale_id_never_cancels_another_job(tmp_path, monkeypatch):
    fake_command(tmp_path, monkeypatch, "qstat", QSTAT)
    fake_command(tmp_path, monkeypatch, "qdel", "")
    assert Pbs("ours").cancel_all(["14.head"], seconds=1) == []
    assert not (tmp_path / "qdel.calls").exists()
