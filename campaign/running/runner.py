"""Running a study from its first sample, or from wherever it stopped, to its results."""

from contextlib import closing, suppress
from pathlib import Path

from distributed import Client

import deploy
from campaign.errors import CampaignError
from campaign.estimates.design_checks import stored_cases
from campaign.methods import method_of
from campaign.methods.damaged import require_same_intact
from campaign.models import StudyModel
from campaign.models.checks import campaign_model
from campaign.models.design_cases import DesignCases
from campaign.running.evaluator import Evaluator
from campaign.running.executors import InProcess, OnCluster, Placement
from campaign.running.folder import held_campaign
from campaign.running.interrupts import Interrupts
from campaign.running.monitor import Monitor
from campaign.running.progress import Display
from campaign.running.run_record import RunRecord, require_same_solver
from campaign.running.versions import solver_version
from campaign.store import DamageError, Results, open_results
from campaign.store.manifest import store_path
from campaign.store.results import first_samples
from campaign.study import Study, load_study


def run_study(
    study: Study | str | Path,
    out: str | Path,
    *,
    workers: int | None = None,
    cluster: deploy.Profile | str | Path | None = None,
    client: Client | None = None,
    progress: bool = True,
    mix_versions: bool = False,
    retry_failed: bool = False,
) -> Results:
    """Run a study's campaign in the folder `out`, or resume it, and return the results.

    Every finished simulation is stored, so calling this again after an interruption simulates only what
    is missing. Give at most one of `workers`, `cluster` and `client`.

    Args:
        study: A loaded study, the path of a study file, or the name of an example.
        out: The campaign's folder. It is created if need be.
        workers: The number of worker processes on this machine. By default one per core. With 0,
            simulations run in this process, which helps in debugging.
        cluster: A cluster profile, its path, or the address of a running Dask scheduler.
        client: Your own Dask client, which is left open.
        progress: Whether to show progress on standard error.
        mix_versions: Resume even though the solver has changed since the stored simulations were made.
            The results then carry a warning.
        retry_failed: Simulate the stored failures again. Where one now succeeds and the method then
            chooses other samples, those take the place of the stored ones.

    Returns:
        The stored results, as `open_results` gives them.

    Raises:
        InputError: If the study is wrong, or `out` is in use or holds the results of a different study.
        CampaignError: If the run cannot go on, for example because the disk is full.
        deploy.ClusterError: If workers cannot be started or reached.

    Examples:
        A line whose tension is normal, with its mean one standard deviation below the breaking load,
        fails with probability `1 - Phi(1) = 0.16`.

        >>> import moorcast
        >>> from pathlib import Path
        >>> _ = Path("line.py").write_text("def tension(x): return 1e6 + 2e5 * x['normals']")
        >>> _ = Path("study.toml").write_text('''
        ... name = "one line"
        ... method = {name = "monte-carlo", samples = 40000, seed = 1}
        ... [response]
        ... function = "line.py:tension"
        ... lines = ["north"]
        ... breaking_strength = 1.2e6
        ... normals = 1
        ... vectorised = true
        ... ''')
        >>> results = moorcast.run_study("study.toml", "out", workers=0, progress=False)
        >>> results.simulations, round(float((results.samples.max_tension > 1.2e6).mean()), 2)
        (40000, 0.16)
    """
    place, study = Placement.of(out, workers, cluster, client), load_study(study)
    return run_at(place, study, out, progress, mix_versions=mix_versions, retry_failed=retry_failed)


def run_at(
    place: Placement,
    study: Study,
    out: str | Path,
    progress: bool,
    *,
    mix_versions: bool = False,
    retry_failed: bool = False,
) -> Results:
    model = campaign_model(study)
    store, interrupts = store_path(out).absolute(), Interrupts()
    with (
        interrupts.installed(),
        closing(Display(progress)) as display,
        held_campaign(store, study, model, display) as (writer, driver),
    ):
        if writer.manifest.complete:
            results = _undamaged(store, display)
            if results and not (retry_failed and (results.failed or _lacks_design(study, store, True))):
                return results
        monitor = Monitor(study, store.parent, driver, display)
        monitor.progress.planned = method_of(study).planned(model)
        run_record = RunRecord(
            writer, monitor.progress, uses_solver=study.uses_solver, mix_versions=mix_versions
        )
        executor: InProcess | OnCluster = InProcess(model, monitor)
        if place.open_cluster:
            executor = OnCluster(model, monitor, place.open_cluster, local=place.local)
        try:
            context = Evaluator(
                writer, model, executor, run_record, monitor.progress, interrupts, retry_failed=retry_failed
            )
            if _lacks_design(study, store, retry_failed):
                display.say("Simulating the design sea state.")
                context.simulate_design(DesignCases.of(study))
            _drive(study, model, context)
        finally:
            with interrupts.deferred():
                executor.close()
        return open_results(store)


def prepare_campaign(
    study: Study, out: str | Path, mix_versions: bool = False, retry_failed: bool = False
) -> None:
    """Store the study for a driver that starts later, or refuse now what that driver would refuse."""
    store = store_path(out).absolute()
    with held_campaign(store, study, campaign_model(study), Display(shown=True)) as (writer, _):
        if not writer.manifest.complete or (retry_failed and open_results(store).failed):
            if not mix_versions:
                require_same_solver(writer, solver_version(study.uses_solver))
            writer.commit()


def _undamaged(store: Path, display: Display) -> Results | None:
    try:
        finished = open_results(store)
        require_same_intact(finished)
    except DamageError:
        display.say("The results are damaged. What was lost will be simulated again.")
        return None
    return finished


def _lacks_design(study: Study, store: Path, retry_failed: bool) -> bool:
    if not study.settings.design:
        return False
    with suppress(DamageError):
        if (cases := stored_cases(study, first_samples(store, 0))) is not None:
            return retry_failed and bool(cases["section_max"].isnull().all("section").any())
    return True


def _drive(study: Study, model: StudyModel, context: Evaluator) -> None:
    try:
        method_of(study).run(model, context)
    except BaseException:
        with suppress(CampaignError):  # The first failure is the one to report.
            context.save()
        raise
    context.finish()
