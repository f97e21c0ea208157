"""A campaign's estimates in another climate, from its stored samples and no new simulation."""

import math
from dataclasses import replace

import numpy as np

from campaign.estimates import Column, Summary, Table
from campaign.estimates.figures import Cell
from campaign.estimates.loads import sea_states_per_year, target_per_sample
from campaign.estimates.run_warnings import with_run_warnings
from campaign.estimates.sampling.exceedance import return_probabilities
from campaign.estimates.sampling.summary import summarise_samples
from campaign.estimates.sampling.weights import Sampling
from campaign.estimates.verdict import with_verdict
from campaign.methods.registry import recover_inputs
from campaign.methods.samplers import drawn_samples, sampler_of, weighted_samples
from campaign.store import Results
from campaign.study.consistency import check_count, site_warnings
from uq.metocean import Climate
from uq.reading import InputError
from uq.sampling import Tail, WeightedSamples
from uq.sampling.weighted import Floats

_FEWEST_EFFECTIVE = 20
# Sea states that were never drawn may hold this share of the smallest probability that is reported.
_NEGLIGIBLE = 0.01
_NEW_CAMPAIGN = "Run a new campaign in that climate."


def reweight(results: Results, climate: Climate) -> Summary:
    """The summary in `climate`. Raises InputError if the samples cannot represent that climate."""
    sampling, method, before = (
        reweighted_sampling(results, climate),
        sampler_of(results.study),
        _samples(results),
    )
    own = weighted_samples(results)
    assert method is not None and own is not None
    table = _effective_table(results, own, sampling.samples)
    summary = summarise_samples(results, sampling)
    name = f'the climate "{climate.name}"' if climate.name else "another climate"
    summary = replace(
        summary,
        warnings=[*summary.warnings, *method.diagnose(results, before).warnings],
        assumptions=[f"The stored samples are reweighted to {name}.", *summary.assumptions],
        tables=[table, *summary.tables],
    )
    summary, settings = with_run_warnings(summary, results), results.study.settings
    of_own_climate = site_warnings(settings, results.study.climate)
    kept = [text for text in summary.warnings if text not in of_own_climate]
    warnings = [*kept, *site_warnings(settings, _as_used(results, climate))]
    return with_verdict(replace(summary, warnings=warnings), results)


def reweighted_samples(results: Results, climate: Climate) -> WeightedSamples:
    """Each weight times the density of its sea state in `climate` over that in the study's own."""
    return reweighted_sampling(results, climate).samples


def reweighted_sampling(results: Results, climate: Climate) -> Sampling:
    if results.study.climate is None:
        raise InputError(f"{results.directory} was run without a climate, so it cannot be reweighted.")
    samples, climate = _samples(results), _as_used(results, climate)
    check_count(results.study.settings, climate)
    sampled, wanted = results.study.climate.predictive(), climate.predictive()
    ratio = wanted.weights_from(sampled, _sea_states(results, sampled))
    smallest = min(target_per_sample(results.study), *_return_probabilities(results).values())
    if (missing := wanted.uncovered_by(sampled)) > _NEGLIGIBLE * smallest:
        raise InputError(
            f"The other climate gives a probability of {missing:.2g} to sea states that this campaign's "
            "climate could never draw (beyond its range of Hs, or steeper than its limit). Reweighting "
            f"cannot make up for those. {_NEW_CAMPAIGN}"
        )
    if not np.isfinite(ratio[samples.index]).all():
        raise InputError(
            "Some stored sea states have zero probability density in their own climate, so they cannot be "
            f"reweighted. {_NEW_CAMPAIGN}"
        )
    method = sampler_of(results.study)
    assert method is not None
    return replace(method.estimated(results, samples.reweighted(ratio), climate), advice=_NEW_CAMPAIGN)


def _samples(results: Results) -> WeightedSamples:
    if (samples := drawn_samples(results)) is None:
        raise InputError(
            f"{results.directory} holds no weighted samples. Reweighting needs results from the method "
            "monte-carlo, subset, guided or screened."
        )
    return samples


def _as_used(results: Results, climate: Climate) -> Climate:
    """A study's own current replaces that of any climate."""
    return climate.with_current(None) if results.study.settings.current else climate


def _sea_states(results: Results, sampled: Climate) -> dict[str, Floats]:
    states = {name: results.samples[name].values[: results.settled].copy() for name in sampled.variables}
    # A sample that killed its worker has no stored sea state, but it must keep its weight.
    if len(lost := np.flatnonzero(np.isnan(states["hs"]))):
        recovered = sampled.sea_states(recover_inputs(results, lost.tolist(), slice(sampled.dim))).as_dict()
        for name, values in states.items():
            values[lost] = recovered[name]
    return states


def _return_probabilities(results: Results) -> dict[str, float]:
    study = results.study
    found = return_probabilities(study.settings.reliability.return_periods, sea_states_per_year(study))
    return {"all": 1.0} | {f"above the {period:,g}-year response": p for period, p in found.items()}


def _effective_table(results: Results, before: WeightedSamples, after: WeightedSamples) -> Table:
    """The effective samples behind each reported level, or an InputError if reweighting leaves too few."""
    rows: list[list[Cell]] = []
    for name, probability in _return_probabilities(results).items():
        had, has = (_effective(results, samples, probability) for samples in (before, after))
        # A level that the campaign itself barely reaches is marked as such, and is no reason to refuse.
        if had >= _FEWEST_EFFECTIVE / 2 and has < min(_FEWEST_EFFECTIVE, had / 2):
            raise InputError(
                f"Too few effective samples remain in the other climate: {has:.0f} of {had:,.0f} ({name}). "
                f"The climates differ too much. {_NEW_CAMPAIGN}"
            )
        rows.append([name, round(had), round(has)])
    columns = [Column("samples", "Samples"), Column("before", "As run"), Column("after", "Reweighted")]
    return Table("effective_samples", "Effective samples", columns, rows)


def _effective(results: Results, samples: WeightedSamples, probability: float) -> float:
    responses = results.samples["response"].values
    level = Tail(samples, responses).level(probability) if probability < 1 else -math.inf
    return samples.effective_count(responses >= level)
