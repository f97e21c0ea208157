"""What a climate made from return values had to assume, and where it departs from its table."""

from collections.abc import Iterator, Sequence

from uq.metocean.climate import Climate
from uq.metocean.tables.result import Comparison, far_warnings
from uq.metocean.tables.return_checks import NAMES
from uq.metocean.tables.returns import ReturnValues
from uq.metocean.tables.sectors import OMNI, arc_name, width_of

_TOLERANCE = 0.01
_MOST_LISTED = 4


def assumptions(climate: Climate, table: ReturnValues, median_hs: float | None) -> Iterator[str]:
    years = [period for values in table.sectors.values() for period in values.get("hs", {})]
    yield "ASSUMPTION: an N-year value is exceeded by one 3-hour sea state in N years, on average."
    yield (
        f"ASSUMPTION: the body of the distribution, below the {min(years):g}-year Hs, is Weibull with a "
        f"median of {float(climate.hs.exceeded(0.5)):.2f} m. Fatigue rests on this"
        + (", so it is only a rough guide." if median_hs else ". Give the site's own with --median-hs.")
    )
    further = 100 * max(years)
    yield (
        f"ASSUMPTION: beyond {max(years):,g} years, Hs follows the Weibull line through the last two values, "
        f"to {float(climate.hs.return_level(further)):.1f} m in {further:,.0f} years."
    )
    yield (
        "ASSUMPTION: the table's period is the median at its Hs. It varies by 7 to 8 % in storms, and by up "
        f"to 28 % in low seas. The JONSWAP peak factor is {climate.gamma:g}."
    )
    for name in ("wind_speed", "current_speed"):
        if name in climate.variables:
            word = NAMES[name][0]
            yield (
                f"ASSUMPTION: the N-year {word} comes with the N-year Hs and runs with the waves, which is "
                f"severe for most moorings. In lower seas the {word} falls with Hs, and varies more."
            )
    if climate.current:
        yield "ASSUMPTION: the current is the same at all depths. Give its profile in [current.profile]."
    yield from _about_directions(table)


def _about_directions(table: ReturnValues) -> Iterator[str]:
    sectors = {arc: values for arc, values in table.sectors.items() if arc != OMNI}
    if not sectors:
        yield (
            "ASSUMPTION: storms come from all directions equally. If they favour the direction that is worst "
            "for the mooring, the failure probability is higher: give the table by sector."
        )
        return
    yield "ASSUMPTION: a sector's N-year value is exceeded once in N years by seas from that sector alone."
    if not any("share" in values for values in sectors.values()):
        yield "ASSUMPTION: each sector has waves for a share of the time in proportion to its width."
    omni = table.sectors.get(OMNI, {})
    lacking = [
        NAMES[name][0] for name in NAMES if name in omni and not all(name in one for one in sectors.values())
    ]
    if lacking:
        yield (
            f"ASSUMPTION: sectors that lack {' or '.join(lacking)} take the speeds of all directions "
            "unchanged, and their periods at the same steepness."
        )
    if any(len(values["hs"]) == 1 for values in sectors.values()):
        yield "ASSUMPTION: in a sector with one return value, Hs grows as it does for all directions."


def warnings(climate: Climate, table: ReturnValues, compared: Sequence[Comparison]) -> Iterator[str]:
    arcs = [arc for arc in table.sectors if arc != OMNI]
    if arcs and (covered := sum(map(width_of, arcs))) < 359:
        yield (
            f"The sectors cover only {covered:g} of 360 degrees ({'; '.join(map(arc_name, arcs))}). NO WAVES "
            "come from the other directions."
        )
    apart = [one for one in compared if abs(one.climate / one.table - 1) > _TOLERANCE]
    if apart:
        worst = sorted(apart, key=lambda one: -abs(one.climate / one.table - 1))[:_MOST_LISTED]
        listed = "; ".join(f"{one.what}: {one.climate:.3g} {one.unit}, not {one.table:.3g}" for one in worst)
        why = (
            " The sectors and the values for all directions do not agree, and the sectors are followed. "
            "Delete their rows to follow the others."
            if arcs and OMNI in table.sectors
            else ""
        )
        yield f"The climate is more than 1 % away from {len(apart)} of the table's values ({listed}).{why}"
    longest = max(period for values in table.sectors.values() for period in values.get("hs", {}))
    if longest < 50:
        yield f"The table ends at {longest:g} years, so the storms that break a line are far beyond it."
    yield from far_warnings(climate)
