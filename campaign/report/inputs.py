"""Everything needed to repeat the campaign: the study, its files and the versions that ran it."""

import hashlib
from collections.abc import Iterator
from datetime import datetime

import tomli_w

from campaign.html import Page
from campaign.report.subject import Subject
from campaign.running.progress import duration
from campaign.running.versions import package_versions, solver_version
from campaign.store import Results
from campaign.study import Study
from uq.reading import InputError, decode_text
from uq.reading.keys import dotted, leaves

_LONGEST_QUOTED = 20_000  # bytes


def add_inputs(page: Page, subject: Subject) -> None:
    study = subject.results.study
    page.heading("Inputs")
    page.text("Values are in SI units, and angles are in degrees. The store holds a copy of every file.")
    if study.parameters:
        rows = [
            (item.name, item.table["distribution"], item.mean, item.distribution.deviation, item.units)
            for item in study.parameters
        ]
        page.table(
            ("Parameter", "Distribution", "Mean", "Standard deviation", "Units"), rows, "Uncertain parameters"
        )
    page.code(tomli_w.dumps(study.document, indent=2), "The study, as run")
    page.code("\n".join(_defaults(study)), "Default values that the study relies on")
    if study.files:
        files = [(name, len(data), hashlib.sha256(data).hexdigest()) for name, data in study.files.items()]
        page.table(("File", "Size (bytes)", "SHA-256"), files, "Input files")
    for name, data in study.files.items():
        if text := _quotable(name, data):
            page.code(text, name)
    if subject.other:
        page.code(subject.other.to_toml(), "The climate that the samples are reweighted to")


def add_versions(page: Page, results: Results) -> None:
    page.heading("Versions")
    rows = [
        (
            f"{datetime.fromisoformat(run.started):%Y-%m-%d %H:%M %Z}",
            run.simulations,
            duration(run.wall_time),
            duration(run.solver_cpu_time),
            run.solver,
            _listed(run.versions),
        )
        for run in results.runs
    ]
    rows.append(
        ("This report", 0, "", "", solver_version(results.study.uses_solver), _listed(package_versions()))
    )
    page.table(("Run", "Simulations", "Wall time", "Solver's CPU time", "Solver", "Packages"), rows)
    page.text(f"Digest of the study and its files: {results.samples.attrs['study_digest']}")


def _listed(versions: dict[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def _defaults(study: Study) -> Iterator[str]:
    for place, value in leaves(study.settings.model_dump(mode="json", exclude_none=True)):
        if value not in ([], {}) and not _is_given(study.document, place):
            yield tomli_w.dumps({"key": value}).strip().replace("key", dotted(place), 1)


def _is_given(document: object, place: tuple[str | int, ...]) -> bool:
    for step in place:
        if isinstance(document, dict) and step not in document:
            return False
        if not isinstance(document, dict | list):
            break
        document = document[step]  # type: ignore[index]
    return True


def _quotable(name: str, data: bytes) -> str:
    """The text of a file that a reviewer might read. Tables of coefficients are identified by their hash
    alone.
    """
    if name.startswith("hydrodynamics/") or len(data) > _LONGEST_QUOTED:
        return ""
    try:
        return decode_text(data, name)
    except InputError:
        return ""
