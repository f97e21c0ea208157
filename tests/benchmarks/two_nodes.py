"""Jobs of two nodes on a real SLURM whose nodes have one-way firewalls. Each must give undisturbed results.

sudo .ci/two-node-slurm.sh python -m tests.benchmarks.two_nodes [CASE...]
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from campaign.running.runner import run_study
from campaign.store import open_results
from tests.campaign.cli.batch.campaigns import LONG_SUBSET, assert_finishes, hurry, workers_seen
from tests.campaign.running.toy import Driver, assert_same_results, write_study
from tests.deploy.sites import eventually, jobs_from, write_profile

NOTE_NODE = "(FOLDER / f'used-{os.uname().nodename}').touch()"


def moorcast(*arguments):
    return json.loads(subprocess.check_output([sys.executable, "-m", "campaign", *arguments, "--json"]))


def prepare(folder, mischief=NOTE_NODE, **profile):
    (folder / "pause").write_text("0.05")
    return write_study(folder, LONG_SUBSET, mischief), write_profile(
        folder, **{"host": None, "nodes": 2} | profile
    )


def nodes_used(folder):
    return {path.name.removeprefix("used-") for path in folder.glob("used-*")}


def check(folder, _):
    """`cluster check` hears from both nodes."""
    assert "--nodes=2" in moorcast("cluster", "check", prepare(folder)[1])["script"]


def suspended(folder, undisturbed):
    """One job works on both nodes. It is cancelled, and its replacement is suspended and resumed."""
    study, site = prepare(folder, cores=2)
    with Driver(study, folder / "out", "--cluster", site) as driver:
        eventually(lambda: workers_seen(folder) == 4)
        [job] = jobs_from(folder)
        eventually(lambda: nodes_used(folder) == {"node1", "node2"})
        subprocess.run(["scancel", job], check=True)
        eventually(lambda: workers_seen(folder) == 8)
        for action in ("suspend", "resume"):
            subprocess.run(["scontrol", action, *jobs_from(folder, "RUNNING,SUSPENDED")], check=True)
        assert_finishes(driver, folder, undisturbed)


def bad_node(folder, undisturbed):
    """Every simulation raises on one node of the job, which goes on with the other."""
    study, site = prepare(folder, "assert os.uname().nodename == 'node1', 'no licence'")
    with Driver(study, folder / "out", "--cluster", site) as driver:
        eventually(lambda: "The node node2 is set aside" in driver.said)
        assert_finishes(driver, folder, undisturbed)
    assert len(jobs_from(folder, "all")) == 1


def excluded(folder, undisturbed):
    """A job of one node lands on the bad one, and its replacement avoids it."""
    study, site = prepare(folder, "assert os.uname().nodename == 'node2', 'no licence'", nodes=1)
    hurry(folder)
    with Driver(study, folder / "out", "--cluster", site) as driver:
        assert_finishes(driver, folder, undisturbed)
    assert "--exclude=node1" in next(folder.glob("out/logs/*/job-2.sh")).read_text()


def pre_empted(folder, _):
    """Six jobs in a row are taken away while they hold the same sample, which is not blamed."""
    (folder / "pause").write_text("600")
    study = write_study(folder, 'name = "monte-carlo"\nsamples = 1')
    with Driver(study, folder / "out", "--cluster", write_profile(folder, host=None)) as driver:
        for count in range(1, 7):
            eventually(lambda count=count: workers_seen(folder) == count or driver.poll())
            assert not driver.poll(), driver.said
            subprocess.run(["scancel", *jobs_from(folder)], check=True)
        hurry(folder)
        assert driver.answer()["failed"] == 0


def submitted(folder, undisturbed):
    """The driver is a job of one node, and submits a job of two."""
    study, site = prepare(folder, port=6900)
    moorcast("submit", study, "--out", folder / "out", "--cluster", site)
    eventually(lambda: nodes_used(folder) == {"node1", "node2"})
    hurry(folder)
    eventually(lambda: not jobs_from(folder))
    assert_same_results(open_results(folder / "out"), undisturbed)


if __name__ == "__main__":
    cases = {case.__name__: case for case in (check, suspended, bad_node, excluded, pre_empted, submitted)}
    with TemporaryDirectory() as scratch:
        alone = write_study(Path(scratch), LONG_SUBSET)
        expected = run_study(alone, Path(scratch, "out"), workers=0, progress=False)
        for name in sys.argv[1:] or cases:
            Path(scratch, name).mkdir()
            cases[name](Path(scratch, name), expected)
            print(f"Passed: {cases[name].__doc__}", flush=True)
