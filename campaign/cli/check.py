"""`moorcast check`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.options import JsonOption, SetOption, StudyArgument
from campaign.output.terminal import note, print_json, print_table, say

if TYPE_CHECKING:
    from campaign.single_case.check import Check
    from campaign.single_case.convergence import Convergence
    from campaign.study import Study

_PAGE = "check.html"


def check(
    study: StudyArgument,
    convergence: Annotated[
        bool,
        typer.Option(
            "--convergence", help="Rerun a severe sea with half the time step and twice the segments."
        ),
    ] = False,
    overrides: SetOption = None,
    as_json: JsonOption = False,
    out: Annotated[
        Path, typer.Option(help="The page of RAOs, radiation fit and mooring, or a folder for it.")
    ] = Path(_PAGE),
) -> None:
    """Validate a study, print its pretensions, natural periods and cost, and draw its hull and mooring."""
    from campaign.single_case.check import check_study
    from campaign.study import load_study

    loaded = load_study(study, overrides)
    if loaded.settings.response.uses_mooring:
        note("Solving statics and timing a severe sea. On first use, the solver has to be compiled.")
    found = check_study(loaded, convergence=convergence)
    page = _draw(loaded, found, out) if found.lines else None
    if as_json:
        print_json(vars(found) | {"page": page})
        return
    _print_mooring(found)
    _print_variables(found)
    if found.convergence:
        _print_convergence(found.convergence)
    _print_cost(found)
    if page:
        say(f"Wrote {page}, with the RAOs, the radiation fit and the mooring.")


def _draw(study: "Study", found: "Check", out: Path) -> Path | None:
    from campaign.report.check_page import write_check_page
    from campaign.study.consistency import warn

    path = out if out.suffix.lower() in (".html", ".htm") else out / _PAGE
    try:
        return write_check_page(study, path, warnings=found.warnings)
    except OSError as error:
        # The study is sound, even if it is checked from a folder that cannot be written to.
        warn(f"{path} could not be written: {error.strerror}. Name another place with --out.")
        return None


def _print_mooring(found: "Check") -> None:
    if not found.lines:
        return
    columns = ["Line", "Length (m)", "Pretension (kN)", "At end A (kN)", "MBL (kN)", "Utilisation"]
    rows = [
        (
            line.name + " (absent)" * line.absent,
            line.length,
            *(force / 1e3 for force in (line.pretension, line.anchor_tension, line.breaking_strength)),
            round(line.utilisation, 3),
        )
        for line in found.lines
    ]
    print_table("The intact mooring at rest", columns, rows)
    periods = ["free" if math.isinf(period) else f"{period:.1f}" for period in found.natural_periods.values()]
    print_table("Natural periods (s)", [name.capitalize() for name in found.natural_periods], [periods])


def _print_variables(found: "Check") -> None:
    if found.sea_states:
        columns = ["Sea state", "Hs (m)", "Tp (s)", "Wind (m/s)", "Current (m/s)", "Energy not simulated"]
        rows = [
            (
                f"{sea.return_period:,g}-year" if sea.return_period else "design",
                *(f"{value:.3g}" for value in (sea.hs, sea.tp, sea.wind_speed, sea.current_speed)),
                f"{sea.outside_band:.2%}",
            )
            for sea in found.sea_states
        ]
        print_table("Severe seas", columns, rows)
    if found.parameters:
        columns = ["Key", "Distribution", "Mean", "Standard deviation", "Units"]
        print_table("Uncertain parameters", columns, [list(vars(item).values()) for item in found.parameters])


def _print_convergence(convergence: "Convergence") -> None:
    from campaign.single_case.weather import describe_weather

    rows = [
        (
            line.name,
            line.max_tension / 1e3,
            *(f"{x:+.2%}" for x in (line.half_step, line.twice_the_segments, line.both)),
        )
        for line in convergence.lines
    ]
    columns = ["Line", "Mean peak (kN)", "Half the step", "Twice the segments", "Both"]
    print_table(f"Convergence in {describe_weather(convergence.sea_state)}", columns, rows)


def _print_cost(found: "Check") -> None:
    kind = "annual" if found.annual else "conditional, not annual"
    say(f"{found.name} is valid: {found.random_variables:,} random variables; probabilities are {kind}.")
    if found.step and found.cpu_time_per_simulation is not None:
        say(
            f"A simulation of a severe sea takes {found.cpu_time_per_simulation:.2g} s of CPU time, "
            f"with steps of up to {found.step:.3g} s and a transient of {found.transient:.0f} s."
        )
    if found.planned_simulations is not None:
        cost = "" if found.cpu_time is None else f": about {_duration(found.cpu_time)} on one core"
        say(f"The method, {found.method}, plans {found.planned_simulations:,} simulations{cost}.")


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.1f} hours"
