"""`moorcast size` and `moorcast compare`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from campaign.cli.options import JsonOption, SetOption, StudyArgument
from campaign.cli.run import ClusterOption, WorkersOption, default_out
from campaign.output.terminal import note, print_json, say


def size(
    study: StudyArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=LOW:HIGH",
            help="A key and its range. LOW:HIGH:STEP or A,B,C limits it to a catalogue. Up to four.",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The search's folder. Default: runs/<name>-sized.")
    ] = None,
    price: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=PRICE",
            help="The price of a kg of a line type, or of one unit of a varied key. Repeatable.",
        ),
    ] = None,
    probability: Annotated[
        Literal["best-fit", "predictive"], typer.Option(help="Which probability must meet the target.")
    ] = "best-fit",
    hold_pretension: Annotated[
        str | None, typer.Option(metavar="KEY", help="Adjust this key to keep the study's pretension.")
    ] = None,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the cheapest design that meets the study's target, or resume that search."""
    from campaign.asset.sizing.sizing import size_study
    from campaign.study import load_study

    loaded = load_study(study, overrides)
    try:
        found = size_study(
            loaded,
            vary,
            out or f"{default_out(loaded)}-sized",
            prices=price or (),
            probability=probability,
            hold_pretension=hold_pretension,
            workers=workers,
            cluster=cluster,
        )
    except KeyboardInterrupt:
        note("Interrupted. Finished simulations are stored: run the same command again to resume.")
        raise
    if as_json:
        print_json(
            found.summary.to_json() | {key: item for key, item in vars(found).items() if key != "summary"}
        )
        return
    found.summary.show()
    say(f"\nThe search took {found.simulations:,} simulations. Its last campaign is in {found.campaign}")
    say(f"Wrote {' and '.join(str(path) for path in (found.study, found.page) if path)}")


def compare(
    directories: Annotated[list[Path], typer.Argument(metavar="DIR...", help="The campaigns' folders.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE.html", help="The page, which also has the curves.")
    ] = Path("comparison.html"),
    as_json: JsonOption = False,
) -> None:
    """Set campaigns side by side, and say whether their figures differ by more than their errors."""
    from campaign.asset.comparison import compare_campaigns, readable

    summary = compare_campaigns(directories, out)
    if as_json:
        print_json(summary.to_json() | {"page": out})
        return
    readable(summary).show()
    say(f"Wrote {out}")
