"""Campaigns under a batch system: proving a profile, submitting the driver, and stopping it all."""

from campaign.batch.control import Cancelled, Submitted, cancel_campaign, submit_campaign, waiting_driver

__all__ = ["Cancelled", "Submitted", "cancel_campaign", "submit_campaign", "waiting_driver"]
