"""`moorcast run`, `moorcast damaged` and `moorcast status`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.options import JsonOption, SetOption, StudyArgument
from campaign.cli.system import system
from campaign.output.terminal import note, print_json, print_table, say

if TYPE_CHECKING:
    from campaign.store import Driver, Results
    from campaign.study import Study
    from deploy import Profile

OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The campaign's folder. Default: runs/<the study's name>.")
]
WorkersOption = Annotated[
    int | None,
    typer.Option(
        min=0,
        metavar="N",
        help="Local worker processes. Default: one per core. Use 0 to debug in one process.",
    ),
]
ClusterOption = Annotated[
    Path | None, typer.Option(metavar="PROFILE.toml", help="Run on the cluster that this profile describes.")
]
MixOption = Annotated[
    bool,
    typer.Option("--mix-versions", help="Resume even if the solver has changed. The change is recorded."),
]
RetryOption = Annotated[
    bool, typer.Option("--retry-failed", help="Simulate the stored failed simulations again.")
]

_REASONS_SHOWN = 10


def run(
    study: StudyArgument,
    out: OutOption = None,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    overrides: SetOption = None,
    mix_versions: MixOption = False,
    retry_failed: RetryOption = False,
    as_json: JsonOption = False,
) -> None:
    """Run a study's campaign, or resume it."""
    from campaign.asset.system import is_system
    from campaign.study import load_study

    if is_system(study):
        note("This is a system file, with nothing to simulate: running `moorcast system` on it.")
        system(study, out or Path("runs", Path(study).stem), overrides, as_json)
        return
    loaded = load_study(study, overrides)
    run_and_show(
        loaded,
        out,
        workers=workers,
        cluster=cluster,
        mix_versions=mix_versions,
        retry_failed=retry_failed,
        as_json=as_json,
    )


def damaged(
    intact: Annotated[Path, typer.Argument(metavar="INTACT", help="The folder of a finished campaign.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The new campaign's folder. Default: INTACT-damaged.")
    ] = None,
    samples: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many first line failures to simulate.")
    ] = 1000,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The random seed for drawing them.")] = 1,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    mix_versions: MixOption = False,
    retry_failed: RetryOption = False,
    as_json: JsonOption = False,
) -> None:
    """Estimate how often further lines break in the sea state that breaks the first line."""
    from campaign.asset.second_line import damaged_study

    study = damaged_study(intact, samples=samples, seed=seed)
    out = out or Path(f"{study.document['method']['intact']}-damaged")
    run_and_show(
        study,
        out,
        workers=workers,
        cluster=cluster,
        mix_versions=mix_versions,
        retry_failed=retry_failed,
        as_json=as_json,
    )


def status(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")],
    as_json: JsonOption = False,
) -> None:
    """Show a campaign's progress and estimates, also while it runs."""
    from campaign.store import open_results

    _show(open_results(directory), as_json)


def run_and_show(
    study: "Study",
    out: Path | None,
    *,
    workers: int | None = None,
    cluster: "Path | Profile | None" = None,
    mix_versions: bool = False,
    retry_failed: bool = False,
    as_json: bool = False,
) -> None:
    from campaign.running.runner import run_study

    out = out or default_out(study)
    try:
        results = run_study(
            study, out, workers=workers, cluster=cluster, mix_versions=mix_versions, retry_failed=retry_failed
        )
    except KeyboardInterrupt:
        note("Interrupted. Finished simulations are stored: run the same command again to resume.")
        raise
    _show(results, as_json)


def default_out(study: "Study") -> Path:
    return Path("runs", re.sub(r"\W+", "-", study.name).strip("-")[:80] or "study")


def _show(results: "Results", as_json: bool) -> None:
    from campaign.methods import summarise
    from campaign.running.submission import waiting_driver, why_stopped
    from campaign.store import running_driver

    summary = summarise(results)
    driver = None if results.complete else running_driver(results.directory)
    queued = None if results.complete or driver else waiting_driver(results.directory)
    stopped = None if results.complete or driver or queued else why_stopped(results)
    if as_json:
        print_json(summary.to_json() | _state(results, driver) | {"queued": queued, "stopped": stopped})
        return
    say(_headline(results, driver, queued), style="bold")
    if stopped:
        say(f"Why it stopped: {stopped}")
    if driver:
        say(f"Now: {driver.activity}" + (f". Dashboard: {driver.dashboard}" if driver.dashboard else ""))
    say(f"Results: {results.path}")
    if results.runs:
        say(_cost(results))
    say()
    if failures := list(results.failures().items()):
        some = f" (the commonest {_REASONS_SHOWN} reasons)" if len(failures) > _REASONS_SHOWN else ""
        print_table(f"Failed simulations{some}", ("Reason", "Count"), failures[:_REASONS_SHOWN])
    summary.show()


def _state(results: "Results", driver: "Driver | None") -> dict[str, object]:
    return {
        "name": results.study.name,
        "store": results.path.resolve(),
        "simulations": results.simulations,
        "failed": results.failed,
        "complete": results.complete,
        "running": driver is not None,
        "stage": results.stage,
        "planned": results.planned,
        "dashboard": driver.dashboard if driver else None,
        "failures": results.failures(),
        "runs": results.runs,
    }


def _headline(results: "Results", driver: "Driver | None", queued: str | None) -> str:
    of = f" of {results.planned:,}" if results.planned and not results.complete else ""
    counts = f"{results.simulations:,}{of} simulations, {results.failed:,} failed"
    if results.complete:
        return f"{results.study.name}: complete, {counts}."
    if driver:
        return f"{results.study.name}: running ({driver}), {counts}."
    if queued:
        return f"{results.study.name}: {queued}, {counts}."
    return f"{results.study.name}: stopped before the end, {counts}. Run it again to resume."


def _cost(results: "Results") -> str:
    from campaign.running.progress import duration

    runs = results.runs
    wall, solver = sum(run.wall_time for run in runs), sum(run.solver_cpu_time for run in runs)
    driver = max(run.driver_peak_memory for run in runs)
    worker = max(run.worker_peak_memory for run in runs)
    return (
        f"Cost: {duration(wall)} of wall time, {duration(solver)} of CPU in simulations; "
        f"peak memory {driver / 1e6:,.0f} MB in the driver and {worker / 1e6:,.0f} MB in a worker."
    )
