"""The application: studies, campaigns, their stores and reports. Each command is a function here too."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from campaign.analysis.check import check_study as check_study
    from campaign.analysis.lines import drive as drive
    from campaign.analysis.lines import static as static
    from campaign.analysis.simulation import simulate as simulate
    from campaign.analysis.simulation import simulate_sample as simulate_sample
    from campaign.errors import CampaignError as CampaignError
    from campaign.errors import InputError as InputError
    from campaign.estimates import Summary as Summary
    from campaign.examples import example_names as example_names
    from campaign.examples.copying import init_example as init_example
    from campaign.execution import run_study as run_study
    from campaign.execution.replay import recover_inputs as recover_inputs
    from campaign.integrity.second_line import damaged_study as damaged_study
    from campaign.methods import summarise as summarise
    from campaign.metocean import climate_page as climate_page
    from campaign.models import build_model as build_model
    from campaign.report.document import write_report as write_report
    from campaign.report.export import export_results as export_results
    from campaign.store import Results as Results
    from campaign.store import open_results as open_results
    from campaign.study import Study as Study
    from campaign.study import load_study as load_study
    from campaign.system import assess_system as assess_system
    from campaign.system import load_system as load_system

# Each name is imported at its first use, which keeps the command line quick. A new one goes in both lists.
_HOMES = {
    "CampaignError": "errors",
    "InputError": "errors",
    "Results": "store",
    "Study": "study",
    "Summary": "estimates",
    "assess_system": "system",
    "build_model": "models",
    "check_study": "analysis.check",
    "climate_page": "metocean",
    "damaged_study": "integrity.second_line",
    "drive": "analysis.lines",
    "example_names": "examples",
    "export_results": "report.export",
    "init_example": "examples.copying",
    "load_study": "study",
    "load_system": "system",
    "open_results": "store",
    "recover_inputs": "execution.replay",
    "run_study": "execution",
    "simulate": "analysis.simulation",
    "simulate_sample": "analysis.simulation",
    "static": "analysis.lines",
    "summarise": "methods",
    "write_report": "report.document",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'campaign' has no attribute {name!r}")
        return getattr(import_module(f"campaign.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
