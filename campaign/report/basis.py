"""What the figures rest on: what an interval covers, the assumptions and the climate."""

from campaign.html import Page
from campaign.report.subject import Subject
from uq.metocean import Climate

_COVERED = (
    "An interval covers the error that comes from a limited number of simulations: sampling error and, for a "
    "surrogate, the error of its fit. More simulations narrow it. It does not cover the following, any of "
    "which can matter more."
)
_CLIMATE = (
    "The climate's tail. Failure comes from storms rarer than any in most measured records, so the result "
    "depends strongly on the fitted tail and on any upper bound on Hs. `moorcast report --climate` shows "
    "how much, with no new simulation."
)
_COVERED_WITH_CLIMATE = (
    "A 95 % interval covers two errors. One comes from a limited number of simulations. The other comes from "
    "a limited record, which leaves the distribution of Hs uncertain, most of all in its tail. It does not "
    "cover the following, any of which can matter more."
)
_REST_OF_CLIMATE = (
    "The rest of the climate: any upper bound on Hs, the period, wind and current that come with a sea, "
    "errors in the records themselves, and a change of climate. `moorcast report --climate` shows the "
    "effect of another climate, with no new simulation."
)
_SEA_STATE = "The choice of sea state, and how often it occurs."
_SOLVER = (
    "The model. The floater's hydrodynamics is linear, with slow drift and quadratic damping; steep and "
    "breaking waves, green water and vortex-induced motion are left out."
)
_OTHER_MODEL = "The model that gives the response."
_INPUTS = "The inputs, and the distributions chosen for strength and for any uncertain parameter."
_OTHER_FAILURES = (
    "Other ways to fail: any that [limits] does not name, connectors, wear, bending of chain, and faults in "
    "manufacture, installation or operation."
)


def add_basis(page: Page, subject: Subject) -> None:
    study = subject.results.study
    page.heading("Basis")
    with_climate = any(figure.total_interval for figure in subject.summary.figures)
    page.text(_COVERED_WITH_CLIMATE if with_climate else _COVERED)
    climate = _REST_OF_CLIMATE if with_climate else _CLIMATE
    weather = [climate] if study.annual else [_SEA_STATE] if study.settings.sea_state else []
    mooring = study.settings.response.uses_mooring
    page.bullets([*weather, *((_SOLVER, _INPUTS, _OTHER_FAILURES) if mooring else (_OTHER_MODEL, _INPUTS))])
    if subject.summary.assumptions:
        page.text("The estimates assume the following.")
        page.bullets(subject.summary.assumptions)
    if study.climate:
        page.heading("The climate")
        climates = {"Reweighted to": subject.other, "As run": study.climate}
        periods = sorted(study.settings.reliability.return_periods)
        _add_climates(page, {role: climate for role, climate in climates.items() if climate}, periods)


def _add_climates(page: Page, climates: dict[str, Climate], periods: list[float]) -> None:
    for role, climate in climates.items():
        page.text(f"{role}: {climate.name or 'an unnamed climate'}. {climate.source}")
        page.bullets(climate.notes)
    rows = [
        (
            role,
            *(round(float(climate.hs.return_level(years)), 1) for years in periods),
            climate.hs.upper_bound,
        )
        for role, climate in climates.items()
    ]
    columns = ("Climate", *(f"{years:,g} years (m)" for years in periods), "Upper bound (m)")
    page.table(columns, rows, "Significant wave height by return period")
