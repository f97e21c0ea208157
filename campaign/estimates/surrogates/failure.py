"""Figures, tables and warnings from the assessments of one sea state."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from scipy.special import ndtri

from campaign.estimates import Column, Figure, Table
from campaign.estimates.figures import Cell
from campaign.estimates.surrogates.assessment import Assessment
from campaign.study import Study
from uq.form_sorm.search import REACH

_SCOPE = "in the design sea; not annual"

LINE_COLUMNS = (
    Column("line", "Line"),
    Column("probability", "Probability", "1"),
    Column("lower", "95 % from", "1"),
    Column("upper", "to", "1"),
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
    """The worst, of `response.line` if the study names one."""
    return worst([each for each in lines if each.limit.line == study.settings.response.line] or lines)


def line_row(line: Assessment) -> list[Cell]:
    found = line.probability
    limits = [found.value, *found.interval] if found.value else [math.nan] * 3
    return [line.limit.line, *limits, line.form.beta, line.form.beta_sorm, line.note]


def no_estimate(reason: str) -> Figure:
    return Figure("reliability_index", "Reliability index", math.nan, note=f"no estimate: {reason}")


def failure_figures(chief: Assessment, seas: Sequence[Sequence[Assessment]], where: str = "") -> list[Figure]:
    """`seas` holds the lines of each sea state that was studied."""
    key, label = "exceedance_probability", "Probability of exceeding the threshold"
    if chief.limit.section is not None:
        key, label = (
            "driving_line_failure_probability",
            f"Conditional failure probability, line {chief.limit.line}",
        )
    label, found = f"{label}{where} ({_SCOPE})", chief.probability
    if not found.value:
        note = f"no failure was found on the surrogate within a reliability index of {REACH:g}"
        return [Figure(key, label, math.nan, note=note), no_estimate(note)]
    lower, upper = (float(-ndtri(end)) for end in reversed(found.interval))
    note = "EXTRAPOLATED beyond the runs" * bool(chief.outside)
    figures = [
        Figure(key, label, found.value, found.interval, note=note),
        Figure("reliability_index", "Conditional reliability index", chief.beta, (lower, upper)),
    ]
    if chief.limit.section is not None:
        figures.append(_any_line(seas))
    return figures


def design_point_table(study: Study, chief: Assessment) -> Table:
    units = {parameter.name: parameter.units for parameter in study.parameters}
    rows: list[list[Cell]] = [
        [name, value, units.get(name, ""), 100 * chief.form.importance[name]]
        for name, value in chief.form.design_point.items()
    ]
    columns = [
        Column("variable", "Variable"),
        Column("value", "Value"),
        Column("units", "Units"),
        Column("importance", "Importance", "%"),
    ]
    return Table("design_point", f"Design point: {chief.limit.line}", columns, rows * chief.form.converged)


def failure_warnings(chief: Assessment, lines: Iterable[Assessment], cure: str) -> list[str]:
    found = list(chief.form.warnings)
    if chief.outside:
        found.append(
            f"The design point lies outside the fitted box, at {'; '.join(chief.outside)}, so the "
            f"probability is an extrapolation, and its interval may be too narrow. {cure}"
        )
    others = Counter(each.form.status for each in lines if each is not chief)
    if count := others["not converged"]:
        found.append(f"FORM has not converged on {count} of the other surfaces, whose figures are sampled.")
    if count := others["no failure domain"]:
        found.append(
            f"FORM has not converged on {count} of the other surfaces, which show no failure domain within "
            f"an index of {REACH:g}."
        )
    return found


def assumptions(study: Study, chief: Assessment) -> list[str]:
    found = [
        "Probabilities are conditional on the design sea, and are sampled on the surrogate. Their intervals "
        "cover that sampling and the fit's error, not the model or the distributions."
    ]
    if chief.load.scale:
        found.append(
            f"Maxima follow a Gumbel law, fitted by moments to the same {chief.load.realisations} "
            "realisations at every point. The intervals allow for so few."
        )
    if chief.limit.section is not None:
        law = study.settings.strength
        scatter = f", on average, and {law.distribution} with CoV {law.cov:g}" * bool(law.cov)
        found.append(
            f"Strength is {f'{law.bias:g} times ' * (law.bias != 1)}the breaking strength{scatter}. "
            "A line is judged by its worst section."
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
        note="the sum over the lines, which errs high when they fail together",
    )
