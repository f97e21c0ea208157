"""`moorcast cluster init`, `moorcast cluster check`, `moorcast submit` and `moorcast cancel`."""

import shlex
import shutil
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption, SetOption, StudyArgument
from campaign.cli.run import MixOption, OutOption, RetryOption, default_out
from campaign.output.terminal import note, print_json, say
from uq.reading import InputError

app = typer.Typer(help="Write and test a cluster profile.", no_args_is_help=True, rich_markup_mode=None)


@app.command()
def init(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="slurm, pbs, torque or dask.")],
    path: Annotated[Path, typer.Argument(metavar="PROFILE.toml")] = Path("site.toml"),
    as_json: JsonOption = False,
) -> None:
    """Write a commented profile to edit. Never overwrites a file."""
    from deploy.profiles import shipped_profile

    text = shipped_profile(kind)
    if path.exists():
        raise InputError(f"{path} exists already. Name another file.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    if as_json:
        print_json({"profile": path})
    else:
        say(f"Wrote {path}. Edit it, then:\n  moorcast cluster check {shlex.quote(str(path))}")


@app.command()
def check(
    profile: Annotated[Path, typer.Argument(metavar="PROFILE.toml")], as_json: JsonOption = False
) -> None:
    """Print the job script, and run one job that tests the connection, the versions and the solver."""
    from deploy import load_profile, open_cluster

    loaded = load_profile(profile)
    from campaign.running.interrupts import Interrupts
    from campaign.running.probe import probe
    from deploy.batch.cluster import BatchCluster

    # Not in /tmp, which jobs do not share. The logs stay only if they may explain a failure.
    logs = Path(tempfile.mkdtemp(prefix="moorcast-check-", dir="."))
    try:
        with Interrupts().installed(), closing(open_cluster(profile=loaded, log_directory=logs)) as cluster:
            script = cluster.script() if isinstance(cluster, BatchCluster) else None
            if script:
                say(script)
            found = probe(cluster, note)
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt) or not any(logs.glob("*/*")):
            shutil.rmtree(logs, ignore_errors=True)
        raise
    shutil.rmtree(logs, ignore_errors=True)
    if as_json:
        print_json({"script": script} | vars(found))
        return
    say(f"Connection: a worker on {found.host} answered after {found.start_seconds:.0f} s.")
    say(f"Versions: the same as here ({', '.join(f'{k} {v}' for k, v in found.versions.items())}).")
    say(f"Solver: compiled and ran in {found.kernel_seconds:.0f} s; its cache is {found.cache}.")
    say(f"{profile} works.", style="bold")


def submit(
    study: StudyArgument,
    cluster: Annotated[Path, typer.Option(metavar="PROFILE.toml", help="The batch system's profile.")],
    out: OutOption = None,
    overrides: SetOption = None,
    mix_versions: MixOption = False,
    retry_failed: RetryOption = False,
    as_json: JsonOption = False,
) -> None:
    """Run a campaign's driver as a batch job, which continues past its own walltime."""
    from deploy import load_profile

    profile = load_profile(cluster)
    from campaign.running.submission import submit_campaign
    from campaign.study import load_study

    loaded = load_study(study, overrides)
    out = out or default_out(loaded)
    submitted = submit_campaign(loaded, out, profile, mix_versions, retry_failed)
    if as_json:
        print_json({"directory": out.absolute()} | vars(submitted))
        return
    folder = shlex.quote(str(out))
    say(f"Submitted job {submitted.job}. Its log will be {submitted.log}")
    say(f"  moorcast status {folder}\n  moorcast cancel {folder}")


def cancel(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")],
    as_json: JsonOption = False,
) -> None:
    """Stop a campaign's driver and all its jobs. It can be resumed."""
    from campaign.running.submission import cancel_campaign

    cancelled = cancel_campaign(directory)
    if as_json:
        print_json(cancelled)
    elif cancelled.driver or cancelled.jobs:
        say(f"Stopped the campaign in {directory}. Finished simulations are stored: run or submit to resume.")
    else:
        say(f"Nothing was running in {directory}.")
