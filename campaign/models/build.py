"""The model that a study's `[response]` asks for."""

from campaign.errors import errors_located_in
from campaign.models.base import StudyModel
from campaign.models.external_runs import TableModel
from campaign.models.function import FunctionModel
from campaign.models.mooring import MooringModel
from campaign.models.riser import RiserModel
from campaign.study import Study


def build_model(study: Study) -> StudyModel:
    """Build the model that a study's `[response]` asks for. Nothing is compiled and no user code is run.

    Args:
        study: A study from `load_study`.

    Returns:
        The model. Its `evaluate` takes standard normal variables of shape (samples, `dim`) and returns arrays
        of results by name.

    Raises:
        InputError: If the study's parts do not make a model that can be simulated.
    """
    with study.warning_log.recording(), errors_located_in(study.origin):
        if study.settings.response.function:
            return FunctionModel(study)
        if study.settings.response.riser:
            return RiserModel(study)
        return MooringModel(study) if study.settings.response.uses_mooring else TableModel(study)
