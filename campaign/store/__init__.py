"""A campaign's results on disk: `results.zarr`, with one writer and any number of readers."""

from campaign.store.files import DamageError
from campaign.store.lock import Driver, running_driver
from campaign.store.manifest import Run, is_complete
from campaign.store.results import Results, open_results

__all__ = ["DamageError", "Driver", "Results", "Run", "is_complete", "open_results", "running_driver"]
