"""What can go wrong in describing or solving a mooring."""

from uq.reading import InputError as InputError


class ConvergenceError(RuntimeError):
    """An iterative solution did not converge, so there is no result."""


class ModelWarning(UserWarning):
    """The model runs, but something in it was left out or should be checked."""
