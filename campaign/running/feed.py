"""What the Campaign page of the Dask dashboard is told."""

import time
from collections import deque
from pathlib import Path

from campaign.estimates.printing import shown_units
from campaign.methods import live_curve
from campaign.running.dashboard import CampaignPage, Curve, Snapshot, Stage
from campaign.running.progress import Progress
from campaign.store import DamageError
from campaign.store.results import first_samples
from campaign.study import Study
from deploy import Cluster

_CURVE_GAP = 3.0
_CURVE_SHARE = 0.02  # Of the driver's time: the curve means reading the whole store.
_CURVE_SAMPLES = 500_000  # With more, reading and sorting them would keep the workers waiting.
_LOAD_MARKS = 20


class Feed:
    def __init__(self, study: Study, directory: Path, cluster: Cluster) -> None:
        self.cluster = cluster
        self._study, self._directory = study, directory
        self._page = CampaignPage(cluster.client)
        self._curve: Curve | None = None
        self._curve_cost = 0.0
        self._clocks: deque[tuple[float, float]] = deque(maxlen=_LOAD_MARKS)
        self._curve_due = time.monotonic() + _CURVE_GAP

    @property
    def address(self) -> str | None:
        dashboard = self.cluster.dashboard
        return f"{dashboard}/campaign" if dashboard and self._page.available else dashboard

    def show(self, progress: Progress) -> None:
        if not self._page.available:
            return
        if time.monotonic() >= self._curve_due and progress.done <= _CURVE_SAMPLES:
            self._renew_curve()
        snapshot = Snapshot(
            study=self._study.name,
            method=self._study.method.name,
            stages=tuple(Stage(name=name, done=done, total=total) for name, done, total in progress.stages()),
            done=progress.done,
            planned=progress.planned,
            failed=progress.failed,
            rate=progress.rate,
            seconds_left=progress.time_left,
            cores=progress.cores,
            jobs=self.cluster.jobs,
            curve=self._curve,
            busy=progress.busy,
            driver_load=self._driver_load(),
            seconds_since_result=None
            if progress.last_result is None
            else time.monotonic() - progress.last_result,
        )
        self._page.show(snapshot)

    def close(self) -> None:
        self._page.close()

    def _driver_load(self) -> float | None:
        """This process's CPU time divided by the wall time, over the last few snapshots."""
        self._clocks.append((now := time.monotonic(), cpu := time.process_time()))
        begun, cpu_before = self._clocks[0]
        return (cpu - cpu_before) / (now - begun) if now - begun >= 1 else None

    def _renew_curve(self) -> None:
        begun = time.monotonic()
        self._curve = _read_curve(self._directory)
        now = time.monotonic()
        # The lesser of two costs, since one alone may have paid for an import or a busy moment.
        cost, self._curve_cost = min(self._curve_cost, now - begun), now - begun
        self._curve_due = now + max(_CURVE_GAP, cost / _CURVE_SHARE)


def _read_curve(directory: Path) -> Curve | None:
    try:
        plot = live_curve(first_samples(directory, _CURVE_SAMPLES))
    except (DamageError, OSError):  # This run is repairing the store, or a network file system has faltered.
        return None
    if plot is None:
        return None
    curve, (units, scale) = plot.curves[0], shown_units(plot.x.units)
    return Curve(
        x=(curve.x * scale).tolist(),
        p=curve.y.tolist(),
        x_label=plot.x.label + (f" ({units})" if units not in ("", "1") else ""),
        p_label=plot.y.label,
        lower=None if curve.lower is None else curve.lower.tolist(),
        upper=None if curve.upper is None else curve.upper.tolist(),
    )
