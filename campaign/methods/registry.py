"""The methods that a study can name."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, get_args

from pydantic import BeforeValidator, Field

from campaign.estimates import Summary
from campaign.methods.chaos import Chaos
from campaign.methods.damaged import Damaged
from campaign.methods.guided import Guided
from campaign.methods.method import Method
from campaign.methods.monte_carlo import MonteCarlo
from campaign.methods.response_surface import ResponseSurface
from campaign.methods.subset import Subset
from campaign.methods.tpelm import Tpelm

if TYPE_CHECKING:
    from campaign.store import Results

# To add a method, add its class here.
AnyMethod = MonteCarlo | Subset | Guided | Damaged | Chaos | ResponseSurface | Tpelm

METHODS: dict[str, type[Method]] = {kind.model_fields["name"].default: kind for kind in get_args(AnyMethod)}

_LONG_NAMES = {"montecarlo": "monte-carlo", "subset-simulation": "subset", "guided-sampling": "guided"}
_LONG_NAMES |= {"polynomial-chaos": "chaos", "form": "response-surface"}


def method_name(spelling: str) -> str:
    """The registry's name for a method, whatever the case and the separator between its words."""
    name = "-".join(spelling.lower().replace("_", " ").split())
    return _LONG_NAMES.get(name, name)


def _respell(table: object) -> object:
    if isinstance(table, dict) and isinstance(table.get("name"), str):
        return table | {"name": method_name(table["name"])}
    return table


MethodSettings = Annotated[AnyMethod, Field(discriminator="name"), BeforeValidator(_respell)]


def summarise(results: "Results") -> Summary:
    """The estimates of a stored campaign, finished or not."""
    summary = with_run_warnings(results.study.method.summarise(results), results)
    if results.study.settings.life or results.study.settings.design:
        from campaign.integrity.summary import with_integrity

        return with_integrity(summary, results)
    return summary


def with_run_warnings(summary: Summary, results: "Results") -> Summary:
    """Put first what holds whatever the method: failed simulations and an unfinished run."""
    warnings = []
    if results.failed:
        reason, count = max(results.failures().items(), key=lambda item: item[1])
        warnings.append(
            f"{results.failed:,} of {results.simulations:,} simulations FAILED. "
            f"The commonest reason ({count:,}): {reason}"
        )
    if not results.complete:
        warnings.append("The campaign is not finished: these estimates are provisional.")
    return replace(summary, warnings=(*warnings, *summary.warnings, *results.warnings))
