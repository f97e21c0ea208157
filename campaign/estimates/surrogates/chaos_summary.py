"""The summary of a polynomial chaos campaign."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table
from campaign.estimates.figures import Cell
from campaign.estimates.loads import response_column
from campaign.estimates.surrogates import failure_summary
from campaign.estimates.surrogates.assessment import Load, assess
from campaign.estimates.surrogates.limits import Limit, limits_of
from campaign.estimates.surrogates.runs import (
    read_runs,
    realisation_count,
    run_warnings,
    stored_rows,
    variables_of,
)
from campaign.store import Results
from campaign.study.schema.methods import ChaosSettings
from campaign.study.study import Study, errors_located_in
from solvers.arrays import Floats
from uq.chaos import ChaosDesign, Expansion, load_reliability, most_probable_maximum
from uq.chaos.reliability import kernel_density
from uq.sampling.response import generator
from uq.variables import distribution

_SAMPLES = 1_000_000
_MOST_WORK = 100_000_000  # samples times terms
_EVERY = 16  # One point of the density in this many is plotted.


def chaos_design(method: ChaosSettings, study: Study) -> ChaosDesign:
    settings = method.model_dump(exclude={"name", "realisations", "threshold"})
    with errors_located_in(study.origin):
        return ChaosDesign(variables_of(study), **settings)


def summarise_chaos(method: ChaosSettings, results: Results) -> Summary:
    study = results.study
    design, count = chaos_design(method, study), realisation_count(study, method.realisations)
    rows, limits = stored_rows(results), limits_of(study, method.threshold)
    if results.settled < len(design.points) * count:
        return Summary(method.name, warnings=["There is no fit until every simulation has finished."])
    runs = read_runs(rows, slice(None), count, limits, design.variables.names)
    if runs.failure:
        warning = f"No expansion was fitted, as {runs.failure}. Fix the cause, or use a sampling method."
        return Summary(method.name, [failure_summary.no_estimate("simulations failed")], [warning])

    summary, chosen = Summary(method.name), 0
    if limits[0].capacity:
        loads = [Load.fitted(design.expansion, maxima) for maxima in runs.maxima]
        sections = [assess(*pair, design.variables, method.seed) for pair in zip(limits, loads, strict=True)]
        lines = failure_summary.by_line(sections)
        governing = failure_summary.governing(study, lines)
        chosen = limits.index(governing.limit)
        by_line = [failure_summary.line_row(line) for line in lines]
        table = Table("failure_by_line", "Failure probability by line", failure_summary.LINE_COLUMNS, by_line)
        advice = "A higher method.degree spreads the nodes further."
        summary = Summary(
            method.name,
            failure_summary.failure_figures(governing, [lines]),
            failure_summary.failure_warnings(governing, lines, advice),
            failure_summary.assumptions(study, governing),
            [table, failure_summary.design_point_table(study, governing)],
        )
    limit, quantity = limits[chosen], response_column(results)
    if limit.section is not None:
        name = "Most probable maximum" if count > 1 else "Largest tension"
        quantity = Column("tension", f"{name} of line {limit.line}", "N")
    expansion = design.expansion(most_probable_maximum(runs.maxima[chosen])[0])
    mirrored, density = _mirrored_load(expansion, limit, quantity, method.seed)
    return replace(
        summary,
        figures=[*summary.figures, *mirrored, *_moments(design, runs.maxima[chosen], expansion, quantity)],
        warnings=[*summary.warnings, *expansion.warnings, *run_warnings(study, rows, count)],
        tables=[*summary.tables, _sobol_table(expansion), _coefficient_table(expansion, quantity)],
        plots=[*density, _decay_plot(expansion, quantity)],
    )


def _moments(design: ChaosDesign, maxima: Floats, expansion: Expansion, quantity: Column) -> list[Figure]:
    """The mean and standard deviation. Intervals combine the fit's error with a jackknife of realisations."""

    count, margins = maxima.shape[-1], np.zeros(2)
    if count > 2:
        without = [most_probable_maximum(np.delete(maxima, each, axis=1))[0] for each in range(count)]
        moments = [(found.mean, found.deviation) for found in map(design.expansion, without)]
        margins = stdtrit(count - 1, 0.975) * math.sqrt(count - 1) * np.std(moments, axis=0)
    figures = [
        Figure(key, f"{quantity.label}: {name}", value, (value - margin, value + margin), quantity.units)
        for key, name, value, margin in zip(
            ("mean", "deviation"),
            ("mean", "standard deviation"),
            (expansion.mean, expansion.deviation),
            np.hypot(margins, expansion.error).tolist(),
            strict=True,
        )
    ]
    basis = f"{len(design.basis)} terms from {design.nodes} nodes"
    note = f"{basis}, checked at {design.validation} other points" if design.validation else "not checked"
    error = 100 * expansion.validation_error
    label = "Validation error, relative to the standard deviation"
    return [*figures, Figure("validation_error", label, error, units="%", note=note)]


def _mirrored_load(
    expansion: Expansion, limit: Limit, quantity: Column, seed: int
) -> tuple[list[Figure], list[Plot]]:
    """The reliability of a normal load mirrored about its mode, and of the actual load by integration."""
    variables = expansion.basis.variables
    count = min(_SAMPLES, _MOST_WORK // max(len(expansion.basis), 10 * variables.dim))
    x = variables.from_normal(generator(seed).standard_normal((count, variables.dim)))
    loads, figures = expansion(x), []
    if limit.capacity and limit.strength_factor:
        nominal = float(limit.capacity(variables.means[None])[0])
        family = type(limit.strength_factor).__name__
        strength = distribution(
            family, nominal * limit.strength_factor.mean, nominal * limit.strength_factor.deviation
        )
        # A strength that follows the parameters is held at its nominal value, and the load scaled instead.
        found = load_reliability(loads * nominal / np.maximum(limit.capacity(x), 1e-6 * nominal), strength)
        note = "the load is mirrored about its mode, and both load and strength are taken as normal"
        figures = [
            Figure(
                "mode_failure_probability",
                "Failure probability with the load at its most probable maximum, by direct integration",
                found.direct.value,
                found.direct.interval,
            ),
            Figure("mirrored_failure_probability", "Mirrored load: failure probability", found.pf, note=note),
            Figure("mirrored_reliability_index", "Mirrored load: reliability index", found.beta),
            Figure("mirrored_mean", "Mirrored load: mean", found.mode, units="N"),
            Figure("mirrored_deviation", "Mirrored load: standard deviation", found.deviation, units="N"),
        ]
    if not expansion.deviation:
        return figures, []
    grid, density = kernel_density(loads)
    curve = Curve("kernel density", grid[::_EVERY], density[::_EVERY] / density.max())
    axis = Column("density", "Density relative to its peak", "1")
    return figures, [
        Plot("load_density", f"Density from {count:,} surrogate samples", quantity, axis, [curve])
    ]


def _sobol_table(expansion: Expansion) -> Table:
    basis, first, total = expansion.basis, expansion.sobol_first, expansion.sobol_total
    rows: list[list[Cell]] = [
        [name, own.family, first[name], total[name]]
        for name, own in zip(basis.variables.names, basis.polynomials, strict=True)
    ]
    columns = [
        Column("variable", "Variable"),
        Column("polynomials", "Polynomials"),
        Column("first", "First order", "1"),
        Column("total", "Total", "1"),
    ]
    return Table("sobol", "Sobol indices", columns, rows)


def _coefficient_table(expansion: Expansion, quantity: Column) -> Table:
    rows: list[list[Cell]] = [
        [" ".join(map(str, powers)), value]
        for powers, value in zip(expansion.basis.powers, expansion.coefficients.tolist(), strict=True)
    ]
    columns = [Column("powers", "Degree in each variable"), Column("value", "Coefficient", quantity.units)]
    return Table("coefficients", "Coefficients of the orthonormal polynomials", columns, rows, detail=True)


def _decay_plot(expansion: Expansion, quantity: Column) -> Plot:
    degrees = np.flatnonzero(expansion.decay)
    curve = Curve("root sum of squares", degrees.astype(float), expansion.decay[degrees], points=True)
    axes = Column("degree", "Total degree", "1"), Column("size", "Coefficients", quantity.units)
    return Plot("coefficient_decay", "Decay of the coefficients", *axes, [curve], log_y=True)
