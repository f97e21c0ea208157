"""Arguments and options that several commands share."""

from typing import Annotated

import typer

from campaign.output.terminal import reserve_stdout


def _reserve_for_json(context: typer.Context, wanted: bool) -> bool:
    if wanted:
        context.with_resource(reserve_stdout())
    return wanted


JsonOption = Annotated[
    bool, typer.Option("--json", callback=_reserve_for_json, help="Print one JSON object and nothing else.")
]
StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study's TOML file or folder, or an example's name.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Replace a key of the study. Repeatable."),
]
