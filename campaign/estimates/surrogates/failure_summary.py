"""Figures, tables and warnings from the assessments of one sea state."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from scipy.special import ndtri

from campaign.estimates import Column, Figure, Table
from campaign.estimates.figures import Cell, interval_columns
from campaign.estimates.surrogates.assessment import Assessment
from campaign.study import Study
from uq.form_sorm.search import REACH

_SCOPE = "in the design sea state; not annual"

LINE_COLUMNS = (
    Column("line", "Line"),
    Column("probability", "Probability", "1"),
    *interval_columns(),
    Column("form_index", "FORM index", "1"),
    Column("sorm_index", "SORM index", "1"),
    Column("note", "Note"),
)


def worst(assessments: Iterable[Assessment]) -> Assessment:
    return max(assessments, key=lambda each: each.probability.value)


def by_line(sections: Sequence[Assessment]) -> list[Assessment]:
    """A line is judged by its worst section."""
    names = dict.fromkeys(each.limit.line for each in sections)
    return [worst(each for each in sections if each.limit.line == name) for name in names]


def governing(study: Study, lines: Sequence[Assessment]) -> Assessment:
    """The line that `response.line` names, or else the line that is most likely to fail."""
    return worst([each for each in lines if each.limit.line == study.settings.response.line] or lines)


def line_row(line: Assessment) -> list[Cell]:
    found = line.probability
    limits = [found.value, *found.interval] if found.value else [math.nan] * 3
    return [line.limit.line, *limits, line.form.beta, line.form.beta_sorm, line.note]


def no_estimate(reason: str) -> Figure:
    return Figure("reliability_index", "Reliability index", math.nan, note=f"no estimate: {reason}")


def failure_figures(
    governing: Assessment, seas: Sequence[Sequence[Assessment]], where: str = ""
) -> list[Figure]:
    """`seas` holds the lines of each sea state that was studied."""
    key, label = "exceedance_probability", "Probability of exceeding the threshold"
    if governing.limit.section is not None:
        key, label = (
            "driving_line_failure_probability",
            f"Conditional failure probability, line {governing.limit.line}",
        )
    label, found = f"{label}{where} ({_SCOPE})", governing.probability
    if not found.value:
        note = f"no failure was found on the surrogate within a reliability index of {REACH:g}"
        return [Figure(key, label, math.nan, note=note), no_estimate(note)]
    lower, upper = (float(-ndtri(end)) for end in reversed(found.interval))
    note = "EXTRAPOLATED beyond the runs" * bool(governing.outside)
    figures = [
        Figure(key, label, found.value, found.interval, note=note),
        Figure("reliability_index", "Conditional reliability index", governing.beta, (lower, upper)),
    ]
    if governing.limit.section is not None:
        figures.append(_any_line(seas))
    return figures


def design_point_table(study: Study, governing: Assessment) -> Table:
    units = {parameter.name: parameter.units for parameter in study.parameters}
    rows: list[list[Cell]] = [
        [name, value, units.get(name, ""), 100 * governing.form.importance[name]]
        for name, value in governing.form.design_point.items()
    ]
    columns = [
        Column("variable", "Variable"),
        Column("value", "Value"),
        Column("units", "Units"),
        Column("importance", "Importance", "%"),
    ]
    return Table(
        "design_point", f"Design point: {governing.limit.line}", columns, rows * governing.form.converged
    )


def failure_warnings(governing: Assessment, lines: Iterable[Assessment], advice: str) -> list[str]:
    found = list(governing.form.warnings)
    if governing.outside:
        found.append(
            f"The design point lies outside the fitted box, at {'; '.join(governing.outside)}, so the "
            f"probability is an extrapolation, and its interval may be too narrow. {advice}"
        )
    others = Counter(each.form.status for each in lines if each is not governing)
    if count := others["not converged"]:
        found.append(
            f"FORM has not converged on {count} of the other surfaces. Their probabilities come from "
            "sampling the surface."
        )
    if count := others["no failure domain"]:
        found.append(
            f"FORM has not converged on {count} of the other surfaces, which show no failure domain within "
            f"a reliability index of {REACH:g}."
        )
    return found


def assumptions(study: Study, governing: Assessment) -> list[str]:
    found = [
        "Probabilities are conditional on the design sea state, and are sampled on the surrogate. Their "
        "intervals cover that sampling and the fit's error, not the model or the distributions."
    ]
    if governing.load.scale:
        found.append(
            "Maxima follow a Gumbel distribution, fitted by moments to the same "
            f"{governing.load.realisations} realisations at every point. The intervals allow for the small "
            "number of realisations."
        )
    if governing.limit.section is not None:
        strength, cov = study.settings.strength, study.settings.strength.cov
        variability = f", on average, and {strength.distribution} with CoV {cov:g}" * bool(cov)
        factor = f"{strength.bias:g} times " * (strength.bias != 1)
        found.append(
            f"Strength is {factor}the minimum breaking load "
            f"(MBL){variability}. A line is judged by its worst section."
        )
    return found


def _any_line(seas: Sequence[Sequence[Assessment]]) -> Figure:
    lines = max(seas, key=lambda sea: sum(each.probability.value for each in sea))
    total = min(sum(each.probability.value for each in lines), 1.0)
    upper = min(sum(each.probability.interval[1] for each in lines if each.probability.value), 1.0)
    return Figure(
        "conditional_failure_probability",
        "Conditional failure probability, any line",
        total,
        (worst(lines).probability.interval[0], upper),
        note="the sum over the lines, which is an overestimate when they fail together",
    )
