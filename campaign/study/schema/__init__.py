"""Every key of the study file. Distributions are taken out before a document comes here."""

from campaign.study.schema.study import FORMAT, StudySettings

__all__ = ["FORMAT", "StudySettings"]
