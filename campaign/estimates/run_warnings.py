"""Warnings about a campaign as a whole, whatever its method."""

from dataclasses import replace

from campaign.estimates.summary import Summary
from campaign.store import Results


def with_run_warnings(summary: Summary, results: Results) -> Summary:
    """Add the warnings that apply to every method. Failed simulations and an unfinished run come first."""
    warnings = []
    if results.failed:
        reason, count = max(results.failures().items(), key=lambda item: item[1])
        warnings.append(
            f"{results.failed:,} of {results.simulations:,} simulations FAILED. "
            f"The commonest reason ({count:,}): {reason}"
        )
    if not results.complete:
        warnings.append("The campaign is not finished: these estimates are provisional.")
    return replace(summary, warnings=tuple(dict.fromkeys([*warnings, *summary.warnings, *results.warnings])))
