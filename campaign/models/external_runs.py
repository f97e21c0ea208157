"""The model of a study whose runs were all made elsewhere."""

from campaign.models.base import StudyModel
from campaign.models.contract import Layout, Rows, Variable
from solvers.arrays import Floats
from uq.reading import InputError


class TableModel(StudyModel):
    """Holds the parameters' distributions only. The method reads the runs from `method.file`."""

    @property
    def batch_size(self) -> int:
        return 1

    def own_layout(self) -> Layout:
        response = self.study.settings.response
        return Layout({"response": Variable("N" if response.lines else response.units, "from the table")}, {})

    def respond(self, u: Floats, rows: Rows) -> None:
        raise InputError("this study reads its runs from method.file, so it has no model to simulate.")
