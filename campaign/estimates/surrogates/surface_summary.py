"""The summary of a response-surface campaign."""

import math

import numpy as np

from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table
from campaign.estimates.figures import Cell
from campaign.estimates.loads import response_column
from campaign.estimates.surrogates import failure_summary
from campaign.estimates.surrogates.assessment import Assessment
from campaign.estimates.surrogates.limits import limits_of
from campaign.estimates.surrogates.run_table import read_run_table
from campaign.estimates.surrogates.runs import realisation_count, run_warnings, stored_rows
from campaign.estimates.surrogates.surfaces import Surfaces, replay_designs
from campaign.store import Results
from campaign.study.schema.methods import ResponseSurfaceSettings
from uq.chaos import most_probable_maximum
from uq.form_sorm import Surface

_DIRECTION = Column("waves_from", "Waves from", "degree")
_POOR_FIT = 0.95  # R squared


def summarise_surfaces(method: ResponseSurfaceSettings, results: Results) -> Summary:
    surfaces, warnings = _surfaces(method, results)
    if surfaces is None:
        return Summary(method.name, warnings=["There is no fit until every simulation has finished."])
    for sea, reason in surfaces.failures:
        design = "The design that was centred again" if sea in surfaces.sections else "The design"
        warnings.append(f"{design}{_where(surfaces, sea)} was not fitted, as {reason}.")
    tables = [_line_table(surfaces)]
    if len(surfaces.sections) < len(surfaces.seas):
        # The direction that could not be simulated may well be the worst.
        return Summary(
            method.name, [failure_summary.no_estimate("simulations failed")], warnings, tables=tables
        )

    study, lines, (sea, governing) = results.study, surfaces.lines, surfaces.governing()
    quantity = (
        response_column(results) if governing.limit.section is None else Column("tension", "Tension", "N")
    )
    advice = "Raise method.recentre and run again to centre the design there; the stored runs are kept."
    if method.file:
        advice = "Make more runs around the design point, and fit those."
    form = governing.form
    every = [line for own in lines.values() for line in own]
    tables += [
        failure_summary.design_point_table(study, governing),
        *_fit_tables(surfaces, governing, quantity),
    ]
    return Summary(
        method.name,
        [
            *failure_summary.failure_figures(governing, list(lines.values()), _where(surfaces, sea)),
            Figure("form_reliability_index", "Reliability index by FORM", form.beta, note=form.reason),
            Figure("sorm_reliability_index", "Reliability index by SORM", form.beta_sorm),
        ],
        [*failure_summary.failure_warnings(governing, every, advice), *_fit_warnings(governing), *warnings],
        failure_summary.assumptions(study, governing),
        [*_direction_table(surfaces), *tables, *_move_table(surfaces)],
        [*_direction_plot(surfaces), _fit_plot(surfaces, sea, governing, quantity)],
    )


def _surfaces(method: ResponseSurfaceSettings, results: Results) -> tuple[Surfaces | None, list[str]]:
    study = results.study
    limits = limits_of(study, method.threshold)
    if method.file is None:
        rows, count = stored_rows(results), realisation_count(study, method.realisations)
        return replay_designs(study, rows, limits, count), run_warnings(study, rows, count)
    table, surfaces = read_run_table(study, method.file, limits), Surfaces(study, limits)
    for sea, runs in enumerate(table.runs):
        surfaces.start(sea, runs)
    return surfaces, table.warnings


def _bearing(surfaces: Surfaces, sea: int) -> float:
    state = surfaces.seas[sea].settings.sea_state
    return math.nan if state is None or state.waves_from is None else state.waves_from


def _where(surfaces: Surfaces, sea: int) -> str:
    return f" in waves from {_bearing(surfaces, sea):g} degrees" * bool(surfaces.study.by_direction)


def _surface(assessment: Assessment) -> Surface:
    assert isinstance(assessment.load.mode, Surface)
    return assessment.load.mode


def _fit_warnings(governing: Assessment) -> list[str]:
    surface = _surface(governing)
    if not surface.freedoms:
        return ["There are no more runs than terms, so the fit's error is unknown and not in the interval."]
    if surface.r_squared < _POOR_FIT:
        return [f"The quadratic explains only {surface.r_squared:.0%} of the variance of the governing runs."]
    return []


def _line_table(surfaces: Surfaces) -> Table:
    rows = [
        [_bearing(surfaces, sea), *failure_summary.line_row(line)]
        for sea, own in surfaces.lines.items()
        for line in own
    ]
    several = len(surfaces.seas) > 1 and not surfaces.failures
    return Table(
        "failure_by_line",
        "Failure probability by line",
        [_DIRECTION, *failure_summary.LINE_COLUMNS],
        rows,
        detail=several,
    )


def _direction_table(surfaces: Surfaces) -> list[Table]:
    lines = surfaces.lines
    rows: list[list[Cell]] = [
        [_bearing(surfaces, sea), *(line.form.beta for line in own)] for sea, own in lines.items()
    ]
    columns = [_DIRECTION, *(Column(f"index_{line.limit.line}", line.limit.line, "1") for line in lines[0])]
    note = (
        "A dash means that FORM has not converged. Indices far above the lowest have design points well "
        "outside the fitted runs."
    )
    return [Table("index_by_direction", "FORM index by direction and line", columns, rows, note)] * (
        len(rows) > 1
    )


def _fit_tables(surfaces: Surfaces, governing: Assessment, quantity: Column) -> list[Table]:
    fits: list[list[Cell]] = [
        [_bearing(surfaces, sea), line.limit.line, fit.r_squared, fit.residual, fit.left_out]
        for sea, own in surfaces.lines.items()
        for line, fit in zip(own, map(_surface, own), strict=True)
    ]
    errors = [
        Column("r_squared", "R squared", "1"),
        Column("residual", "Standard error", quantity.units),
        Column("left_out", "Leave-one-out error", quantity.units),
    ]
    terms: list[list[Cell]] = [[term, *pair] for term, pair in _surface(governing).coefficients.items()]
    columns = [Column("term", "Term"), Column("value", "Coefficient"), Column("error", "Standard error")]
    return [
        Table(
            "fits", "Quality of the fits", [_DIRECTION, Column("line", "Line"), *errors], fits, detail=True
        ),
        Table(
            "coefficients", f"The surface of {governing.limit.line}, in SI units", columns, terms, detail=True
        ),
    ]


def _move_table(surfaces: Surfaces) -> list[Table]:
    rows: list[list[Cell]] = [
        [_bearing(surfaces, sea), old.limit.line, old.form.beta, new.form.beta, new.note]
        for sea, old, new in surfaces.moves
    ]
    indices = Column("before", "FORM index before", "1"), Column("after", "FORM index after", "1")
    columns = [_DIRECTION, Column("line", "Line"), *indices, Column("note", "Note")]
    return [Table("centring", "Designs centred again", columns, rows)] * bool(rows)


def _direction_plot(surfaces: Surfaces) -> list[Plot]:
    bearings = np.array([_bearing(surfaces, sea) for sea in surfaces.sections])
    curves = [
        Curve(line[0].limit.line, bearings, np.array([each.form.beta for each in line]), points=True)
        for line in zip(*surfaces.lines.values(), strict=True)
    ]
    plot = Plot(
        "index_by_direction",
        "FORM index by wave direction",
        _DIRECTION,
        Column("index", "FORM index", "1"),
        curves,
    )
    return [plot] * (len(bearings) > 1)


def _fit_plot(surfaces: Surfaces, sea: int, governing: Assessment, quantity: Column) -> Plot:
    points, maxima = surfaces.fitted[sea, surfaces.limits.index(governing.limit)]
    runs = most_probable_maximum(maxima)[0]
    ends = np.array([runs.min(), runs.max()])
    curves = [
        Curve("runs", runs, governing.load.mode(points), points=True),
        Curve("a perfect fit", ends, ends),
    ]
    return Plot(
        "fit",
        f"The fit of {governing.limit.line}",
        quantity,
        Column("fitted", "Surface", quantity.units),
        curves,
    )
