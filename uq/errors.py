"""Errors that a caller can mend."""


class InputError(ValueError):
    """Bad arguments or a bad file. The message names the place and the cure."""
