"""The report: its sections in order, and where it is written."""

from datetime import UTC, datetime
from pathlib import Path

from campaign.html import Page
from campaign.report import answer, basis, diagnostics, inputs, mooring, sea_states, worst
from campaign.report.findings import Findings
from campaign.report.subject import Subject, open_subject
from campaign.store import Results
from uq.metocean import Climate
from uq.reading import InputError


def write_report(
    results: Results | str | Path,
    out: str | Path | None = None,
    *,
    climate: Climate | str | Path | None = None,
    series: bool = True,
    hindcast: Results | str | Path | None = None,
) -> Path:
    """Write a campaign's report as one self-contained HTML file.

    Args:
        results: The campaign, or the path of its folder.
        out: The file to write, ending in `.html`. By default, `report.html` in the campaign's folder.
        climate: Another climate, or the path of its file, to which the samples are reweighted.
            The default for `out` is then `report-<the climate's name>.html`.
        series: Whether to simulate the worst sample again, to plot its time series. This is never done
            when a user's function gave the response.
        hindcast: A hindcast of the same study, or the path of its folder, to lay over the campaign's curve.

    Returns:
        The path of the report.

    Raises:
        InputError: If `out` does not name an HTML file, or the samples cannot be reweighted to `climate`.
    """
    if out is not None:
        require_page_name(Path(out))
    return save_report(open_subject(results, climate, hindcast), out, series)[0]


def require_page_name(out: Path) -> None:
    if out.is_dir() or out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: the report is one file. Give it a name that ends in .html.")


def save_report(subject: Subject, out: str | Path | None, series: bool) -> tuple[Path, list[str]]:
    """Write the page. Returns its path and all its warnings, including those that arise in making it."""
    at_rest = mooring.solve(subject.results.study)
    rerun = worst.simulate_again(subject.results) if series and at_rest.found else None
    warnings = [*subject.summary.warnings, *at_rest.warnings, *(rerun.warnings if rerun else ())]
    page = _page(subject, warnings, at_rest, rerun)
    return page.save(out or subject.beside_store("report", ".html")), warnings


def _page(subject: Subject, warnings: list[str], at_rest: mooring.AtRest, rerun: worst.Rerun | None) -> Page:
    page, findings = Page(subject.results.study.name, _subtitle(subject)), Findings(subject.summary)
    answer.add_answer(page, subject, warnings)
    page.contents()
    findings.add_exceedance(page)
    answer.add_estimates(page, subject)
    findings.add_failure(page, subject.results.study)
    findings.add_limits(page, subject.results.study)
    findings.add_the_rest(page)
    sea_states.add_sea_states(page, subject)
    worst.add_worst(page, rerun, subject.results.study)
    findings.add_life_and_design(page)
    diagnostics.add_diagnostics(page, subject, findings.diagnostics())
    mooring.add_mooring(page, at_rest)
    basis.add_basis(page, subject)
    inputs.add_inputs(page, subject)
    inputs.add_versions(page, subject.results)
    return page


def _subtitle(subject: Subject) -> str:
    results = subject.results
    planned = f" of {results.planned:,}" if results.planned and not results.complete else ""
    parts = [
        f"Method: {results.study.method.name}",
        f"{results.simulations:,}{planned} simulations, {results.failed:,} failed",
        "complete" if results.complete else "NOT FINISHED",
        *([f"REWEIGHTED to the climate {subject.label}"] if subject.other else []),
        f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    ]
    return " \N{MIDDLE DOT} ".join(parts)
