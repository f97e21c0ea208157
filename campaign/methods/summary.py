"""The whole summary of a stored campaign: its method's estimates, then `[life]` and `[design]`."""

from dataclasses import replace
from typing import Any

from campaign.estimates import Summary
from campaign.estimates.design_checks import summarise_design
from campaign.estimates.run_warnings import with_run_warnings
from campaign.estimates.service_life.by_year import service_life
from campaign.estimates.verdict import with_verdict
from campaign.methods.registry import method_of
from campaign.methods.samplers import sampling_of
from campaign.store import Results
from campaign.study.warning_log import WarningLog

_LISTS = ("figures", "warnings", "assumptions", "tables", "plots")


def summarise(results: Results) -> Summary:
    """Compute the estimates of a stored campaign, finished or not. Nothing is simulated.

    Args:
        results: The campaign, from `open_results` or `run_study`.

    Returns:
        The method's estimates, followed by those of service life and the design checks if the study has
        `[life]` or `[design]`. Read its `warnings`: they hold those of the study, and report failed
        simulations and an unfinished run.
    """
    # Reading the stored study's files raises their warnings again, and the summary holds them already.
    log = WarningLog(results.warnings)
    with log.recording():
        summary = _summary(results)
    return replace(summary, warnings=list(dict.fromkeys([*summary.warnings, *log.texts])))


def _summary(results: Results) -> Summary:
    life, design = results.study.settings.life, results.study.settings.design
    summary = with_run_warnings(method_of(results.study).summarise(results), results)
    parts = [summary]
    if life:
        parts.append(service_life(results, life, sampling_of(results)))
    if design:
        parts.append(summarise_design(results, design, summary))
    joined: dict[str, Any] = {name: [x for part in parts for x in getattr(part, name)] for name in _LISTS}
    return with_verdict(replace(summary, **joined), results)
