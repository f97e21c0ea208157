"""The Campaign page inside the Dask dashboard."""

from campaign.running.dashboard.page import CampaignPage
from campaign.running.dashboard.snapshot import Curve, Snapshot, Stage

__all__ = ["CampaignPage", "Curve", "Snapshot", "Stage"]
