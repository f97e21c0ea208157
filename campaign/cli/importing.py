"""`moorcast import`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption
from campaign.output.terminal import print_json, say

app = typer.Typer(help="Write a study from another program's model.", no_args_is_help=True)


@app.command()
def openfast(
    model: Annotated[Path, typer.Argument(metavar="MODEL.fst", help="The main file of FAST v8 or OpenFAST.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for study.toml and its input files.")],
    mooring: Annotated[
        Path | None, typer.Option(help="A MoorDyn or MAP++ file, in place of the one that the model names.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a commented study from an OpenFAST model. Never overwrites a file."""
    from campaign.openfast.importing import import_openfast

    imported = import_openfast(model, out, mooring=mooring)
    if as_json:
        print_json(vars(imported))
        return
    say(f"Wrote {imported.study} and {len(imported.files) - 1} input files.")
    say(f"The floating system's mass is {imported.mass / 1e3:,.1f} t.")
    for title, items in (
        ("Left out of the model:", imported.left_out),
        ("You must still give:", imported.to_give),
    ):
        say(f"\n{title}")
        for item in items:
            say(f"- {item}")
    say(f"\nNext:\n  moorcast check {shlex.quote(str(imported.study))}")
