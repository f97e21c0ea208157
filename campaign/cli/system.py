"""`moorcast system`."""

from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption, SetOption
from campaign.output.terminal import note, print_json, say


def system(
    source: Annotated[
        str, typer.Argument(metavar="FILE", help="A system's TOML file or folder, or an example's name.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a page of plots and CSV tables here.")
    ] = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Assess the reliability of a block diagram of parts and moorings."""
    from campaign.asset.system import assess_system, load_system

    loaded = load_system(source, overrides)
    settings, summary, page = loaded.settings, assess_system(loaded), None
    if out is not None:
        from campaign.asset.system.page import write_results

        page = write_results(settings, summary, out)
    if as_json:
        print_json(
            summary.to_json() | {"name": settings.name, "service_life": settings.service_life, "page": page}
        )
        return
    say(f"{settings.name}\n", style="bold")
    summary.show()
    note(f"Plots: {page}, with the tables beside it." if page else "Add --out DIR for plots and CSV tables.")
