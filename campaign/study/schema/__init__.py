"""Every key of the study file. Distributions are replaced by numbers before a document is validated."""

from campaign.study.schema.study import FORMAT, StudySettings

__all__ = ["FORMAT", "StudySettings"]
