"""A campaign's estimates, tables, curves and samples as CSV files, in SI units."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from campaign.estimates import Column, Plot, Summary, Table, Verdict
from campaign.estimates.figures import Cell
from campaign.models.contract import Status
from campaign.output.csv_files import write_csv
from campaign.report.subject import Subject, open_subject
from campaign.store import Results
from campaign.store.schema import BOOKKEEPING
from uq.metocean import Climate
from uq.reading import InputError

_ROWS_AT_ONCE = 4096


def export_results(
    results: Results | str | Path,
    out: str | Path | None = None,
    *,
    climate: Climate | str | Path | None = None,
) -> list[Path]:
    """Write a campaign's estimates, warnings, tables, curves and samples as CSV files, in SI units.

    Args:
        results: The campaign, or the path of its folder.
        out: The folder to write into. By default, `export` in the campaign's folder.
        climate: Another climate, or the path of its file, to which the samples are reweighted.
            The default for `out` is then `export-<the climate's name>`.

    Returns:
        The paths of the files.

    Raises:
        InputError: If `out` is a file, or the samples cannot be reweighted to `climate`.
    """
    return save_tables(open_subject(results, climate), out)


def save_tables(subject: Subject, out: str | Path | None) -> list[Path]:
    if out is not None and Path(out).is_file():
        raise InputError(f"{out} is a file. Name a folder for the CSV files.")
    folder, summary = Path(out or subject.beside_store("export")), subject.summary
    tables = [_estimates(summary), notes_table(summary), *summary.tables, *map(_curves, summary.plots)]
    tables += [_verdict(summary.verdict)] if summary.verdict else []
    return [*(write_table(folder, table) for table in tables), _write_samples(folder, subject)]


def write_table(folder: Path, table: Table) -> Path:
    path = folder / f"{table.key}.csv"
    write_csv(path, [_heading(column.key, column.units) for column in table.columns], table.rows)
    return path


def _heading(name: str, units: str) -> str:
    return name if units in ("", "1") else f"{name} ({units})"


def _columns(*keys: str) -> list[Column]:
    return [Column(key, key) for key in keys]


def _estimates(summary: Summary) -> Table:
    rows = []
    for figure in summary.figures:
        lower, upper = figure.interval or (None, None)
        total = figure.total_interval or (None, None)
        rows.append((figure.key, figure.label, figure.value, lower, upper, figure.units, figure.note, *total))
    keys = ("key", "label", "value", "lower", "upper", "units", "note", "total_lower", "total_upper")
    return Table("estimates", "", _columns(*keys), rows)


def notes_table(summary: Summary) -> Table:
    kinds = {"warning": summary.warnings, "assumption": summary.assumptions}
    rows = [(kind, text) for kind, texts in kinds.items() for text in texts]
    return Table("notes", "", _columns("kind", "text"), rows)


def _verdict(verdict: Verdict) -> Table:
    row = (verdict.outcome, verdict.text, verdict.advice)
    return Table("verdict", "", _columns("outcome", "text", "advice"), [row])


def _curves(plot: Plot) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for curve in plot.curves:
        band = [np.full(len(curve.x), np.nan) if end is None else end for end in (curve.lower, curve.upper)]
        rows += [(curve.label, *point) for point in np.column_stack([curve.x, curve.y, *band]).tolist()]
    limits = [Column(key, key, plot.y.units) for key in ("lower", "upper")]
    return Table(f"{plot.key}_curves", "", [Column("curve", "Curve"), plot.x, plot.y, *limits], rows)


def _write_samples(folder: Path, subject: Subject) -> Path:
    columns = list(_sample_columns(subject))
    done = np.flatnonzero(subject.results.samples["status"].values != Status.PENDING)
    rows = (
        row
        for start in range(0, len(done), _ROWS_AT_ONCE)
        for row in zip(
            *(values[done[start : start + _ROWS_AT_ONCE]].tolist() for _, values in columns), strict=True
        )
    )
    write_csv(folder / "samples.csv", [name for name, _ in columns], rows)
    return folder / "samples.csv"


def _sample_columns(subject: Subject) -> Iterator[tuple[str, np.ndarray]]:
    stored = subject.results.samples
    count = stored.sizes["sample"]
    yield "sample", np.arange(count)
    yield "status", np.array([status.name.lower() for status in Status], object)[stored["status"].values]
    yield "reason", stored["reason"].values
    if subject.samples is not None:
        yield "weight", subject.samples.per_sample(count)
    by_width = sorted(stored.data_vars.items(), key=lambda item: (item[0] != "response", item[1].ndim))
    for name, variable in by_width:
        units = variable.attrs.get("units", "")
        if name == "parameter_value":
            labels = map(_heading, stored["parameter"].values, stored["parameter_units"].values)
            yield from zip(labels, variable.values.T, strict=True)
        elif variable.ndim == 2:
            labels = map(str, stored[variable.dims[1]].values)
            for label, values in zip(labels, variable.values.T, strict=True):
                yield _heading(f"{name}[{label}]", units), values
        elif name not in BOOKKEEPING:
            yield _heading(str(name), units), variable.values
