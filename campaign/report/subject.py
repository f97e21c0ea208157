"""What a report or an export is about: a stored campaign, in its own climate or reweighted to another."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from campaign.estimates import Summary
from campaign.estimates.against_hindcast import with_hindcast
from campaign.methods import reweight, reweighted_samples, sampling_of, summarise, weighted_samples
from campaign.methods.reweighting import reweighted_sampling
from campaign.store import Results, open_results
from solvers.arrays import Floats
from uq.metocean import Climate, load_climate
from uq.sampling import WeightedSamples


@dataclass(frozen=True)
class Subject:
    """`other` is the climate that `summary` and `samples` are reweighted to, and `label` its short name."""

    results: Results
    summary: Summary
    samples: WeightedSamples | None
    other: Climate | None = None
    label: str = ""

    @property
    def climate(self) -> Climate | None:
        return self.other or self.results.study.climate

    def values(self, name: str) -> Floats:
        """A stored variable of the settled samples."""
        return self.results.samples[name].values[: self.results.settled]

    def beside_store(self, stem: str, suffix: str = "") -> Path:
        """A default path. A reweighted result never overwrites that of the study's own climate."""
        return self.results.directory / (f"{stem}-{self.label}{suffix}" if self.other else stem + suffix)


def open_subject(
    source: Results | str | Path,
    climate: Climate | str | Path | None,
    hindcast: Results | str | Path | None = None,
) -> Subject:
    subject = _in_climate(_opened(source), climate)
    if hindcast is None:
        return subject
    results, other = subject.results, subject.other
    sampling = reweighted_sampling(results, other) if other else sampling_of(results)
    return replace(subject, summary=with_hindcast(subject.summary, results, sampling, _opened(hindcast)))


def _opened(source: Results | str | Path) -> Results:
    return source if isinstance(source, Results) else open_results(source)


def _in_climate(results: Results, climate: Climate | str | Path | None) -> Subject:
    if climate is None:
        return Subject(results, summarise(results), weighted_samples(results))
    other = climate if isinstance(climate, Climate) else load_climate(climate)
    name = other.name if isinstance(climate, Climate) else Path(climate).stem
    summary = reweight(results, other)
    if results.study.settings.life or results.study.settings.design:
        left_out = (
            "Service life and design checks are not reweighted. They appear only in the report for the "
            "study's own climate."
        )
        summary = replace(summary, assumptions=[*summary.assumptions, left_out])
    label = re.sub(r"\W+", "-", name).strip("-")[:60] or "reweighted"
    return Subject(results, summary, reweighted_samples(results, other), other, label)
