"""Deciding whether a study may continue in a folder that already holds results."""

from collections.abc import Callable
from pathlib import Path

from campaign.errors import CampaignError
from campaign.models.contract import Layout
from campaign.store.files import DamageError
from campaign.store.manifest import Manifest, read_root, require_store
from campaign.store.nodes import Group
from campaign.store.record import Record, read_record
from campaign.store.writer import Writer
from campaign.study import Study


def open_writer(store: Path, study: Study, layout: Layout, admit: Callable[[Study], None]) -> Writer:
    """Create the store or reopen it. `admit` is given a stored study that differs, and raises to refuse.

    The root metadata and the stored study each identify the study, so either can be restored if it is lost.
    """
    wanted = Record.of(study)
    if not store.exists() or _holds_nothing(store):
        manifest = Manifest(study.name, study.method.name, wanted.digest)
        return Writer.create(store, layout, manifest, wanted)
    manifest, root = _surviving_root(store)
    record = _surviving_record(store)
    if record is None and manifest.study_digest != wanted.digest:
        raise CampaignError(
            f"The study kept in {store} is damaged, and this one cannot be shown to be the same. "
            "Run the study exactly as it was to repair it, or choose another --out."
        )
    if record is not None and not record.same_study(wanted):
        admit(record.study(store))
    if root is None and record is not None:
        manifest.solvers = list(record.solvers)
        manifest.format_version, manifest.stream = record.format_version, record.stream
    writer = Writer.reopen(store, layout, manifest, wanted, root)
    if record is None or not record.digest == wanted.digest == manifest.study_digest:
        manifest.title, manifest.method, manifest.complete = study.name, study.method.name, False
        writer.renew_record()
    elif record.warnings != wanted.warnings:
        writer.renew_record()
    return writer


def _holds_nothing(store: Path) -> bool:
    """Whether a store of ours stopped before its first result, so that nothing is lost by replacing it."""
    require_store(store)
    manifest, root = _surviving_root(store)
    written = any(any((store / name).glob("c.*")) for name in ("checksum", "status", "response"))
    return root is not None and not manifest.settled and not written


def _surviving_root(store: Path) -> tuple[Manifest, Group | None]:
    try:
        return read_root(store)
    except DamageError:
        return Manifest(), None


def _surviving_record(store: Path) -> Record | None:
    try:
        return read_record(store)
    except DamageError:
        return None
