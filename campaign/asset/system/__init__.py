"""System files: a block diagram of parts and moorings, assessed over a service life."""

from campaign.asset.system.loading import SystemFile, is_system, load_system
from campaign.asset.system.summary import assess_system

__all__ = ["SystemFile", "assess_system", "is_system", "load_system"]
