"""Reporting a campaign's progress: on standard error, to `moorcast status` and on the dashboard."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from campaign.running.feed import Feed
from campaign.running.progress import Display, Progress
from campaign.store import Driver
from campaign.study import Study
from deploy import Cluster, Jobs

_REFRESH_GAP = 0.5


class Monitor:
    def __init__(self, study: Study, directory: Path, driver: Driver, display: Display) -> None:
        self.progress = Progress()
        self._study, self._directory, self._driver, self._display = study, directory, driver, display
        self._feed: Feed | None = None
        self._refresh_due = 0.0

    @contextmanager
    def waiting(self, why: str) -> Iterator[None]:
        self.progress.waiting = why
        self._tell()
        yield
        self.progress.waiting = ""

    @contextmanager
    def watching(self, cluster: Cluster) -> Iterator[None]:
        with closing(Feed(self._study, self._directory, cluster)) as self._feed:
            self._display.say(f"Running on {cluster.description}.")
            self._driver.dashboard = self._feed.address
            if self._feed.address:
                self._display.say(f"Dashboard: {self._feed.address}")
                if cluster.tunnel:
                    self._display.say(f"From another machine, first run: {cluster.tunnel}")
            yield

    def say(self, text: str) -> None:
        self._display.say(text)

    def refresh(self) -> None:
        if time.monotonic() < self._refresh_due:
            return
        if self._feed:
            self.progress.cores = self._feed.cluster.cores
            self.progress.waiting = "" if self.progress.cores else _awaited(self._feed.cluster.jobs)
            self._feed.show(self.progress)
        self._tell()
        self._refresh_due = time.monotonic() + _REFRESH_GAP

    def _tell(self) -> None:
        self._driver.activity = str(self.progress)
        self._display.show(self.progress)


def _awaited(jobs: Jobs | None) -> str:
    if jobs is None or not jobs.queued:
        return "waiting for workers to start"
    why = f": {jobs.reason}" if jobs.reason else ""
    return f"waiting in the queue ({jobs.queued} job{'s' * (jobs.queued != 1)}{why})"
