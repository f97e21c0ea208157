"""Running a study: its method asks for samples, and they are replayed from the store or simulated."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from campaign.execution.replay import recover_inputs
    from campaign.execution.runner import run_study

__all__ = ["recover_inputs", "run_study"]


def __getattr__(name: str) -> object:
    # Workers import this package, and need none of the driver's libraries.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{'runner' if name == 'run_study' else 'replay'}"), name)
