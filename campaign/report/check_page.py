"""The page of `moorcast check`: pictures of a study's hull and mooring, in which a fault shows at once."""

from collections.abc import Iterable
from pathlib import Path

import solvers
from campaign.html import Page
from campaign.models.checks import checked_model
from campaign.models.mooring import MooringModel
from campaign.report.document import require_page_name
from campaign.report.hull import add_hull
from campaign.report.mooring import AtRest, add_mooring
from campaign.study import Study, load_study
from uq.reading import InputError


def write_check_page(study: Study | str | Path, out: str | Path, *, warnings: Iterable[str] = ()) -> Path:
    """Draw a study's RAOs, radiation fit and mooring in one self-contained HTML file.

    Args:
        study: A loaded study, its file or folder, or the name of an example.
        out: The file to write, ending in `.html`.
        warnings: Warnings to show besides the study's own, such as those of `check_study`.

    Returns:
        The path of the page.

    Raises:
        InputError: If the study is not valid or has no mooring, or `out` does not name an HTML file.
    """
    require_page_name(Path(out))
    study = load_study(study)
    model = checked_model(study)
    if not isinstance(model, MooringModel):
        raise InputError(f"{study.origin} has no hull or mooring to draw: its response is another model's.")
    system, page = model.system, Page(study.name, "The hull and the mooring, as the solver was given them")
    if texts := list(dict.fromkeys([*study.warnings, *warnings])):
        page.warnings(texts)
    page.contents()
    add_hull(page, model)
    add_mooring(page, AtRest((model, solvers.solve_statics(system.mooring), solvers.natural_periods(system))))
    return page.save(out)
