"""A mooring's annual failure probability from the stores of an intact and a damaged campaign."""

import math
from pathlib import Path

from campaign.asset.system.moorings import MooringEstimate, MooringRisk
from campaign.asset.system.schema import Mooring
from campaign.estimates.lines_lost import TABLE, exposure_assumption, read_lines_lost
from campaign.estimates.run_warnings import with_run_warnings
from campaign.estimates.totals import spanning
from campaign.methods import method_of
from campaign.methods.intact import fingerprint, first_line, open_finished, open_intact
from campaign.store import Results
from uq.reading import InputError

_ASSUMPTION = (
    "A mooring from campaigns takes the 95 % limits of its annual probability as its lower and upper "
    "estimates, with the uncertainty of its climate if that has one. They cover the overload of new lines "
    "only, without corrosion or fatigue."
)
_LABELS = ("best", "lower", "upper")


def risk_from_campaigns(mooring: Mooring, folder: Path) -> MooringRisk:
    intact = open_intact(folder / (mooring.intact or ""))
    if not intact.study.annual:
        raise InputError(
            f"the campaign in {intact.directory} has one sea state and no climate, so its probability is not "
            "annual. Run the study with a [climate]."
        )
    if mooring.damaged:
        return _several_lines(intact, open_finished(folder / mooring.damaged), mooring.lines_lost or 2)
    figure, summary = first_line(intact)
    values = zip(_LABELS, (figure.value, *(figure.widest_interval or ())), strict=True)
    estimates = {label: MooringEstimate(1, value, math.nan, value) for label, value in values}
    return MooringRisk(estimates, [_ASSUMPTION], summary.warnings)


def _several_lines(intact: Results, damaged: Results, lines: int) -> MooringRisk:
    advice = f"Make one with `moorcast damaged {intact.directory}`."
    if (lost := read_lines_lost(damaged)) is None:
        raise InputError(
            f"the campaign in {damaged.directory} does not follow first failures. A campaign with one line "
            "simply removed would miss that the second line meets the same storm that broke the first. "
            f"{advice}"
        )
    if damaged.tables[TABLE].attrs["intact"] != fingerprint(intact):
        raise InputError(
            f"the campaign in {damaged.directory} was drawn from other samples or strengths than "
            f"{intact.directory} now holds. {advice}"
        )
    if lines > damaged.samples.sizes["line"]:
        raise InputError(f"lines_lost is {lines}, but the mooring has {damaged.samples.sizes['line']} lines.")
    best, *limits = (
        (one.first_line, one.given_first(lines), one.probability(lines)) for one in (lost, *lost.limits)
    )
    by_factor = (
        (own.value, *spanning(one.interval for one in (own, *others)))
        for own, *others in zip(best, *limits, strict=True)
    )
    values = zip(*by_factor, strict=True)
    estimates = {label: MooringEstimate(lines, *row) for label, row in zip(_LABELS, values, strict=True)}
    summary = with_run_warnings(method_of(damaged.study).summarise(damaged), damaged)
    return MooringRisk(estimates, [_ASSUMPTION, exposure_assumption(damaged)], summary.warnings)
