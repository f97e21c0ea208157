"""Whether a changed study may go on with the samples of a stored one."""

from pathlib import Path

from campaign.errors import InputError
from campaign.study import Study, differences

_MOST_LISTED = 12


def admitted_changes(stored: Study, study: Study, directory: Path) -> list[str]:
    """The changes, if they only ask for more samples or for other estimates from the same ones."""
    changes = differences(stored, study)
    extends = study.method.name == stored.method.name and study.method.extends(stored.method)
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
