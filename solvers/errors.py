"""What can go wrong in describing or solving a mooring."""


class InputError(ValueError):
    """A bad model or file. The message names the place and the cure."""


class ConvergenceError(RuntimeError):
    """A solve did not converge, so it has no result."""


class ModelWarning(UserWarning):
    """The model runs, but something in it was left out or deserves a look."""
