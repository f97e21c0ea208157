"""Checks of a hull's coefficients against physics, since their files do not state their own conventions.

Each check raises an `InputError` if the data are certainly wrong, and returns a warning if they probably are.
"""

import warnings
from collections.abc import Iterator

from campaign.study.hull_checks import conventions, reference_point, size, water
from campaign.study.hull_checks.hull import Hull as Hull
from campaign.study.hull_checks.water import severe_period as severe_period
from solvers.errors import ModelWarning


def check_hull(hull: Hull) -> None:
    """Refuse or warn of coefficients that were misread, or that are for another hull or site."""
    for text in filter(None, _findings(hull)):
        warnings.warn(text, ModelWarning, stacklevel=1)


def _findings(hull: Hull) -> Iterator[str | None]:
    """A check is left out if it relies on one that has failed, since it would name a false cause."""
    yield water.gravity(hull)
    misread = (
        conventions.frequencies_and_units(hull) or conventions.phases(hull) or size.heave_stiffness(hull)
    )
    other_size = None if misread else size.displacement(hull)
    yield misread or other_size
    yield water.stated_depth(hull) or (None if misread or other_size else water.implied_depth(hull))
    if not misread:
        yield reference_point.height(hull) or reference_point.horizontal_place(hull)
