"""What can go wrong in describing or solving a mooring."""

from uq.reading import InputError as InputError
from uq.reading import ModelWarning as ModelWarning


class ConvergenceError(RuntimeError):
    """An iterative solution did not converge, so there is no result."""
