"""File operations that leave either the old state or the new one, whenever the process is killed."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from campaign.errors import CampaignError

PARTIAL = ".partial"  # Zarr gives its unfinished files the same ending.
_FILE_IN_USE = (5, 32)  # Windows error codes: access denied, and sharing violation.
_PAUSES = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)


class DamageError(CampaignError):
    """Part of a store is missing or fails its checksum."""


def retry_while_open(operation: Callable[[], object]) -> None:
    """Rename or delete. Windows refuses while a reader, such as `moorcast status`, has the file open."""
    for pause in (*_PAUSES, None):
        try:
            operation()
            return
        except PermissionError as error:
            if pause is None or getattr(error, "winerror", None) not in _FILE_IN_USE:
                raise
            time.sleep(pause)


def replace_file(path: Path, content: bytes, *, durable: bool = False) -> None:
    """Write a file atomically. A `durable` one also survives a power cut."""
    draft = path.with_name(path.name + PARTIAL)
    try:
        with draft.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        retry_while_open(lambda: draft.replace(path))
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `folder` once it has been filled."""
    draft = folder.with_name(f"{folder.name}.new{PARTIAL}")
    old = folder.with_name(f"{folder.name}.old{PARTIAL}")
    for leftover in (draft, old):
        shutil.rmtree(leftover, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        yield draft
        if folder.exists():
            retry_while_open(lambda: folder.rename(old))
        retry_while_open(lambda: draft.rename(folder))
    finally:
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)


def sweep_partial_files(store: Path) -> None:
    for path in list(store.rglob(f"*{PARTIAL}")):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)


@contextmanager
def writing_to(directory: Path) -> Iterator[None]:
    """Turn a refusal by the file system into a message that says what to do."""
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        cause = "the disk or your quota is full" if full else str(error)
        advice = "Free some space" if full else "Fix that"
        raise CampaignError(
            f"Cannot write to {directory}: {cause}. What was stored is safe. "
            f"{advice} and run the same command again to resume."
        ) from error
