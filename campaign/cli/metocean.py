"""`moorcast metocean`: `inspect`, `fit` and `from-returns`."""

import datetime
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from campaign.cli.options import JsonOption
from campaign.output.terminal import note, print_json, print_table, say, warn
from uq.reading import InputError

if TYPE_CHECKING:
    from uq.metocean import Records, TableFit

app = typer.Typer(help="Make a climate from records, a scatter table or return values.", no_args_is_help=True)

Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="netCDF files, Zarr stores, NDBC files or text tables."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="QUANTITY=NAME[:UNIT]",
        help="Say what a column holds, by its name or number, as in hs=Height:ft or tp=3. Repeatable.",
    ),
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="dmy|mdy|ymd", help="How to read dates such as 01/02/2024.")
]
At = Annotated[
    str | None,
    typer.Option(
        metavar="LAT,LON",
        help="The site, in degrees north and east. A grid is read at its nearest point at sea.",
    ),
]
Out = Annotated[Path, typer.Option(metavar="MODEL.toml", help="The model file. Its page goes beside it.")]
UpperBound = Annotated[float | None, typer.Option(metavar="M", help="The highest possible Hs.")]
Gamma = Annotated[float, typer.Option(help="The JONSWAP peak factor, which links Tp and Tz.")]
GoodFlags = Annotated[
    list[str] | None,
    typer.Option("--good-flag", metavar="VALUE", help="A quality flag of the values to keep. Repeatable."),
]


@app.command()
def inspect(
    files: Files,
    column: Columns = None,
    date_order: DateOrder = None,
    at: At = None,
    good_flag: GoodFlags = None,
    as_json: JsonOption = False,
) -> None:
    """Say what records hold, and what a fit would leave out."""
    from campaign.report.climate.tables import record_tables

    summary = _read(files, column, date_order, at, good_flag).summary()
    if as_json:
        print_json(summary)
    else:
        for table in record_tables(summary):
            print_table(*table)
    for text in summary.notes:
        note(text)
    for text in summary.warnings:
        warn(text)


@app.command()
def fit(
    files: Files,
    out: Out,
    tail: Annotated[
        str,
        typer.Option(
            metavar="FAMILY",
            help="auto (fitted to storm peaks), pareto-tail, exponentiated-weibull, weibull or ochi-whalen.",
        ),
    ] = "auto",
    upper_bound: UpperBound = None,
    shape: Annotated[
        str | None,
        typer.Option(
            metavar="MEAN,SD",
            help="What is known of the Pareto shape of storm peaks in the region. The default is 0,0.15.",
        ),
    ] = None,
    return_value: Annotated[
        list[str] | None,
        typer.Option(
            metavar="YEARS=HS,COV",
            help="A return value of Hs from another source, with its CoV, as in 100=15.8,0.1. Repeatable.",
        ),
    ] = None,
    anemometer_height: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[DATE=]M",
            help="The height at which wind was measured. If it changed, repeat the option as 2010-12-10=10.",
        ),
    ] = None,
    linear_wind: Annotated[
        bool, typer.Option("--linear-wind", help="Make the Weibull scale of wind speed linear in Hs.")
    ] = False,
    depth: Annotated[
        float | None, typer.Option(metavar="M", help="Water depth, for the current profile.")
    ] = None,
    gamma: Gamma = 3.3,
    max_steepness: Annotated[float, typer.Option(help="The limit on 2 pi Hs / (g Tz^2).")] = 0.1,
    resamples: Annotated[
        int, typer.Option(help="The number of plausible tails that the model keeps; 0 for none.")
    ] = 200,
    seed: Annotated[int, typer.Option(help="The seed of the draws of the tail.")] = 0,
    column: Columns = None,
    date_order: DateOrder = None,
    at: At = None,
    good_flag: GoodFlags = None,
    years: Annotated[
        float | None, typer.Option(metavar="N", help="For a scatter table: the years of record behind it.")
    ] = None,
    period: Annotated[
        str | None, typer.Option(metavar="tp|tz|te|tm01", help="For a scatter table: which period it holds.")
    ] = None,
    labels: Annotated[
        str | None,
        typer.Option(
            metavar="lower|centre|upper", help="For a scatter table: what a label of one number stands for."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Fit a climate to records or a scatter table, and write it as an editable file with plots."""
    from campaign.report.climate import climate_page
    from campaign.report.climate.tables import fit_result, fit_tables
    from uq.metocean import fit_climate, fit_scatter

    _require_toml(out)
    options = {
        "name": out.stem,
        "tail": tail,
        "upper_bound": upper_bound,
        **_knowledge(shape, return_value or []),
        "anemometer_height": _anemometer(anemometer_height or []),
        "linear_wind": linear_wind,
        "depth": depth,
        "gamma": gamma,
        "max_steepness": max_steepness,
        "resamples": resamples,
        "seed": seed,
    }
    if years is not None:
        if len(files) > 1 or column or date_order or at or good_flag:
            raise InputError(
                "--years is for one scatter table, without --column, --date-order, --at or --good-flag. For "
                "records, leave it out."
            )
        kinds = {"period": period and period.lower(), "labels": labels and labels.replace("center", "centre")}
        _write_table_fit(fit_scatter(files[0], years, **options, **kinds), out, as_json)
        return
    records = _read(files, column, date_order, at, good_flag)
    if period or labels:
        raise InputError("--period and --labels are for a scatter table. For records, use --column.")
    result = fit_climate(records, **options)
    _keep_earlier(out, result.climate.to_toml())
    result.climate.save(out)
    page = climate_page(result).save(out.with_suffix(".html"))
    if as_json:
        print_json({"model": out, "page": page} | fit_result(result))
    else:
        for table in fit_tables(result):
            print_table(*table)
        say(f"Wrote {out} and {page}.")
    for text in (*result.summary.notes, *result.climate.cautions):
        note(text)
    for text in result.warnings:
        warn(text)


@app.command("from-returns")
def from_returns(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE.csv",
            help="The columns years, hs and tp, and optionally wind_speed, current_speed and direction.",
        ),
    ],
    out: Out,
    median_hs: Annotated[
        float | None, typer.Option(metavar="M", help="The site's median Hs, which sets the ordinary seas.")
    ] = None,
    cov: Annotated[
        float | None,
        typer.Option(help="The CoV of the 100-year Hs; 0 for none. By default the table's hs_cov, or 0.1."),
    ] = None,
    upper_bound: UpperBound = None,
    gamma: Gamma = 3.3,
    wind_height: Annotated[
        float | None, typer.Option(metavar="M", help="The height of the table's wind, if it is not 10 m.")
    ] = None,
    wind_minutes: Annotated[
        float | None, typer.Option(metavar="N", help="The averaging time of the table's wind, if not 60.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Make a climate that passes through the return values of a design basis."""
    from uq.metocean import climate_from_returns

    _require_toml(out)
    result = climate_from_returns(
        table,
        name=out.stem,
        median_hs=median_hs,
        cov=cov,
        upper_bound=upper_bound,
        gamma=gamma,
        wind_height=wind_height,
        wind_minutes=wind_minutes,
    )
    _write_table_fit(result, out, as_json)


def _write_table_fit(result: "TableFit", out: Path, as_json: bool) -> None:
    from campaign.report.climate.from_table import table_listings, table_page, table_result

    _keep_earlier(out, result.climate.to_toml())
    result.climate.save(out)
    page = table_page(result).save(out.with_suffix(".html"))
    if as_json:
        print_json({"model": out, "page": page} | table_result(result))
    else:
        for table in table_listings(result):
            print_table(*table)
        say(f"Wrote {out} and {page}.")
    for text in (*result.assumptions, *result.climate.cautions):
        note(text)
    for text in result.warnings:
        warn(text)


def _require_toml(out: Path) -> None:
    if out.suffix.lower() != ".toml" or out.is_dir():
        raise InputError(f"--out {out}: name a file that ends in .toml.")


def _read(
    files: list[Path],
    columns: list[str] | None,
    date_order: str | None,
    at: str | None,
    good_flags: list[str] | None,
) -> "Records":
    from uq.metocean import read_records
    from uq.metocean.tables.scatter import is_scatter_table

    named = {}
    for item in columns or ():
        key, _, name = item.partition("=")
        if not name.strip():
            raise InputError(f"--column {item}: write QUANTITY=NAME, as in hs=Height.")
        named[key.strip().lower()] = name.strip()
    flags = [flag for item in good_flags or () for flag in item.split(",")]
    try:
        return read_records(files, named, date_order, None if at is None else _place(at), flags)
    except InputError:
        if table := next(filter(is_scatter_table, files[:3]), None):
            raise InputError(
                f"{table} is a scatter table, not a record. Give it alone to `moorcast metocean fit`, with "
                "--years N for the length of the record behind it."
            ) from None
        raise


def _place(text: str) -> tuple[float, float]:
    angle = r"([-+]?\d+\.?\d*)\s*\u00b0?\s*"
    found = re.fullmatch(
        rf"\s*{angle}([NS]?)\s*[,; ]\s*{angle}([EW]?)\s*", text.upper().replace("\u2212", "-")
    )
    if not found:
        raise InputError(
            f"--at {text}: write the latitude and the longitude in decimal degrees, as in 56.5,-3.25 or "
            "56.5N,3.25W."
        )
    north, east = float(found[1]), float(found[3])
    return -abs(north) if found[2] == "S" else north, -abs(east) if found[4] == "W" else east


def _knowledge(shape: str | None, return_values: list[str]) -> dict[str, object]:
    stated = {}
    for item in return_values:
        years, hs, cov = _numbers(
            item.replace("=", ",", 1), 3, f"--return-value {item}: write YEARS=HS,COV, as in 100=15.8,0.1."
        )
        stated[years] = (hs, cov)
    if shape is None:
        return {"return_values": stated}
    return {
        "return_values": stated,
        "shape": _numbers(shape, 2, f"--shape {shape}: write MEAN,SD, as in -0.1,0.08."),
    }


def _numbers(text: str, count: int, message: str) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, text.split(",")))
    except ValueError:
        raise InputError(message) from None
    if len(numbers) != count:
        raise InputError(message)
    return numbers


def _anemometer(given: list[str]) -> dict[str, float] | float | None:
    heights = {}
    for item in given:
        date, _, height = item.rpartition("=")
        try:
            heights[datetime.date.fromisoformat(date or "0001-01-01").isoformat()] = float(height)
        except ValueError:
            raise InputError(f"--anemometer-height {item}: write metres, as in 5 or 2010-12-10=10.") from None
    if given and (len(heights) < len(given) or "0001-01-01" not in heights):
        raise InputError(
            "--anemometer-height: give one height without a date, and a new date for each change."
        )
    return heights if len(heights) > 1 else next(iter(heights.values()), None)


def _keep_earlier(path: Path, new: str) -> None:
    """Back up a model file before it is overwritten, since the user may have edited it."""
    if path.is_file() and path.read_text("utf-8", errors="replace") != new:
        copies = (path.with_name(f"{path.name}.{number}.bak") for number in range(1, 1_000_000))
        copy = next(copy for copy in copies if not copy.exists())
        copy.write_bytes(path.read_bytes())
        note(f"Kept the earlier {path.name} as {copy.name}.")
