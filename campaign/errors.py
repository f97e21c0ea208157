"""Errors that the command line shows without a traceback."""

from uq.reading import InputError as InputError


class CampaignError(RuntimeError):
    """Any other failure that the user can act on (exit code 1)."""
