"""Reading a campaign's results, also while it runs."""

import time
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from campaign.models.checks import checked_model
from campaign.models.contract import Status
from campaign.store.columns import read_columns
from campaign.store.files import DamageError
from campaign.store.lock import running_driver
from campaign.store.manifest import TABLES, Manifest, Run, read_root, store_path
from campaign.store.nodes import Group, read_whole
from campaign.store.reasons import common_reasons
from campaign.store.record import Record, read_record
from campaign.store.schema import is_by_sample
from campaign.store.tables import read_table
from campaign.study import Study
from solvers.errors import ConvergenceError
from uq.reading import InputError

_ATTEMPTS = 20


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """A snapshot of a campaign's results, verified against their checksums.

    `open_results` and `run_study` return one, and `summarise` makes the estimates from it. Samples of up
    to 128 MB are held in memory. In a larger campaign each variable is read from the store when it is used.

    Args:
        path: The store, `results.zarr`.
        samples: One row for every sample that the method has asked for, NaN until it is simulated. Each
            variable has its unit in the attribute `units`.
        tables: The method's own tables by name, such as its levels and weights.
    """

    path: Path
    samples: xr.Dataset
    tables: dict[str, xr.Dataset]
    _manifest: Manifest
    _record: Record

    @property
    def directory(self) -> Path:
        """The campaign's folder, which holds the store."""
        return self.path.parent

    @cached_property
    def study(self) -> Study:
        """The study that was run, rebuilt from the copy in the store."""
        return self._record.study(self.path)

    @property
    def complete(self) -> bool:
        """Whether the campaign has finished."""
        return self._manifest.complete

    @property
    def stage(self) -> str:
        """The method's own description of the step that it had reached."""
        return self._manifest.stage

    @property
    def planned(self) -> int | None:
        """The number of samples that the method expects to need in all, if it knows."""
        return self._manifest.planned or None

    @property
    def runs(self) -> tuple[Run, ...]:
        """The times, memory and software versions of each run of the campaign, oldest first."""
        return tuple(self._manifest.runs)

    @property
    def simulations(self) -> int:
        """The number of samples simulated, including those whose simulation failed."""
        return int(np.count_nonzero(self.samples["status"].values != Status.PENDING))

    @property
    def failed(self) -> int:
        """The number of simulations that gave no result. It is not the number of broken lines."""
        return int(np.count_nonzero(self.samples["status"].values >= Status.NO_EQUILIBRIUM))

    @property
    def settled(self) -> int:
        """The number of samples before the first one that is still pending.

        Finished samples after that one are a biased selection, because quick simulations end first.
        """
        pending = np.flatnonzero(self.samples["status"].values == Status.PENDING)
        return int(pending[0]) if pending.size else self.samples.sizes["sample"]

    @property
    def warnings(self) -> list[str]:
        """The warnings of the study, and those about the store, such as a mix of solver versions."""
        found = list(self._study_warnings)
        if len(solvers := self._manifest.solvers) > 1:
            found.append(f"These results mix simulations by different solver versions: {', '.join(solvers)}.")
        return found

    @cached_property
    def _study_warnings(self) -> tuple[str, ...]:
        if self._record.warnings is not None:
            return self._record.warnings
        study = self.study
        try:
            with warnings.catch_warnings(action="ignore"):
                checked_model(study)
        except (ConvergenceError, InputError) as error:
            return (*study.warnings, f"This version of moorcast would refuse to run the study: {error}")
        return study.warnings

    def failures(self) -> dict[str, int]:
        """The number of failed simulations for each reason, commonest first.

        Reasons that differ only in their values are counted together.
        """
        failed = np.flatnonzero(self.samples["status"].values >= Status.NO_EQUILIBRIUM)
        reasons = self.samples.variables["reason"][failed].values
        common = common_reasons(reasons)
        return dict(Counter(common[reason] for reason in reasons).most_common())

    def __repr__(self) -> str:
        state = "complete" if self.complete else "unfinished"
        return f"<Results {self.path}: {self.simulations} simulations, {self.failed} failed, {state}>"


def open_results(directory: Path | str) -> Results:
    """Read and verify a campaign's results. The campaign may still be running.

    Args:
        directory: The campaign's folder, or the `results.zarr` in it.

    Returns:
        A snapshot of the results.

    Raises:
        InputError: If the folder holds no results, or a newer moorcast wrote them in a newer format.
        CampaignError: If the store is damaged. A damaged store is never read in part.
    """
    return first_samples(directory, None)


def first_samples(directory: Path | str, most: int | None) -> Results:
    """As `open_results`, but any samples after the first `most` are neither verified nor shown."""
    store = store_path(directory)
    try:
        return _snapshot(store, most)
    except DamageError as error:
        advice = "Run the campaign's `moorcast run` command again: it simulates only what was lost."
        if running_driver(store.parent):
            advice = "The campaign is running and may be repairing it. If not, run it again when it ends."
        raise DamageError(f"{store} is damaged: {error}. {advice}") from error


def _attachments(store: Path) -> tuple[Manifest, dict[str, xr.Dataset], Record]:
    """The tables and the study. Reading is retried, as a running campaign may be replacing one."""
    attempts = _ATTEMPTS
    while True:
        driving = running_driver(store.parent) is not None
        manifest, _ = read_root(store)
        try:
            tables = {name: read_table(store / TABLES / name) for name in manifest.tables}
            return manifest, tables, read_record(store)
        except DamageError:
            attempts -= 1
            if not driving or not attempts:
                raise
            time.sleep(0.05)


def _snapshot(store: Path, most: int | None) -> Results:
    # The reverse of the order of writing, so that each part refers only to what is read after it.
    before, tables, record = _attachments(store)
    manifest, root = read_root(store)
    manifest.complete = manifest.complete and manifest == before
    size = root.arrays["status"]["shape"][0]
    values = read_columns(store, root, manifest.settled, size if most is None else min(size, most))
    values |= {name: read_whole(store / name, d) for name, d in root.arrays.items() if not is_by_sample(d)}
    return Results(store, _dataset(root, values), tables, manifest, record)


def _dataset(root: Group, values: dict[str, Any]) -> xr.Dataset:
    variables = {}
    for name, document in root.arrays.items():
        attributes = {key: value for key, value in document["attributes"].items() if key != "coordinates"}
        variables[name] = (document["dimension_names"], values[name], attributes)
    constants = [name for name, document in root.arrays.items() if not is_by_sample(document)]
    return xr.Dataset(variables, attrs=root.attributes).set_coords(constants)
