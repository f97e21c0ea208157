"""`moorcast report` and `moorcast export`."""

import csv
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption
from campaign.output.terminal import note, print_json, say, warn
from uq.reading import InputError

DirectoryArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")]
ClimateOption = Annotated[
    Path | None,
    typer.Option(metavar="OTHER.toml", help="Reweight the samples to this climate, with no new simulation."),
]


def report(
    directory: DirectoryArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Default: DIR/report.html, or DIR/report-OTHER.html."),
    ] = None,
    climate: ClimateOption = None,
    series: Annotated[
        bool, typer.Option(help="Simulate the worst sample again, for its time series.")
    ] = True,
    hindcast: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Lay this hindcast over the campaign's curve.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a campaign's report as one HTML page, also while it runs."""
    from campaign.report.document import require_page_name, save_report
    from campaign.report.subject import open_subject

    if out is not None:
        require_page_name(out)
    if system_page := _system_page(directory, climate or hindcast):
        page = Path(shutil.copyfile(system_page, out or directory / "report.html"))
        _repeat_system_warnings(directory / "notes.csv")
        print_json({"report": page}) if as_json else say(f"Wrote {page}")
        return
    subject = open_subject(directory, climate, hindcast)
    if series and subject.results.study.settings.response.uses_mooring:
        note("Simulating the worst sample again. --no-series skips this.")
    page, warnings = save_report(subject, out, series)
    if as_json:
        print_json(subject.summary.to_json() | {"warnings": warnings, "report": page})
        return
    beside = [table for table in subject.summary.tables if table.key == "against_hindcast"]
    replace(subject.summary, warnings=warnings, assumptions=(), tables=beside).show()
    say(f"Wrote {page}")


def export(
    directory: DirectoryArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Default: DIR/export, or DIR/export-OTHER.")
    ] = None,
    climate: ClimateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a campaign's estimates, tables, curves and samples as CSV files."""
    from campaign.report.export import save_tables
    from campaign.report.subject import open_subject

    if _system_page(directory, climate):
        raise InputError(f"{directory} holds a system's results, and their CSV tables are in it already.")
    subject = open_subject(directory, climate)
    files = save_tables(subject, out)
    for text in subject.summary.warnings:
        warn(text)
    if as_json:
        print_json({"files": files})
    else:
        say(f"Wrote to {files[0].parent}: {', '.join(file.name for file in files)}")


def _system_page(directory: Path, climate: Path | None) -> Path | None:
    """A system has no store: `moorcast system --out` writes its page and tables at once."""
    page = directory / "system.html"
    return page if climate is None and page.is_file() and not (directory / "results.zarr").exists() else None


def _repeat_system_warnings(notes: Path) -> None:
    if notes.is_file():
        with notes.open(encoding="utf-8-sig", errors="replace", newline="") as file:
            for row in csv.DictReader(file):
                if row.get("kind") == "warning":
                    warn(row["text"])
