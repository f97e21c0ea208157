"""Locking a campaign's folder for a study, provided that it holds no samples of a different study."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from campaign.methods import method_of
from campaign.models import StudyModel
from campaign.running.progress import Display
from campaign.store import Driver
from campaign.store.files import writing_to
from campaign.store.lock import sole_driver
from campaign.store.manifest import require_store
from campaign.store.opening import open_writer
from campaign.store.writer import MAX_SAMPLES, Writer
from campaign.study import Study, differences
from uq.reading import InputError

_MOST_LISTED = 12


@contextmanager
def held_campaign(
    store: Path, study: Study, model: StudyModel, display: Display
) -> Iterator[tuple[Writer, Driver]]:
    """Hold the folder's lock, with its store open for this study."""
    directory = store.parent

    def admit(stored: Study) -> None:
        for change in _allowed_changes(stored, study, directory):
            display.say(f"Keeping the stored simulations: {change}.")

    if (planned := method_of(study).planned(model) or 0) > MAX_SAMPLES:
        raise InputError(f"A campaign holds at most {MAX_SAMPLES:,} samples, and this one plans {planned:,}.")
    if file := next((path for path in store.parents if path.is_file()), None):
        raise InputError(f"{file} is a file, and results need a folder. Choose another --out.")
    if store.exists():
        require_store(store)
    with ExitStack() as stack:
        with writing_to(directory):
            directory.mkdir(parents=True, exist_ok=True)
            driver = stack.enter_context(sole_driver(directory))
            writer = open_writer(store, study, model.layout, admit)
        yield writer, driver


def _allowed_changes(stored: Study, study: Study, directory: Path) -> list[str]:
    """The changes, if they only ask for more samples or for other estimates from the same ones."""
    changes = differences(stored, study)
    extends = study.method.name == stored.method.name and method_of(study).extends(stored.method)
    refused = [
        change.text
        for change in changes
        if change.affects_samples and not (extends and change.key.startswith("method."))
    ]
    if refused:
        if len(refused) > _MOST_LISTED:
            refused[_MOST_LISTED:] = [f"and {len(refused) - _MOST_LISTED} more"]
        raise InputError(
            f"{directory} holds the results of a different study:\n"
            + "".join(f"  - {text}\n" for text in refused)
            + "They are untouched. Undo the change to resume, or choose another --out."
        )
    return [change.text for change in changes]
