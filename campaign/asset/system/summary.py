"""A system's tables, curves and assumptions."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from campaign.asset.system import tables
from campaign.asset.system.components import Components, read_components
from campaign.asset.system.loading import SystemFile
from campaign.asset.system.schema import Item, SystemSettings
from campaign.asset.system.structure import Structure, original, read_structure
from campaign.errors import errors_located_in
from campaign.estimates import Column, Curve, Plot, Summary
from uq.system import Assessment, Diagram, assess

_POINTS = 100


def assess_system(system: SystemFile) -> Summary:
    r"""Compute the reliability, failure rate and availability of every block that a system file compares.

    Where the file gives ranges, there is a lower and an upper estimate of risk, from their better and their
    worse ends. `uq.system.assess` gives the formulas.

    Args:
        system: The system, from `load_system`.

    Returns:
        A summary with plots, warnings, assumptions and the tables "results", "curves", "risk_shares", "parts"
            and, if there are moorings, "moorings".

    Raises:
        InputError: If the diagram is invalid, or a mooring's tensions or campaigns cannot be used.

    Examples:
        A part that fails at 0.02 a year lasts 25 years with probability `exp(-0.5)`.

        >>> import moorcast
        >>> from pathlib import Path
        >>> _ = Path("system.toml").write_text("service_life = 25\nparts.pump.rate = 0.02")
        >>> summary = moorcast.assess_system(moorcast.load_system("system.toml"))
        >>> round(summary.table("results").records()[0]["reliability"], 4)
        0.6065

    References:
        Schoefs et al. (2023), section 2. The full citation is in `uq.system`.
    """
    settings = system.settings
    with errors_located_in(str(system.path)):
        structure = read_structure(settings)
        components = read_components(system)
    time = _times(settings.service_life)
    results = {name: _both_ends(diagram, components, time) for name, diagram in structure.diagrams.items()}
    warnings = list(components.warnings)
    if structure.unused:
        warnings.append(f"These are defined but belong to no assessed block: {_listed(structure.unused)}.")
    return Summary(
        "system",
        warnings=warnings,
        assumptions=list(dict.fromkeys(_assumptions(settings, structure, components))),
        tables=[
            tables.parts(components),
            *([tables.moorings(components)] if components.moorings else []),
            *tables.risk_shares({name: [_shares(end) for end in ends] for name, ends in results.items()}),
            tables.curves(results),
            tables.results(results, settings.service_life),
        ],
        plots=[
            _plot(f"{column.key}_{number}", title, column, {name: results[name] for name in names})
            for number, (title, names) in enumerate(structure.groups.items(), start=1)
            for column in (tables.FAILURE_RATE, tables.RELIABILITY)
        ],
    )


def _times(service_life: float) -> NDArray[np.float64]:
    even = np.linspace(0, service_life, _POINTS + 1)[1:].round(9)
    return np.union1d(even, np.arange(1, min(service_life, _POINTS)))


def _both_ends(diagram: Diagram, components: Components, time: NDArray[np.float64]) -> list[Assessment]:
    """The lower and the upper estimate, or just one where they are the same."""
    lower, upper = (
        {part: components.lifetimes[original(part)][end] for part in diagram.parts} for end in (0, 1)
    )
    return [assess(diagram, lifetimes, time) for lifetimes in ([lower] if lower == upper else [lower, upper])]


def _shares(result: Assessment) -> dict[str, float]:
    shares: dict[str, float] = {}
    for part, share in result.risk_shares.items():
        shares[original(part)] = shares.get(original(part), 0.0) + share
    return shares


def _plot(key: str, title: str, column: Column, results: Mapping[str, Sequence[Assessment]]) -> Plot:
    curves = []
    for name, ends in results.items():
        values = np.array([getattr(end, column.key) for end in ends])
        band = (values.min(axis=0), values.max(axis=0)) if len(ends) > 1 else (None, None)
        curves.append(Curve(name, ends[0].time, values[-1], *band))
    return Plot(key, f"{title}: {column.label.lower()}", tables.YEAR, column, curves)


def _assumptions(settings: SystemSettings, structure: Structure, components: Components) -> Iterator[str]:
    items: dict[str, Item] = {**settings.parts, **settings.moorings, **settings.blocks}
    for name, item in items.items():
        if item.assumed:
            yield f"Assumed, {name}: {item.assumed}"
    yield "Parts fail independently. Repair affects only availability, and each part has its own crew."
    if never := [name for name, ends in components.lifetimes.items() if np.isinf(ends[0].repair_time)]:
        yield f"These have no mttr_days, so they are never repaired: {_listed(never)}."
    if structure.shared:
        yield f"Each of these is one item, shared by every block that names it: {_listed(structure.shared)}."
    for risk in components.moorings.values():
        yield from risk.assumptions


def _listed(names: Sequence[str], most: int = 10) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
