"""The models that a study evaluates. Each maps standard normal variables `u` to rows of results."""

from campaign.models.base import StudyModel
from campaign.models.build import build_model
from campaign.models.inputs import Inputs
from campaign.models.mooring import MooringModel

__all__ = ["Inputs", "MooringModel", "StudyModel", "build_model"]
