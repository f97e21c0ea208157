"""`moorcast init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption
from campaign.examples import describe_example, example_names
from campaign.output.terminal import print_json, say
from uq.reading import InputError


def init(
    example: Annotated[str | None, typer.Argument(metavar="EXAMPLE", show_default=False)] = None,
    directory: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="By default, a folder of the example's name.")
    ] = None,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Write an editable, commented study and its inputs. Never overwrites a file."""
    if list_examples:
        _list(as_json)
        return
    if example is None:
        raise InputError(f"name an example to start from: {', '.join(example_names())}.")
    from campaign.examples.copying import init_example

    files = init_example(example, directory or example)
    if as_json:
        print_json({"example": example, "files": files})
        return
    main = shlex.quote(str(files[0]))
    say(f"Wrote {files[0]}" + (f" and {len(files) - 1} input files." if files[1:] else ".") + " Next:")
    if files[0].name == "system.toml":
        say(f"  moorcast system {main}")
    else:
        say(f"  moorcast check {main}")
        say(f"  moorcast run {main} --out {shlex.quote(str(files[0].with_name('results')))}")


def _list(as_json: bool) -> None:
    examples = {name: describe_example(name) for name in example_names()}
    if as_json:
        print_json({"examples": [{"name": name, "description": text} for name, text in examples.items()]})
        return
    for name, text in examples.items():
        say(f"{name:<{max(map(len, examples)) + 2}}{text}")
