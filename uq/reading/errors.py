"""The one error for bad input, shared by all four packages."""


class InputError(ValueError):
    """A bad file, key or argument. The message names the file, the place and how to fix it.

    The command line prints it without a traceback, and exits with code 2.
    """
