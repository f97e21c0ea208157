"""The checks of DNV-OS-E301, DNV-ST-0119 and API RP 2SK, beside the computed failure probability."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.special import stdtrit

from campaign.estimates import Column, Summary, Table
from campaign.estimates.design_contour import contour_summary
from campaign.estimates.verdict import LINE_FAILURE
from campaign.models.design_cases import TABLE, design_signature
from campaign.store import Results
from campaign.study import Study
from campaign.study.corrosion import area_left, corrosion_rates
from campaign.study.schema.life_and_design import DesignSettings, DnvFactors, DnvFloatingWind, PartialFactors
from solvers.arrays import Floats
from solvers.lines.networks import without_cables

# The mode of a Gumbel distribution lies this many standard deviations below its mean. When it is fitted by
# moments, the standard error of the mode is this fraction of that of the mean.
_MODE_BELOW_MEAN = np.euler_gamma * math.sqrt(6) / math.pi
_MODE_ERROR = 0.8426

_FLOATING_WIND = (
    "The default load factors of DNV-ST-0119 are those of the public program MyMooring.jl, and have not been "
    "checked against the standard. Only the seas of [design] are simulated: a running turbine at rated wind "
    "may load the lines more than the storm in which it is parked, so check that case too."
)


class _Rule(NamedTuple):
    """mean T_mean + dynamic (T_max - T_mean) <= capacity MBL, with T_max the maxima's mode or their mean."""

    name: str
    damaged: bool
    mean: float
    dynamic: float
    capacity: float
    uses_mode: bool = False
    target: float | None = None


class _Check(NamedTuple):
    """The governing case of a rule. The utilisation is NaN if one of its simulations failed."""

    section: str
    missing: str
    rotation: float
    mean: float
    maximum: float
    factored: float
    allowed: float
    utilisation: float
    margin: float
    sea: int


def stored_cases(study: Study, results: Results) -> xr.Dataset | None:
    """The stored cases, unless they were run for another `[design]` than this study's."""
    design, table = study.settings.design, results.tables.get(TABLE)
    return (
        table
        if design and table is not None and table.attrs["settings"] == design_signature(design)
        else None
    )


def summarise_design(results: Results, design: DesignSettings, summary: Summary) -> Summary:
    study, life = results.study, results.study.settings.life
    if (cases := stored_cases(study, results)) is None:
        return Summary("design", warnings=["The design sea state has not been simulated yet."])
    area = area_left(corrosion_rates(study.settings, study.mooring), life.years if life else 0)
    sections = without_cables(study.mooring).sections
    strengths = area * np.array([section.type.breaking_strength for section in sections])
    cases = cases.isel(section=slice(len(sections)))
    if study.settings.given("turbine") and design.dnv.floating_wind is None:
        dnv = design.dnv.model_copy(update={"floating_wind": DnvFloatingWind()})
        design = design.model_copy(update={"dnv": dnv})
    intact = not (study.settings.damage.absent or study.settings.damage.break_times)
    known = {figure.key: figure.value for figure in summary.figures if intact}
    one, two = (known.get(f"annual_{key}_probability", math.nan) for key in ("failure", "two_line"))
    one = known.get(LINE_FAILURE, one)
    checks = design_checks(design, cases, results.samples["section"].values.tolist(), strengths, (one, two))
    age = f"after {life.years} years of corrosion" if life and area.min() < 1 else "as new"
    return replace(
        checks,
        assumptions=[
            f"Design checks use mean properties, and each section's minimum breaking load (MBL) {age}.",
            *checks.assumptions,
        ],
    )


def design_checks(
    design: DesignSettings,
    cases: xr.Dataset,
    sections: Sequence[str],
    strengths: Floats,
    probabilities: tuple[float, float],
) -> Summary:
    """`probabilities` are the annual ones of losing one line and two, NaN where they are not known."""
    rules = [rule for rule in _rules(design) if cases.sizes["missing"] > 1 or not rule.damaged]
    checks = {rule: _governing(rule, cases, sections, strengths) for rule in rules}
    contour = contour_summary(design, cases, {rule.name: check.sea for rule, check in checks.items()})
    return Summary(
        "design",
        warnings=[*_warnings(checks), *_misnamed(design), *contour.warnings],
        assumptions=[_FLOATING_WIND] if design.dnv.floating_wind else [],
        tables=[*contour.tables, _tension_table(checks), _verdict_table(checks, design, probabilities)],
    )


def _rules(design: DesignSettings) -> Iterator[_Rule]:
    api = design.api
    for dnv in filter(None, (design.dnv.floating_wind, design.dnv)):
        yield from _dnv_rules(dnv)
    yield _Rule(f"{api.edition} intact", False, api.intact, api.intact, 1.0)
    yield _Rule(f"{api.edition} damaged", True, api.damaged, api.damaged, 1.0)


def _dnv_rules(dnv: DnvFactors) -> Iterator[_Rule]:
    for key, factors in dnv:
        if isinstance(factors, PartialFactors):
            state, _, number = key.split("_")
            name = f"{dnv.edition} {state.upper()} class {number}"
            yield _Rule(
                name, state == "als", factors.mean, factors.dynamic, dnv.strength_factor, True, factors.target
            )


def _misnamed(design: DesignSettings) -> Iterator[str]:
    if "0119" in design.dnv.edition and not design.dnv.given("uls_class_1", "uls_class_2"):
        yield (
            "design.dnv.edition only renames the checks, whose factors are those of DNV-OS-E301. For the "
            "higher factors of DNV-ST-0119, add the table [design.dnv.floating_wind]."
        )


def _governing(rule: _Rule, cases: xr.Dataset, sections: Sequence[str], strengths: Floats) -> _Check:
    cases = cases.isel(missing=slice(1, None) if rule.damaged else slice(1))
    cases = cases if "sea" in cases.dims else cases.expand_dims("sea", axis=1)
    maxima, count = cases["section_max"].values, cases.sizes["realisation"]
    mean, std = cases["section_mean"].values.mean(axis=3), maxima.std(axis=3, ddof=1)
    maximum = maxima.mean(axis=3) - rule.uses_mode * _MODE_BELOW_MEAN * std
    error = (_MODE_ERROR if rule.uses_mode else 1) * std / math.sqrt(count)
    factored = rule.mean * mean + rule.dynamic * np.maximum(maximum - mean, 0)
    # argmax takes NaN for the largest, so a failed simulation governs.
    worst = np.unravel_index(np.argmax(factored / strengths), factored.shape)
    missing, sea, rotation, section = worst
    allowed = float(rule.capacity * strengths[section])
    return _Check(
        sections[int(section)] if np.isfinite(factored[worst]) else "",
        str(cases["missing"].values[missing]),
        float(cases["rotation"][rotation]),
        float(mean[worst]),
        float(maximum[worst]),
        float(factored[worst]),
        allowed,
        float(factored[worst] / allowed),
        float(stdtrit(count - 1, 0.975) * rule.dynamic * error[worst] / allowed),
        int(sea),
    )


def _warnings(checks: dict[_Rule, _Check]) -> Iterator[str]:
    failed = {(check.missing, check.rotation) for check in checks.values() if math.isnan(check.utilisation)}
    for missing, rotation in sorted(failed):
        yield (
            f"A design simulation FAILED ({f'{missing} missing' if missing else 'intact'}, turned by "
            f"{rotation:g} degrees), so the checks that need it count as not met."
        )
    if close := [rule.name for rule, check in checks.items() if abs(check.utilisation - 1) < check.margin]:
        yield (
            f"Too close to the limit to tell whether the check is met: {'; '.join(close)}. Raise "
            "design.realisations."
        )


def _tension_table(checks: dict[_Rule, _Check]) -> Table:
    columns = [
        Column("check", "Check"),
        Column("section", "Section"),
        Column("missing", "Missing line"),
        Column("rotation", "Rotation", "degree"),
        Column("mean", "Mean", "N"),
        Column("maximum", "Maximum", "N"),
        Column("factored", "Factored", "N"),
        Column("allowed", "Allowed", "N"),
    ]
    rows = [(rule.name, *check[: len(columns) - 1]) for rule, check in checks.items()]
    note = (
        "For DNV, the maximum is the mode of a Gumbel distribution fitted to the realisations' maxima. For "
        "API, it is their mean."
    )
    return Table("design_tensions", "Governing tensions in the design sea state", columns, rows, note)


def _verdict_table(
    checks: dict[_Rule, _Check], design: DesignSettings, probabilities: tuple[float, float]
) -> Table:
    columns = [
        Column("check", "Check"),
        Column("utilisation", "Utilisation", "1"),
        Column("lower", "Lower", "1"),
        Column("upper", "Upper", "1"),
        Column("met", "Met"),
        Column("annual_probability", "Annual probability", "1"),
        Column("target", "Target", "1"),
    ]
    rows = []
    for rule, check in checks.items():
        used, margin = check.utilisation, check.margin
        rows.append(
            (
                rule.name,
                used,
                used - margin,
                used + margin,
                used <= 1,
                probabilities[rule.damaged],
                rule.target,
            )
        )
    seas = f"Hs {design.hs:g} m" if design.hs else f"The {design.return_period:g}-year contour"
    note = (
        f"{seas}, {design.realisations} realisations of {design.duration:g} s, with 95 % "
        "limits. The annual probability is computed for new lines. Beside an intact check it is that of "
        "losing one line. Beside a damaged check it is that of losing two, which `moorcast damaged` gives. "
        "Confirm the safety factors against the codes."
    )
    return Table("design_checks", "Design checks", columns, rows, note)
