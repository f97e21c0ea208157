"""A Dask cluster that someone else started, and that is left running."""

import math
import time
import warnings
from contextlib import suppress
from typing import Self

from distributed import Client, Security

from deploy.channel import disconnect, no_message_log
from deploy.cluster import Cluster, ConnectedWorker
from deploy.errors import ClusterError
from deploy.profiles import SchedulerProfile
from uq.reading import InputError

_CONNECT_SECONDS = 15
_FRESH_SECONDS = 1.0


class ExistingCluster(Cluster):
    def __init__(self, client: Client) -> None:
        super().__init__()
        if not isinstance(client, Client) or client.asynchronous:
            raise InputError("client must be a distributed.Client that is not asynchronous.")
        if client.status != "running":
            raise InputError("the Dask client is closed. Make a new one.")
        self.client = client
        self.description = f"the Dask scheduler at {client.scheduler.address}"  # type: ignore[union-attr]
        with suppress(KeyError):
            self.dashboard = client.dashboard_link.removesuffix("/status") or None
        self._workers: list[ConnectedWorker] = []
        self._listed = -math.inf
        self._resources.enter_context(no_message_log(client))

    @classmethod
    def connect(cls, profile: SchedulerProfile) -> Self:
        if not profile.address.startswith("tls://"):
            warnings.warn(
                f"{profile.address} is not protected by TLS: anyone who can reach it can run code there.",
                stacklevel=2,
            )
        try:
            client = Client(
                profile.address, security=_security(profile), set_as_default=False, timeout=_CONNECT_SECONDS
            )
        except (OSError, RuntimeError, TypeError) as error:
            raise ClusterError(
                f"cannot connect to the Dask scheduler at {profile.address}: {error.__cause__ or error}. "
                "Check the address, and the profile's tls_ca_file, tls_cert and tls_key."
            ) from error
        cluster = cls(client)
        cluster._resources.callback(disconnect, client)
        return cluster

    def connected_workers(self) -> list[ConnectedWorker]:
        if time.monotonic() - self._listed > _FRESH_SECONDS:
            self.check()
            with suppress(OSError):
                self._workers = super().connected_workers()
            self._listed = time.monotonic()
        return self._workers

    @property
    def cores(self) -> int:
        return sum(worker.threads for worker in self.connected_workers())

    @property
    def capacity(self) -> int:
        return max(1, self.cores)

    def check(self) -> None:
        if self.client.status != "running":
            raise ClusterError(f"lost the connection to {self.description}. Run again to resume.")


def _security(profile: SchedulerProfile) -> Security | None:
    """The profile's TLS keys, or None to use those in Dask's own configuration."""
    if profile.tls_ca_file is None:
        return None
    return Security(
        require_encryption=True,
        tls_ca_file=profile.tls_ca_file,
        tls_client_cert=profile.tls_cert,
        tls_client_key=profile.tls_key,
    )
