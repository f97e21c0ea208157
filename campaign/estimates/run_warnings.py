"""Warnings about a campaign as a whole, whatever its method."""

from dataclasses import replace
from warnings import catch_warnings

from campaign.estimates.summary import Summary
from campaign.store import Results
from solvers.lines.networks import without_cables
from solvers.lines.plausibility import curve_warnings
from uq.reading import InputError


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
    warnings += _past_the_curves(results)
    return replace(summary, warnings=tuple(dict.fromkeys([*warnings, *summary.warnings, *results.warnings])))


def _past_the_curves(results: Results) -> list[str]:
    study = results.study
    if not (
        study.settings.response.uses_mooring and results.simulations and "section_max" in results.samples
    ):
        return []
    try:
        with catch_warnings(action="ignore"):  # The store holds the warnings of reading the mooring.
            mooring = without_cables(study.mooring)
    except InputError:  # Stored results stay readable, whatever a later release makes of their files.
        return []
    if not any(section.type.curve for section in mooring.sections):
        return []
    return list(curve_warnings(mooring, results.samples["section_max"].values))
