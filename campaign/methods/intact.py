"""The finished campaign of an intact mooring, which a campaign of the damaged mooring starts from."""

import hashlib
from pathlib import Path

from campaign.estimates import Figure, Summary
from campaign.estimates.run_warnings import with_run_warnings
from campaign.estimates.verdict import LINE_FAILURE
from campaign.methods.samplers import sampler_of
from campaign.store import Results, open_results
from uq.reading import InputError


def open_finished(folder: Path) -> Results:
    results = open_results(folder)
    if not results.complete:
        raise InputError(
            f"the campaign in {folder} is unfinished, with {results.simulations:,} simulations so far. "
            "Wait for it, or run its command again to resume it."
        )
    return results


def open_intact(folder: Path) -> Results:
    results = open_finished(folder)
    damage = results.study.settings.damage
    if damage.absent or damage.break_times or damage.break_at_strength:
        raise InputError(
            f"the campaign in {folder} has damaged lines. Name a campaign of the intact mooring."
        )
    return results


def first_line(intact: Results) -> tuple[Figure, Summary]:
    """The probability of losing any line, and the summary that it comes from."""
    key = f"{'annual' if intact.study.annual else 'conditional'}_failure_probability"
    if sampler := sampler_of(intact.study):
        summary = with_run_warnings(sampler.summarise(intact), intact)
        if any(figure.key == LINE_FAILURE for figure in summary.figures):
            key = LINE_FAILURE
        if any(figure.key == key and figure.interval for figure in summary.figures):
            return summary.figure(key), summary
    raise InputError(
        f"the campaign in {intact.directory} gives no failure probability. It needs lines with a minimum "
        "breaking load (breaking_strength), and Monte Carlo, subset, guided or screened sampling."
    )


def fingerprint(intact: Results) -> str:
    """A hash of what a damaged campaign takes from the intact one: its strength settings and responses."""
    strength = intact.study.settings.strength.model_dump_json().encode()
    return hashlib.sha256(strength + intact.samples["response"].values.tobytes()).hexdigest()
