"""The model of a study whose runs were all made elsewhere."""

from campaign.models.base import StudyModel
from campaign.models.contract import Layout, Rows, Variable
from solvers.arrays import Floats
from uq.reading import InputError


class TableModel(StudyModel):
    """It holds the parameters' laws. The runs themselves are read by the method."""

    @property
    def batch_size(self) -> int:
        return 1

    def own_layout(self) -> Layout:
        response = self.study.settings.response
        return Layout({"response": Variable("N" if response.lines else response.units, "from the table")}, {})

    def respond(self, u: Floats, rows: Rows) -> None:
        raise InputError("this study's runs are those of method.file; it has no model to simulate.")
