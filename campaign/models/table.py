"""The model of a study whose runs were all made elsewhere."""

from campaign.errors import InputError
from campaign.model import Layout, Rows, Variable
from campaign.models.base import StudyModel
from solvers.arrays import Floats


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
