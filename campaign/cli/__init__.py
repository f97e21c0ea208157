"""The `moorcast` command. Modules here import heavy packages inside their functions, to keep help instant."""

from campaign.cli.app import main
from campaign.name_clashes import require_our_packages

require_our_packages("deploy")

__all__ = ["main"]
