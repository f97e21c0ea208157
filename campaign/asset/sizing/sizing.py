"""`size_study`: a search from its options to its files."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import tomli_w
from distributed import Client

import deploy
from campaign.asset.sizing.designs import Designs, Prices, read_prices
from campaign.asset.sizing.ranges import Ranges, read_ranges
from campaign.asset.sizing.rounds import Rounds
from campaign.asset.sizing.summary import binding_limit, summarise_sizing
from campaign.estimates import Summary
from campaign.estimates.loads import target_per_sample
from campaign.html.summaries import summary_page
from campaign.report.export import write_table
from campaign.running.executors import Placement
from campaign.running.progress import Display
from campaign.running.runner import run_at
from campaign.store.files import writing_to
from campaign.store.lock import sole_driver
from campaign.study import Study, load_study
from campaign.study.files import FOLDERS, unpack
from campaign.study.schema.methods import SamplingSettings
from solvers.lines.networks import without_cables
from uq.reading import InputError
from uq.reading.keys import leaves, replaced

_HEADING = "# The design that `moorcast size` chose. Another search in this folder replaces this file.\n"
_INPUTS = "inputs"
_FEWEST = 3  # Monte Carlo samples that fail in a design that just meets the target


@dataclass(frozen=True)
class Sizing:
    """What `size_study` found.

    Args:
        design: The value of each varied key in its own unit, or None if no design meets the target.
        confirmed: Whether a fresh campaign of that design meets the target within its sampling interval,
            and that interval ends below four times the target.
        probability: Which probability had to meet the target: "best-fit" or "predictive".
        binding_limit: What keeps the design from being cheaper, or from meeting the target.
        simulations: The number of simulations of the whole search.
        summary: The figures of the last campaign, the designs that were tried, and the warnings.
        campaign: The folder of the last campaign.
        study: The file of the chosen study, if there is a design.
        page: The HTML page of the search.
    """

    design: dict[str, float] | None
    confirmed: bool
    probability: str
    binding_limit: str
    simulations: int
    summary: Summary
    campaign: Path
    study: Path | None
    page: Path


def size_study(
    study: Study | str | Path,
    vary: Ranges,
    out: str | Path,
    *,
    prices: Prices = (),
    probability: Literal["best-fit", "predictive"] = "best-fit",
    hold_pretension: str | None = None,
    workers: int | None = None,
    cluster: deploy.Profile | str | Path | None = None,
    client: Client | None = None,
    progress: bool = True,
) -> Sizing:
    """Find the cheapest design that meets `reliability.target` and the study's other limits.

    Every simulation is stored under `out`, so calling this again after an interruption resumes the search.

    Args:
        study: A loaded study, the path of a study file, or the name of an example.
        vary: One to four ranges in SI units, as `"KEY=LOW:HIGH"`, `"KEY=LOW:HIGH:STEP"` or `"KEY=A,B,C"`. In
            a mapping by key, a tuple is a range and a list is a catalogue.
        out: The folder of the search. The chosen study is written there as `study.toml`.
        prices: The price of a kg of each line type, or of one unit of a varied key. By default the cost is
            the lines' mass or, for your own function, the mean position of the keys in their ranges.
        probability: Whether the best-fit or the predictive failure probability must meet the target.
        hold_pretension: A key that is adjusted so that every design has the study's mean pretension.
        workers: The number of worker processes on this machine, as for `run_study`.
        cluster: A cluster profile, its path, or the address of a running Dask scheduler.
        client: Your own Dask client, which is left open.
        progress: Whether to show progress on standard error.

    Returns:
        The design, with the evidence for it.

    Raises:
        InputError: If the study or an option is wrong, or `out` is in use.
        deploy.ClusterError: If workers cannot be started or reached.

    Examples:
        A normal tension passes `1e6 + 2.326 * 2e5 = 1.465e6` N with probability 0.01.

        >>> import moorcast
        >>> from pathlib import Path
        >>> _ = Path("line.py").write_text("def tension(x): return 1e6 + 2e5 * x['normals']")
        >>> _ = Path("study.toml").write_text('''
        ... method = {name = "monte-carlo", samples = 10000}
        ... reliability.target = 0.01
        ... strength.cov = 0.0
        ... [response]
        ... function = "line.py:tension"
        ... lines = ["north"]
        ... breaking_strength = 1.2e6
        ... normals = 1
        ... vectorised = true
        ... ''')
        >>> vary = {"response.breaking_strength": (1e6, 2e6)}
        >>> found = moorcast.size_study("study.toml", vary, "sized", workers=0, progress=False)
        >>> round(found.design["response.breaking_strength"], -5)
        1500000.0
    """
    folder, place = Path(out).absolute(), Placement.of(out, workers, cluster, client)
    designs = Designs(
        _sizable(load_study(study), probability), read_ranges(vary), read_prices(prices), hold_pretension
    )
    designs.study_of(designs.start)
    _require_own(folder)
    with ExitStack() as stack:
        with writing_to(folder):
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(sole_driver(folder))
        display, place = stack.enter_context(closing(Display(progress))), place.kept_open(stack)
        search = Rounds(
            designs,
            probability == "predictive",
            folder / "campaigns",
            lambda study, out: run_at(place, study, out, progress and study.method.name != "repeat"),
            display.say,
        )
        rounds, found = search.all()
    last, summary = rounds[-1], summarise_sizing(designs, rounds, found)
    with writing_to(folder):
        write_table(folder, summary.table("designs"))
        page = summary_page(designs.study.name, "The search for a design", summary).save(folder / "size.html")
        (folder / "study.toml").unlink(missing_ok=True)
        chosen = _write_study(designs.study_of(last.own.design), folder) if found else None
    design, confirmed = last.own.design if found else None, found and last.confirmed
    evidence = binding_limit(last), search.simulations, summary, last.campaign.directory
    return Sizing(design, confirmed, probability, *evidence, chosen, page)


def _sizable(study: Study, probability: str) -> Study:
    settings, method = study.settings, study.method
    if probability not in ("best-fit", "predictive"):
        raise InputError(f"--probability must be best-fit or predictive, not {probability!r}.")
    if probability == "predictive" and not (study.climate and study.climate.uncertainty):
        raise InputError(
            "--probability predictive needs a climate with an [uncertainty], from `moorcast metocean fit`."
        )
    if not settings.given("method") or not isinstance(method, SamplingSettings):
        raise InputError(
            f'{study.origin}: sizing needs a [method] of "screened", "guided", "subset" or "monte-carlo".'
        )
    if method.name == "monte-carlo" and method.samples < (fewest := _FEWEST / target_per_sample(study)):
        raise InputError(
            f"{study.origin}: Monte Carlo needs {fewest:,.0f} samples to size for this target, and "
            f'method.samples is {method.samples:,}. Use method.name = "screened" or "subset".'
        )
    if settings.damage.break_at_strength:
        raise InputError(
            f"{study.origin}: sizing needs the loads of lines that hold. Remove damage.break_at_strength."
        )
    if settings.response.uses_mooring:
        sections = without_cables(study.mooring).sections
        has_strengths = all(section.type.breaking_strength for section in sections)
    else:
        has_strengths = settings.response.breaking_strength is not None
    if not has_strengths and method.threshold is None:
        raise InputError(
            f"{study.origin}: nothing here can fail. Give every line a breaking_strength, or give the "
            "response a limit as method.threshold."
        )
    return study


def _require_own(folder: Path) -> None:
    if file := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(f"{file} is a file, and a search needs a folder. Choose another --out.")
    study = folder / "study.toml"
    foreign = study.exists() and study.read_bytes().splitlines()[:1] != _HEADING.encode().splitlines()
    if foreign or (folder / "results.zarr").exists():
        raise InputError(f"{folder} holds a study or a campaign of your own. Choose another --out.")


def _write_study(study: Study, folder: Path) -> Path:
    """The input files are copied beside it, so that the folder can be moved."""
    unpack(study.files, folder / _INPUTS)
    document = study.document
    for place, value in leaves(document):
        if place in FOLDERS or place == ("response", "files"):
            document = replaced(document, place, _moved(value))
    (folder / "study.toml").write_text(_HEADING + tomli_w.dumps(document), encoding="utf-8")
    return folder / "study.toml"


def _moved(value: Any) -> Any:
    if isinstance(value, list):
        return [_moved(item) for item in value]
    # A function that is named by its module is found on Python's own path.
    return f"{_INPUTS}/{value}" if "/" in value else value
