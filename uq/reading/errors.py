"""The one error for bad input and the one warning, shared by all four packages."""


class InputError(ValueError):
    """A bad file, key or argument. The message names the file, the place and how to fix it.

    The command line prints it without a traceback, and exits with code 2.
    """


class ModelWarning(UserWarning):
    """The model runs, but something in it was left out or should be checked."""
