"""From the return values of a design basis to a climate that passes through them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy import optimize

from uq.metocean.climate import Climate
from uq.metocean.heights import Tabulated
from uq.metocean.parts import Floats, Part, exceedance_for
from uq.metocean.periods import steepness, tz_over_tp
from uq.metocean.sectors import Sector, Sectors
from uq.metocean.stated_uncertainty import MOST_COV, grown_covs
from uq.metocean.tables import return_notes
from uq.metocean.tables.result import TableFit, rounded
from uq.metocean.tables.return_checks import comparisons
from uq.metocean.tables.return_sectors import GROWTH, SectorValues
from uq.metocean.tables.returns import ReturnValues, Values, read_returns
from uq.metocean.tables.sectors import OMNI, Arc, arc_name, width_of
from uq.metocean.uncertainty import Uncertainty
from uq.reading import InputError, validated

ASSUMED_COV = 0.1

_WITH_THE_WAVES = {"distribution": "von-mises", "concentration": 100.0, "relative_to": "waves"}
_USUAL_STEEPNESS, _MOST_STEEPNESS = 0.1, 0.15


class ReturnSettings(Part):
    """The options of `climate_from_returns`, which describes each."""

    name: str = ""
    median_hs: Annotated[float, Field(ge=0.05, le=10)] | None = None
    cov: Annotated[float, Field(ge=0, le=MOST_COV)] | None = None
    upper_bound: Annotated[float, Field(gt=0, le=100)] | None = None
    gamma: Annotated[float, Field(ge=1, le=7)] = 3.3
    wind_height: Annotated[float, Field(ge=1, le=300)] | None = None
    wind_minutes: Annotated[float, Field(ge=0.05, le=360)] | None = None


def climate_from_returns(path: str | Path, **options: Any) -> TableFit:
    """Make a climate that passes through a design basis's return values, for all directions or by sector.

    The N-year Hs, wind and current are each exceeded by one 3-hour sea state in N years, and come together.
    The period is the median one at that Hs. All that the table does not say is assumed, and listed.

    Args:
        path: A text table with the columns `years`, `hs` (m) and `tp` or `tz` (s). It may also have
            `wind_speed` and `current_speed` (m/s), `direction` (degrees, from), `share` and `hs_cov`.
        **options: Any of these keywords.

            - `name`: The name of the climate.
            - `median_hs`: The site's median Hs (m). By default it is assumed from the return values.
            - `cov`: The coefficient of variation of the 100-year Hs; 0 for none. By default it is the table's
              `hs_cov`, or else 0.1.
            - `upper_bound`: The highest possible Hs (m). By default there is none.
            - `gamma`: The JONSWAP peak enhancement factor; by default 3.3.
            - `wind_height`, `wind_minutes`: The height (m) and averaging time of the table's wind. By default
              they are read from its heading, or else are 10 and 60.

    Returns:
        The climate, what was assumed, and the table's values beside the climate's.

    Raises:
        InputError: If the table cannot be read, or its values are impossible or too few.
    """
    settings = validated(ReturnSettings, options, "The options")
    table = read_returns(path, settings.wind_height, settings.wind_minutes)
    sectors = _sectors(table)
    medians = _medians(sectors, settings.median_hs, table.source)
    heights = [sector.heights(median) for sector, median in zip(sectors, medians, strict=True)]
    document = _document(sectors, heights, settings, table.source)
    document["uncertainty"], uncertainty_note = _uncertainty(table, settings.cov)
    climate = validated(Climate, document, f"{table.source} gives no usable climate")

    compared = tuple(comparisons(climate, table))
    assumed = (*table.notes, *return_notes.assumptions(climate, table, settings.median_hs), uncertainty_note)
    warnings = (*table.warnings, *return_notes.warnings(climate, table, compared))
    source = f"Made from the return values in {Path(path).name}."
    climate = climate.model_copy(
        update={"name": settings.name, "source": source, "notes": assumed + warnings}
    )
    omni = table.sectors.get(OMNI, {}).get("hs", {})
    return TableFit(
        climate, assumed, warnings, compared, np.array(list(omni.values())), exceedance_for(list(omni))
    )


def _sectors(table: ReturnValues) -> list[SectorValues]:
    """Where there are sectors, the values for all directions only fill in what a sector lacks."""
    omni = table.sectors.get(OMNI, {})
    given = {arc: values for arc, values in table.sectors.items() if arc != OMNI} or {OMNI: omni}
    names = [name for name in ("hs", *GROWTH) if any(name in values for values in table.sectors.values())]
    shares = _shares(given, table.source)
    sectors = []
    for (arc, values), share in zip(given.items(), shares, strict=True):
        filled = {"hs": _heights_of(values.get("hs", {}), omni.get("hs", {}), arc, table.source)}
        for name in names[1:]:
            filled[name] = values.get(name) or _borrowed(name, filled["hs"], omni, arc, table.source)
        if max(exceedance_for(min(years)) for years in filled.values()) > 0.4 * share:
            raise InputError(
                f"{table.source}: {arc_name(arc)} has {share:.2%} of the time, too little to hold its "
                "shortest return period. Join it to a neighbour, or leave that return period out."
            )
        sectors.append(SectorValues(arc, float(share), filled))
    return sectors


def _shares(given: dict[Arc, dict[str, Values]], source: str) -> Floats:
    printed = [next(iter(values["share"].values())) for values in given.values() if "share" in values]
    if 0 < len(printed) < len(given):
        raise InputError(
            f"{source} gives only some sectors their share of the time. Give it for all or none."
        )
    shares = np.array(printed or [width_of(arc) for arc in given])
    return np.asarray(shares / shares.sum())


def _heights_of(own: Values, omni: Values, arc: Arc, source: str) -> Values:
    """A sector with one return value grows with the return period as all directions together do."""
    if len(own) == 1 and own.keys() < omni.keys():
        ((years, hs),) = own.items()
        return {period: value * hs / omni[years] for period, value in omni.items()}
    if len(own) < 2:
        raise InputError(
            f"{source}: Hs for {arc_name(arc)} needs at least two return periods, since the failure "
            "probability depends on how fast it grows. Add another, such as the 1-year or the 10-year value."
        )
    return own


def _borrowed(name: str, heights: Values, omni: dict[str, Values], arc: Arc, source: str) -> Values:
    """A sector takes the speeds of all directions as they are, and their periods at the same steepness."""
    if name not in omni or (
        name in ("tp", "tz") and not omni[name].keys() & omni.get("hs", {}).keys() & heights.keys()
    ):
        raise InputError(
            f"{source}: {arc_name(arc)} has no {name}. Give it in every sector, or in a row for omni."
        )
    if name not in ("tp", "tz"):
        return omni[name]
    shared = [years for years in omni[name] if years in heights and years in omni["hs"]]
    return {years: omni[name][years] * (heights[years] / omni["hs"][years]) ** 0.5 for years in shared}


def _medians(sectors: list[SectorValues], wanted: float | None, source: str) -> Floats:
    """The median Hs of each sector. A stated one for the site scales them all alike."""
    assumed = np.array([sector.assumed_median() for sector in sectors])
    if wanted is None:
        return assumed

    def excess(factor: float) -> float:
        pairs = zip(sectors, factor * assumed, strict=True)
        return float(sum(one.share * one.heights(median).exceedance(wanted) for one, median in pairs)) - 0.5

    most = 0.9 * min(np.array([min(one.values["hs"].values()) for one in sectors]) / assumed)
    if excess(most) < 0:
        raise InputError(f"{source}: a median Hs of {wanted:g} m is too close to the lowest return value.")
    return np.asarray(optimize.brentq(excess, 1e-3, most) * assumed)


def _document(
    sectors: list[SectorValues], heights: list[Tabulated], settings: ReturnSettings, source: str
) -> dict[str, Any]:
    def curves(name: str) -> dict[str, Any]:
        return {"curves": [one.curve(name, hs) for one, hs in zip(sectors, heights, strict=True)]}

    names = sectors[0].values
    period = "tp" if "tp" in names else "tz"
    limits = {
        "gamma": settings.gamma,
        "max_steepness": _steepness_limit(sectors, period, settings.gamma, source),
    }
    document: dict[str, Any] = {"hs": heights[0], period: curves(period) | limits}
    if sectors[0].arc != OMNI:
        pairs = zip(sectors, rounded(one.share for one in sectors), heights, strict=True)
        direction = Sectors(
            sectors=tuple(Sector(sector=one.arc, share=share, hs=hs) for one, share, hs in pairs)
        )
        document |= {"hs": _all_directions(direction), "wave_direction": direction}
    if "wind_speed" in names:
        document["wind"] = curves("wind_speed")
    if "current_speed" in names:
        document["current"] = {
            "assumed": False,
            "speed": curves("current_speed"),
            "direction": _WITH_THE_WAVES,
        }
    highest = max(max(one.values["hs"].values()) for one in sectors)
    if settings.upper_bound is not None and settings.upper_bound <= highest:
        raise InputError(f"The upper bound must be above the table's highest Hs, {highest:g} m.")
    return document | {"hs": _bounded(document["hs"], settings.upper_bound)}


def _all_directions(direction: Sectors) -> Tabulated:
    """The sum of the sectors, tabulated finely enough that each keeps its own return values."""
    knots = np.unique([height for one in direction.sectors for height in one.hs.heights[1:]])
    highest = max(float(one.hs.exceeded(1e-12)) for one in direction.sectors)
    heights = np.unique(np.r_[np.geomspace(knots[0] / 10, highest, 60), knots].round(3))
    shares = np.sum([one.share * one.hs.exceedance(heights) for one in direction.sectors], axis=0)
    keep = shares < 0.999
    return Tabulated(shares=rounded(shares[keep]), heights=rounded(heights[keep]))


def _bounded(hs: Tabulated, bound: float | None) -> Tabulated:
    """Cut off at the bound, with the time that the cut takes away put back, so that no return value moves."""
    if bound is None:
        return hs
    heights, shares = np.array(hs.heights), np.array(hs.shares)
    cut, keep = float(hs.exceedance(bound)), heights < bound
    raised = np.r_[shares[keep] * (1 - cut) + cut, cut]
    if cut < 1e-100:
        return hs.with_bound(bound)
    return Tabulated(upper_bound=bound, shares=rounded(raised), heights=(*heights[keep].tolist(), bound))


def _steepness_limit(sectors: list[SectorValues], period: str, gamma: float, source: str) -> float:
    """The usual limit, raised if it would lengthen the table's own periods."""

    def seas() -> Iterator[tuple[float, float]]:
        for one in sectors:
            hs = one.values["hs"]
            yield from ((hs[years], value) for years, value in one.values[period].items() if years in hs)

    ratio = tz_over_tp(gamma) if period == "tp" else 1.0
    slopes = {sea: float(steepness(np.array(sea[0]), np.array(sea[1] * ratio))) for sea in seas()}
    for (hs, seconds), slope in slopes.items():
        if 1.05 * slope > _MOST_STEEPNESS:
            raise InputError(
                f"{source}: no sea of Hs {hs:g} m has a period as short as {seconds:g} s. Check that the "
                "columns are not swapped, that Hs is not the highest wave, and that the heading has its unit."
            )
    return round(float(np.clip(1.3 * max(slopes.values(), default=0), _USUAL_STEEPNESS, _MOST_STEEPNESS)), 3)


def _uncertainty(table: ReturnValues, stated: float | None) -> tuple[Uncertainty | None, str]:
    """The uncertainty of Hs, and a sentence that says where it comes from."""
    printed: Values = {}
    for values in table.sectors.values():
        printed |= {years: max(cov, printed.get(years, 0)) for years, cov in values.get("hs_cov", {}).items()}
    if stated == 0:
        return None, "The return values are taken as exact, so a campaign's intervals leave the climate out."
    if printed and stated is None:
        uncertainty = Uncertainty.stated(grown_covs(printed), "the CoV of Hs that the design basis states")
        return uncertainty, "The uncertainty of Hs is the table's, and goes on growing beyond its last row."
    covs = grown_covs({100.0: stated or ASSUMED_COV})
    basis = f"{'a stated' if stated else 'an assumed'} CoV of {covs[100]:g} in the 100-year Hs"
    note = f"the CoV of Hs is {covs[100]:.1%} at 100 years, {covs[1]:.1%} at 1 and {covs[1e4]:.1%} at 10,000."
    note = f"As stated, {note}" if stated else f"ASSUMPTION: {note} Give the design basis's own with --cov."
    return Uncertainty.stated(covs, basis), note
