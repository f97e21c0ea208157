"""A campaign's mooring year by year: overload of corroding lines, and fatigue."""

import math
from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from campaign.estimates import Column, Curve, Figure, Plot, Summary, Table
from campaign.estimates.figures import interval_columns
from campaign.estimates.loads import Loads, line_utilisation, read_loads
from campaign.estimates.sampling.line_failure import Failure
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.service_life.by_wind import fatigue_by_wind
from campaign.estimates.service_life.fatigue import Fatigue, annual_damage
from campaign.estimates.totals import with_totals
from campaign.store import Results
from campaign.study.corrosion import area_left, corrosion_rates
from campaign.study.schema.life_and_design import LifeSettings
from campaign.study.schema.methods import SamplingSettings
from solvers.arrays import Floats

_YEARS_INTEGRATED = 6
_POORLY_KNOWN = 2.0  # ratio of the upper limit to the estimate
_YEAR = Column("year", "Year")


def service_life(results: Results, life: LifeSettings, sampling: Sampling | None) -> Summary:
    study, method = results.study, results.study.method
    if not study.annual or method.name == "repeat":
        return Summary("life")
    if method.name == "damaged":
        return Summary(
            "life",
            assumptions=[
                "These probabilities are for new lines: the corrosion and fatigue in [life] are not applied."
            ],
        )
    if not isinstance(method, SamplingSettings) or study.settings.damage.break_at_strength:
        reason = "it needs Monte Carlo, subset, guided or screened samples of lines that do not break"
        return Summary("life", warnings=[f"[life] is left out: {reason}."])
    if sampling is None:
        return Summary("life")
    loads = read_loads(results)
    best, *limits = (life_in_one_climate(results, life, loads, one) for one in (sampling, *sampling.limits))
    return with_totals(best, limits)


def life_in_one_climate(results: Results, life: LifeSettings, loads: Loads, sampling: Sampling) -> Summary:
    samples, shares = sampling.samples, corrosion_rates(results.study.settings, results.study.mooring)
    new = Failure.estimate(loads, sampling)
    overload, last = _overload(results, new, shares, life.years)

    damage = results.samples["fatigue_damage"].values[: results.settled]
    has_curve = ~np.isnan(damage).all(axis=0)
    exponents = results.samples["fatigue_exponent"].values[has_curve]
    fatigue = Fatigue(
        annual_damage(samples, damage[:, has_curve], loads.exposures), exponents, shares[has_curve]
    )
    fatigue_hazard = np.array([fatigue.hazard(life, year) for year in range(life.years + 1)])

    sections = results.samples["section"].values.astype(str)
    by_year = _by_year(overload, np.diff(fatigue_hazard, axis=0), "may be too low" if last.limited else "")
    lives = by_wind = Summary("")
    if has_curve.any():
        drawn = sampling.seas.predictive if sampling.seas else samples
        worst_storm = drawn.probability(loads.response >= drawn.take(loads.response).max())
        rarest = 1 / (worst_storm.value * loads.exposures)
        lives = _fatigue_lives(fatigue, sections[has_curve].tolist(), life.years, rarest)
        worst = np.flatnonzero(has_curve)[fatigue.lives()[0].argmin()]
        by_wind = fatigue_by_wind(results, samples, loads.exposures, damage[:, worst], sections[worst])
    return Summary(
        "life",
        figures=[*lives.figures, *by_year.figures],
        warnings=[*lives.warnings, *by_wind.warnings, *_warnings(results, loads, has_curve)],
        assumptions=[_assumption(life, bool(shares.any()))],
        tables=[*lives.tables, *by_wind.tables, *by_year.tables],
        plots=by_year.plots,
    )


def _overload(results: Results, new: Failure, shares: Floats, years: int) -> tuple[Floats, Failure]:
    """Each year's -ln(1 - probability) as (value, lower, upper), with the strength at that year's end."""
    count = min(years, _YEARS_INTEGRATED) if shares.any() else 1
    known = np.unique(np.linspace(1, years, count).round())
    failures = [_corroded(results, new, area_left(shares, year)) if shares.any() else new for year in known]
    found = np.array([(f.found.any_line.value, *f.found.any_line.interval) for f in failures])
    hazards = -np.log1p(-np.minimum(found, 1 - 1e-16))
    every_year = np.arange(1, years + 1)
    # A zero has no logarithm to interpolate, so such a column takes the value of the next computed year.
    filled = hazards[np.minimum(np.searchsorted(known, every_year), len(known) - 1)]
    smooth = (hazards > 0).all(axis=0)
    if len(known) > 1 and smooth.any():
        filled[:, smooth] = np.exp(PchipInterpolator(known, np.log(hazards[:, smooth]))(every_year))
    if failures[-1].unresolved:
        filled[:, 0] = math.nan
    return filled, failures[-1]


def _corroded(results: Results, new: Failure, area: Floats) -> Failure:
    stored = results.samples.isel(sample=slice(results.settled))
    lines = line_utilisation(stored, new.loads.lines, area)
    utilisation = np.where(new.loads.failed[:, None], math.inf, lines)
    # The run was driven by the utilisation as new, which bounds the corroded one only through this factor.
    loads = replace(new.loads, utilisation=utilisation, response=new.loads.response / area.min())
    return Failure.estimate(loads, new.sampling)


def _by_year(overload: Floats, fatigue: Floats, warning: str) -> Summary:
    """The probabilities by year, from each year's hazard -ln(1 - probability) as (value, lower, upper)."""
    years = np.arange(1, len(overload) + 1)
    annual = {
        "Overload": -np.expm1(-overload),
        "Fatigue": -np.expm1(-fatigue),
        "Either": -np.expm1(-overload - fatigue),
    }
    so_far = -np.expm1(-np.cumsum(overload + fatigue, axis=0))
    columns = [
        _YEAR,
        Column("overload", "Overload", "1"),
        Column("fatigue", "Fatigue", "1"),
        Column("annual", "Either", "1"),
        *interval_columns(),
        Column("cumulative", "Cumulative", "1"),
        *(replace(limit, key=f"cumulative_{limit.key}") for limit in interval_columns()),
    ]
    values = np.column_stack([annual["Overload"][:, 0], annual["Fatigue"][:, 0], annual["Either"], so_far])
    rows = [(year, *row) for year, row in enumerate(values.tolist(), start=1)]
    title = "Probability of losing a line, by year"
    curves = [Curve(label, years.astype(float), *band.T) for label, band in annual.items() if band.any()]
    value, lower, upper = so_far[-1].tolist()
    note = "overload is not resolved by these samples"
    label = f"Probability of losing a line in {len(years)} years, by overload or fatigue"
    return Summary(
        "life",
        figures=[
            Figure(
                "life_failure_probability",
                label,
                value,
                (lower, upper),
                note=note if math.isnan(value) else warning,
            )
        ],
        tables=[Table("failure_by_year", title, columns, rows)],
        plots=[
            Plot("failure_by_year", title, _YEAR, Column("annual", "Annual probability", "1"), curves, True)
        ],
    )


def _fatigue_lives(fatigue: Fatigue, sections: list[str], years: int, rarest: float) -> Summary:
    """`rarest` is the return period, in years, of the worst storm among the samples."""
    lives, used = fatigue.lives(), fatigue.damage(years)[0]
    note, warnings = "with no safety factor", []
    if rarest < years:
        # The samples' variance cannot show the storms that were never drawn, which may do the most damage.
        lives[1], note = 0.0, f"{note}, and may be far too long"
        warnings.append(
            f"The samples hold no storm rarer than once in {rarest:.2g} years, so fatigue leaves out the "
            f"worst of the {years} years. Damage may be far too low, and the lives have no lower limit. Use "
            'method.name = "screened" or "subset", with a target probability small enough to reach those '
            "storms."
        )
    columns = [
        Column("section", "Section"),
        Column("annual_damage", "Annual damage, as new", "1"),
        Column("damage", f"Damage in {years} years", "1"),
        Column("life", "Life", "years"),
        *interval_columns("years"),
    ]
    values = np.column_stack([fatigue.annual[0], used, lives.T]).tolist()
    rows = [(name, *row) for name, row in zip(sections, values, strict=True)]
    worst = int(lives[0].argmin())
    value, lower, upper = lives[:, worst].tolist()
    label = f"Shortest fatigue life ({sections[worst]})"
    if not warnings and fatigue.annual[2, worst] > _POORLY_KNOWN * fatigue.annual[0, worst]:
        warnings.append(
            "The fatigue damage rests on a few samples, so it may be far too low. Raise method.samples."
        )
    return Summary(
        "life",
        figures=[Figure("fatigue_life", label, value, (lower, upper), "years", note)],
        warnings=warnings,
        tables=[Table("fatigue", "Fatigue by the design curves", columns, rows)],
    )


def _warnings(results: Results, loads: Loads, has_curve: np.ndarray) -> list[str]:
    found = []
    if without_curve := sorted(set(results.samples["section_type"].values[~has_curve].astype(str))):
        found.append(f"Fatigue is left out for line types with no fatigue curve: {', '.join(without_curve)}.")
    if loads.failed.any() and has_curve.any():
        found.append(
            "In fatigue, each failed simulation is given the largest damage found in any other simulation."
        )
    return found


def _assumption(life: LifeSettings, corrodes: bool) -> str:
    corrosion = (
        "Corrosion reduces strength and raises stress, but does not change the tensions."
        if corrodes
        else "No corrosion is applied."
    )
    return (
        f"{corrosion} No line is inspected, and surviving earlier years is not taken as evidence that a "
        f"line is strong. The median fatigue curve lies {life.curve_margin:g} standard deviations of "
        f"{life.curve_deviation:g} in log10 N above the design curve. Miner's sum at failure has a CoV of "
        f"{life.miner_cov:g}, and the tension ranges have a CoV of {life.range_cov:g}."
    )
