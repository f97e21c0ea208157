"""`moorcast simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from campaign.cli.options import JsonOption, SetOption
from campaign.output.terminal import print_json, print_table, say
from uq.reading import InputError

if TYPE_CHECKING:
    from campaign.single_case.simulation import Simulation

_BY_LINE = ("max_tension", "mean_tension", "std_tension", "anchor_uplift", "break_time")


def _option(meaning: str) -> Any:
    return typer.Option(help=meaning, show_default=False)


def simulate(
    study: Annotated[
        str, typer.Argument(metavar="STUDY", help="A study or an example; with --sample, a results folder.")
    ],
    out: Annotated[Path, typer.Option(help="Folder for series.csv and simulation.html.")] = Path(
        "simulation"
    ),
    sample: Annotated[str | None, _option("Repeat a stored sample: its number, or 'worst'.")] = None,
    return_period: Annotated[
        float | None, _option("Return period of Hs in the climate, in years; 100 if not given.")
    ] = None,
    hs: Annotated[float | None, _option("Significant wave height in m.")] = None,
    tp: Annotated[float | None, _option("Peak period in s.")] = None,
    tz: Annotated[float | None, _option("Zero-upcrossing period in s.")] = None,
    waves_from: Annotated[
        float | None, _option("Where waves come from, in compass degrees. Wind and current turn with it.")
    ] = None,
    wind_speed: Annotated[float | None, _option("One-hour mean wind speed at 10 m, in m/s.")] = None,
    wind_from: Annotated[float | None, _option("Where the wind comes from, in compass degrees.")] = None,
    current_speed: Annotated[float | None, _option("Current speed in m/s.")] = None,
    current_towards: Annotated[float | None, _option("Where the current flows, in compass degrees.")] = None,
    seed: Annotated[int | None, _option("Random seed of the waves and the wind; 1 if not given.")] = None,
    overrides: SetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Simulate one sea state, or one stored sample again, and write its time series and plots."""
    from campaign.single_case import simulation
    from campaign.study import load_study

    options = {"hs": hs, "tp": tp, "tz": tz, "waves_from": waves_from, "wind_speed": wind_speed}
    options |= {"wind_from": wind_from, "current_speed": current_speed, "current_towards": current_towards}
    options |= {"return_period": return_period, "seed": seed}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if out.exists() and not out.is_dir():
        raise InputError(f"--out {out} is a file. Name a folder.")
    if sample is None and not _only_results(Path(study)):
        result = simulation.simulate(load_study(study, overrides), **given)
    elif given or overrides:
        raise InputError("a stored sample fixes the study and the sea state. Leave out the other options.")
    elif sample in (None, "worst"):
        result = simulation.simulate_sample(study)
    elif sample and sample.isdecimal():
        result = simulation.simulate_sample(study, int(sample))
    else:
        raise InputError(f"--sample takes a sample's number or 'worst', not {sample!r}.")
    (_print_json if as_json else _print)(result, *result.save(out))


def _only_results(path: Path) -> bool:
    return path.suffix == ".zarr" or ((path / "results.zarr").is_dir() and not (path / "study.toml").exists())


def _print(result: "Simulation", series: Path, page: Path) -> None:
    from campaign.single_case.simulation_page import LINE_COLUMNS, line_rows
    from campaign.single_case.weather import describe_weather

    say(f"{result.title}: {describe_weather(result.weather)}\n")
    print_table("Tensions", LINE_COLUMNS, line_rows(result))
    say(f"Largest offset {result.outcome.max_offset:.3g} m, largest tilt {result.outcome.max_tilt:.3g} deg.")
    say(f"Wrote {series} and {page}")


def _print_json(result: "Simulation", series: Path, page: Path) -> None:
    outcome = result.outcome
    lines = [
        {"name": name, "utilisation": result.utilisation[line]}
        | {key: getattr(outcome, key)[line] for key in _BY_LINE}
        for line, name in enumerate(result.lines)
    ]
    motions = {key: getattr(outcome, key) for key in ("max_offset", "max_tilt", "outside_linear")}
    found = {"sea_state": result.weather, "parameters": result.parameters, "lines": lines}
    print_json(found | motions | {"series": series, "page": page})
