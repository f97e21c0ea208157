"""File operations that leave either the old state or the new one, whenever the process is killed."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from campaign.errors import CampaignError

PARTIAL = ".partial"  # Zarr gives its unfinished files the same ending.


class DamageError(CampaignError):
    """Part of a store is missing or fails its checksum."""


def replace_file(path: Path, content: bytes, *, durable: bool = False) -> None:
    """Write a file atomically. A `durable` one also survives a power cut."""
    draft = path.with_name(path.name + PARTIAL)
    try:
        with draft.open("wb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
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
            folder.rename(old)
        draft.rename(folder)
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
        cure = "Free some space" if full else "Put that right"
        raise CampaignError(
            f"Cannot write to {directory}: {cause}. What was stored is safe. "
            f"{cure} and run the same command again to resume."
        ) from error
