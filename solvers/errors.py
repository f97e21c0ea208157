"""What can go wrong in describing or solving a mooring."""

from uq.reading import InputError as InputError


class ConvergenceError(RuntimeError):
    """A solve did not converge, so it has no result."""


class ModelWarning(UserWarning):
    """The model runs, but something in it was left out or deserves a look."""
