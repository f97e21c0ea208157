"""What a report or an export is about: a stored campaign, in its own climate or reweighted to another."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from campaign.estimates import Summary
from campaign.methods import reweight, reweighted_samples, summarise, weighted_samples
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


def open_subject(source: Results | str | Path, climate: Climate | str | Path | None) -> Subject:
    results = source if isinstance(source, Results) else open_results(source)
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
