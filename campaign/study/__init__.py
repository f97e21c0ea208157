"""The study file: reading it, checking it, and keeping it with its inputs."""

from campaign.study.differences import Difference, differences
from campaign.study.loading import load_study
from campaign.study.parameters import Parameter
from campaign.study.schema import StudySettings
from campaign.study.study import Study

__all__ = ["Difference", "Parameter", "Study", "StudySettings", "differences", "load_study"]
