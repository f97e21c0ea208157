"""The command table and the entry point."""

import atexit
import gc
from collections.abc import Sequence
from typing import Annotated

import typer

from campaign.cli import (
    check,
    cluster,
    design,
    importing,
    init,
    lines,
    metocean,
    report,
    run,
    simulate,
    system,
)
from campaign.cli.failures import run_guarded

app = typer.Typer(
    name="moorcast",
    help="How likely is this mooring to fail in a year at this site?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# Commands, in the order of the help.
app.command()(init.init)
app.add_typer(importing.app, name="import")
app.command()(check.check)
app.command()(run.run)
app.command()(run.status)
app.command()(report.report)
app.command()(report.export)
app.command()(design.size)
app.command()(design.compare)
app.command()(cluster.submit)
app.command()(cluster.cancel)
app.add_typer(cluster.app, name="cluster")
app.command()(simulate.simulate)
app.command()(lines.static)
app.command()(lines.drive)
app.add_typer(metocean.app, name="metocean")
app.command()(system.system)
app.command()(run.damaged)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"moorcast {version('moorcast')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code: 0 done, 2 bad input, 1 another failure, 130 interrupted."""
    # Collecting the libraries' objects at exit would take a second, to no purpose.
    atexit.register(gc.freeze)
    return run_guarded(lambda: app(args=arguments, prog_name="moorcast"))
