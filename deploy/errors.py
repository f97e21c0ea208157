"""Errors whose message is all that a user needs."""

from uq.reading import InputError as InputError


class ClusterError(RuntimeError):
    """Workers cannot be started or reached. The message quotes the batch system or the end of a log."""
