"""What real sites print and the one-node SLURM does not. The PBS records follow the manuals' format."""

import pytest

from deploy import ClusterError, InputError, load_profile
from deploy.batch.job_list import WORKERS, JobList
from deploy.batch.pbs import Pbs
from deploy.batch.queues import Ending, Listed, RefusedError, State
from deploy.batch.slurm import Slurm
from tests.deploy.sites import fake_command, write_profile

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
    waits += ["QOSMaxCpuPerUserLimit", "AssocMaxSubmitJobLimit", "MaxNodePerAccount", "PartitionDown"]
    never = ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "InvalidAccount", "PartitionNodeLimit"]
    never += ["QOSMaxMemoryPerNode", "AssocMaxCpuPerNode", "QOSMinCpuNotSatisfied", "QOSMinNode"]
    never += [
        "MaxMemPerLimit",
        "ReservationDeleted",
        "JobHoldMaxRequeue",
        "user env retrieval failed requeued held",
    ]
    never += ["Job's QOS not permitted to use this partition (long allows high not normal)"]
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


@pytest.mark.parametrize("has_qselect", [True, False])
def test_a_pbs_job_whose_id_was_never_returned_is_found_by_its_name(tmp_path, monkeypatch, has_qselect):
    table = "11.head.exampl* anna     workq    ours        4242   1   2    1gb 01:00 R 00:02\n"
    table += "14.head.exampl* anna     workq    o*          4243   1   2    1gb 01:00 R 00:02\n"
    fake_command(tmp_path, monkeypatch, "qstat", QSTAT if has_qselect else table + QSTAT)
    if has_qselect:
        fake_command(tmp_path, monkeypatch, "qselect", BANNER + "11.head.example.org\n")
    else:
        monkeypatch.setattr("shutil.which", lambda _: None)
    assert list(Pbs("ours").listing([])) == ["11.head.example.org" if has_qselect else "11"]


def test_slurm_says_why_jobs_ended_also_those_that_only_its_accounts_remember(tmp_path, monkeypatch):
    fake_command(
        tmp_path, monkeypatch, "squeue", "1|PREEMPTED|None\n2|OUT_OF_MEMORY|None\n3|COMPLETING|None\n"
    )
    fake_command(tmp_path, monkeypatch, "sacct", "4|CANCELLED by 0|0:15\n5|TIMEOUT|0:0\n")
    taken, own = Ending.TAKEN_AWAY, Ending.BY_ITSELF
    assert Slurm("ours").endings("123456") == {
        "1": taken,
        "2": own,
        "4": taken,
        "5": own,
        "6": Ending.UNKNOWN,
    }


def test_pbs_says_why_jobs_ended(tmp_path, monkeypatch):
    record = "Job Id: {}.head\n    Job_Name = ours\n    job_state = F\n    Exit_status = {}\n\n"
    fake_command(tmp_path, monkeypatch, "qstat", record.format(1, 271) + record.format(2, -27), code=153)
    assert Pbs("ours").endings("123") == {"1": Ending.TAKEN_AWAY, "2": Ending.BY_ITSELF, "3": Ending.UNKNOWN}


@pytest.mark.parametrize(
    ("said", "refused"),
    [
        ("sbatch: error: invalid partition specified: nosuch", True),
        ("qsub: Unknown queue", True),
        ("sbatch: error: Batch job submission failed: Socket timed out on send/recv operation", False),
        ("sbatch: error: Munge decode failed: Invalid credential", False),
    ],
)
def test_a_fault_of_the_job_is_told_from_one_of_the_batch_system(tmp_path, monkeypatch, said, refused):
    fake_command(tmp_path, monkeypatch, "sbatch", said, code=1)
    with pytest.raises(ClusterError, match=said) as failure:
        Slurm("ours").submit(tmp_path / "job.sh")
    assert isinstance(failure.value, RefusedError) == refused


@pytest.mark.parametrize("directive", ["--clusters=north", "--cluster north", "-M north", "-Mnorth", None])
def test_every_command_names_the_cluster_that_the_jobs_go_to(tmp_path, monkeypatch, directive):
    monkeypatch.setenv("SBATCH_CLUSTERS", "south" if directive else "north")
    profile = load_profile(write_profile(tmp_path, directives=directive))
    for command, output in [
        ("sbatch", "7;north"),
        ("squeue", "CLUSTER: north\n7|RUNNING|None"),
        ("scancel", ""),
    ]:
        fake_command(tmp_path, monkeypatch, command, output)
    queue = JobList.read(JobList.create(profile, WORKERS, tmp_path, None).path).queue
    queue.cancel(queue.listing([queue.submit(tmp_path / "job.sh")]))
    assert (tmp_path / "scancel.calls").read_text() == "--clusters=north 7\n"
    assert all(
        "--clusters=north" in (tmp_path / f"{name}.calls").read_text() for name in ("sbatch", "squeue")
    )


def test_a_choice_of_several_clusters_is_refused(tmp_path):
    with pytest.raises(InputError, match="name one cluster"):
        load_profile(write_profile(tmp_path, directives="-M north,south"))
