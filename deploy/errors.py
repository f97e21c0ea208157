"""Errors whose message is all that a user needs."""

from uq.reading import InputError as InputError


class ClusterError(RuntimeError):
    """Workers cannot be had. The message carries the batch system's words or a log's tail."""
