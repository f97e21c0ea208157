"""The model that a study's `[response]` asks for."""

from campaign.errors import blaming
from campaign.models.base import StudyModel
from campaign.models.external_runs import TableModel
from campaign.models.function import FunctionModel
from campaign.models.mooring import MooringModel
from campaign.models.riser import RiserModel
from campaign.study import Study


def build_model(study: Study) -> StudyModel:
    """Compiles nothing and runs none of the user's code."""
    with blaming(study.origin):
        if study.settings.response.function:
            return FunctionModel(study)
        if study.settings.response.riser:
            return RiserModel(study)
        return MooringModel(study) if study.settings.response.uses_mooring else TableModel(study)
