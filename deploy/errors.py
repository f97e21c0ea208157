"""Errors whose message is all that a user needs."""


class InputError(ValueError):
    """A bad profile or argument. The message names the file, the key and the cure."""


class ClusterError(RuntimeError):
    """Workers cannot be had. The message carries the batch system's words or a log's tail."""
