"""What a study evaluates: a function from standard normals to stored rows."""

from campaign.models.base import StudyModel
from campaign.models.build import build_model
from campaign.models.inputs import Inputs
from campaign.models.mooring import MooringModel

__all__ = ["Inputs", "MooringModel", "StudyModel", "build_model"]
