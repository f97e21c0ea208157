"""The `moorcast` command. Modules here import heavy packages inside their functions, to keep help instant."""

from campaign.cli.app import main

__all__ = ["main"]
