"""Adding the page to a scheduler. It uses Dask's internals, so no failure here stops a run."""

import asyncio
import pickle
import warnings
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from distributed import Client, Scheduler, SchedulerPlugin

from campaign.running.dashboard.snapshot import Snapshot

_TOPIC = "moorcast-campaign"


class CampaignPage:
    """The page at `/campaign`. On a scheduler that several campaigns share, it shows the last to report."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._sending: Future[None] | None = None
        self.available = False
        try:
            client.register_plugin(PagePlugin())
        except Exception as error:
            warnings.warn(f"The dashboard has no Campaign page ({error}). The run goes on.", stacklevel=2)
        else:
            self.available = True

    def show(self, snapshot: Snapshot) -> None:
        """Returns at once, and drops the snapshot if the last is still on its way."""
        if not self.available or (self._sending and not self._sending.done()):
            return
        with suppress(Exception):
            loop = getattr(self._client.loop, "asyncio_loop")  # noqa: B009
            self._sending = asyncio.run_coroutine_threadsafe(self._send(snapshot), loop)

    def close(self) -> None:
        self.available = False

    async def _send(self, snapshot: Snapshot) -> None:
        scheduler: Any = self._client.scheduler
        await scheduler.log_event(topic=_TOPIC, msg=pickle.dumps(snapshot))


class PagePlugin(SchedulerPlugin):
    """Lives in the scheduler, and holds the latest snapshot for every open browser."""

    name = _TOPIC
    idempotent = True
    latest: Snapshot | None = None

    async def start(self, scheduler: Scheduler) -> None:
        from distributed.dashboard.core import BokehApplication
        from distributed.dashboard.scheduler import template_variables

        variables = template_variables(scheduler)
        application = BokehApplication({"/campaign": self._draw}, scheduler, template_variables=variables)
        scheduler.http_application.add_application(application)
        application.initialize(scheduler.loop)
        application.start()
        variables["pages"].insert(0, "campaign")

    def log_event(self, topic: str, msg: Any) -> None:
        if topic == _TOPIC:
            # Only a client can log an event, and a client may run any code on the scheduler already.
            self.latest = pickle.loads(msg)

    def _draw(self, _: Scheduler, variables: dict[str, Any], document: Any) -> None:
        from campaign.running.dashboard.view import draw

        draw(document, variables, lambda: self.latest)
