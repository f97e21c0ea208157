"""Errors that the command line shows without a traceback."""


class InputError(ValueError):
    """Bad input (exit code 2). The message names the file, the place and the cure."""


class CampaignError(RuntimeError):
    """Any other failure that the user can act on (exit code 1)."""
