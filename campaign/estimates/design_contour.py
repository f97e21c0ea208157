"""The sea states that the design checks took from an environmental contour, and which of them govern."""

from collections.abc import Iterator, Mapping

import xarray as xr

from campaign.estimates import Column, Summary, Table
from campaign.models.design_cases import SEA_UNITS
from campaign.study.design_seas import is_end_of_contour
from campaign.study.schema.life_and_design import MOST_CONTOUR_POINTS, DesignSettings

_HEADINGS = ("Hs", "Tp", "Wind", "Current", "Waves from")


def contour_summary(design: DesignSettings, cases: xr.Dataset, governing: Mapping[str, int]) -> Summary:
    """`governing` gives the index of each check's worst sea. A typed sea state has an empty summary."""
    if design.return_period is None:
        return Summary("design")
    warnings = list(_warnings(design, cases, governing))
    return Summary("design", warnings=warnings, tables=[_table(design, cases, governing)])


def _table(design: DesignSettings, cases: xr.Dataset, governing: Mapping[str, int]) -> Table:
    weather = [
        Column(key, name, unit) for (key, unit), name in zip(SEA_UNITS.items(), _HEADINGS, strict=True)
    ]
    rows: list[tuple[str | float, ...]] = [
        (
            str(name),
            *(float(cases[key][sea]) for key in SEA_UNITS),
            "; ".join(check for check, worst in governing.items() if worst == sea),
        )
        for sea, name in enumerate(cases["sea"].values)
    ]
    note = (
        "Points of the inverse FORM contour for 3-hour sea states, from all directions together. A wind or "
        "a current that [design] does not fix is the one that comes with each sea on the contour. A code may "
        "ask for more: design.wind_return_period and design.current_return_period give its combination."
    )
    columns = [Column("sea", "Sea"), *weather, Column("governs", "Governs")]
    return Table(
        "design_seas", f"Sea states on the {design.return_period:g}-year contour", columns, rows, note
    )


def _warnings(design: DesignSettings, cases: xr.Dataset, governing: Mapping[str, int]) -> Iterator[str]:
    at_an_end = any(is_end_of_contour(design, sea) for sea in governing.values())
    if at_an_end and design.contour_points < MOST_CONTOUR_POINTS:
        yield (
            "A design check is governed by the shortest or the longest period that was simulated, so a worse "
            "sea may lie further along the contour. Raise design.contour_points."
        )
    if design.waves_from is None and len(design.rotations) == 1:
        bearing = float(cases["waves_from"][0])
        yield (
            f"The design checks cover one direction: the commonest in storms, from {bearing:g} "
            "degrees. Another may load the lines more. Give design.waves_from or design.rotations."
        )
