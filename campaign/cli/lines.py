"""`moorcast static` and `moorcast drive`."""

from pathlib import Path
from typing import Annotated

import typer

from campaign.cli.options import JsonOption
from campaign.output.terminal import print_json, print_table, say
from uq.reading import InputError

MooringArgument = Annotated[
    Path, typer.Argument(metavar="MOORING", help="A MoorDyn file, or a study's TOML file.")
]
DepthOption = Annotated[float | None, typer.Option(help="Water depth in m, in place of that in the file.")]


def static(mooring: MooringArgument, depth: DepthOption = None, as_json: JsonOption = False) -> None:
    """Solve the lines at rest, and print the force at each end."""
    from campaign.single_case import lines

    tensions = lines.static(mooring, depth)
    if as_json:
        print_json({"lines": tensions})
        return
    rows = [(str(line.id), line.tension_a / 1e3, line.tension_b / 1e3) for line in tensions]
    print_table("Static tensions", ["Line", "End A (kN)", "End B (kN)"], rows)


def drive(
    mooring: MooringArgument,
    motion: Annotated[Path, typer.Option(help="Table of time,surge,sway,heave[,roll,pitch,yaw]; s, m, deg.")],
    out: Annotated[Path, typer.Option(help="CSV file to write: time,tension_1,... in s and N.")],
    depth: DepthOption = None,
    step: Annotated[
        float | None, typer.Option(help="The largest time step in s; by default the solver chooses it.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Move the fairleads as a table of motion prescribes, and write each line's tension at end B."""
    from campaign.single_case import lines

    if out.is_dir():
        raise InputError(f"--out {out} is a folder. Name a file, such as {out / 'tension.csv'}.")
    if out.exists() and any(source.exists() and out.samefile(source) for source in (mooring, motion)):
        raise InputError(f"--out {out} would overwrite an input. Name another file.")
    driven = lines.drive(mooring, motion, depth=depth, step=step)
    driven.save(out)
    lowest, highest = driven.tension.min(axis=0), driven.tension.max(axis=0)
    if as_json:
        extremes = zip(driven.lines, lowest, highest, strict=True)
        found = [
            {"id": lines.identifier(name), "min_tension": a, "max_tension": b} for name, a, b in extremes
        ]
        print_json({"out": out, "rows": len(driven.time), "lines": found})
        return
    rows = zip(driven.lines, lowest / 1e3, highest / 1e3, strict=True)
    print_table("Tension at end B", ["Line", "Minimum (kN)", "Maximum (kN)"], rows)
    say(f"Wrote {out}")
