"""The Campaign page inside the Dask dashboard."""

from campaign.dashboard.page import CampaignPage
from campaign.dashboard.snapshot import Curve, Snapshot, Stage

__all__ = ["CampaignPage", "Curve", "Snapshot", "Stage"]
