"""Writing a store. Only the driver that holds the lock may do so."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from campaign.models.contract import Layout, Rows, Status
from campaign.store.blocks import Block, Blocks
from campaign.store.files import DamageError, replacing_folder, sweep_partial_files, writing_to
from campaign.store.manifest import TABLES, Manifest
from campaign.store.nodes import (
    Document,
    Group,
    read_whole,
    write_array_documents,
    write_empty_group,
    write_group,
)
from campaign.store.record import Record, write_record
from campaign.store.schema import SAMPLE, is_by_sample, sample_documents, with_rows, write_coordinates
from campaign.store.tables import write_table
from uq.reading import InputError

MAX_SAMPLES = 10_000_000
_BLOCKS_KEPT = 32


class Writer:
    """Holds changes in memory. `flush` writes the samples; `commit` also writes the tables and metadata."""

    def __init__(self, store: Path, manifest: Manifest, record: Record, arrays: dict[str, Document]) -> None:
        self.store = store
        self.manifest = manifest
        self.size: int = arrays["status"]["shape"][0]
        self._arrays = arrays
        self._blocks = Blocks(store, arrays)
        self._open: dict[int, Block] = {}
        self._changed: set[int] = set()
        self._to_mend: set[int] = set()
        self._tables: dict[str, xr.Dataset] = {}
        self._record = record
        self._record_is_stale = False

    @classmethod
    def create(cls, store: Path, layout: Layout, manifest: Manifest, record: Record) -> Self:
        arrays = sample_documents(layout, manifest.format_version)
        with replacing_folder(store) as draft:
            arrays |= write_coordinates(draft, layout)
            write_record(draft, _stamped(record, manifest))
            write_empty_group(draft / TABLES)
            group = Group(manifest.attributes(), arrays)
            write_array_documents(draft, group)
            write_group(draft, group)
        return cls(store, manifest, record, arrays)

    @classmethod
    def reopen(
        cls, store: Path, layout: Layout, manifest: Manifest, record: Record, root: Group | None
    ) -> Self:
        """Remove partly written files, and restore damaged metadata. `root` is None if it is lost."""
        sweep_partial_files(store)
        write_empty_group(store / TABLES)
        arrays = sample_documents(layout, manifest.format_version)
        for name, variable in layout.variables.items():
            if variable.optional and not (name in root.arrays if root else (store / name).exists()):
                del arrays[name]
        if root is None:
            arrays |= write_coordinates(store, layout)
        else:
            _require_same_variables(store, root.arrays, arrays)
            arrays = root.arrays
            if not _coordinates_are_intact(store, arrays):
                arrays |= write_coordinates(store, layout)
            _require_same_columns(store, arrays, layout)
            write_array_documents(store, root)
        return cls(store, manifest, record, arrays)

    def fetch(self, start: int, stop: int, names: Collection[str] | None = None) -> Rows:
        """What is stored of these samples, by default in every array. The damaged ones are pending."""
        if stop > MAX_SAMPLES:
            raise InputError(f"A campaign holds at most {MAX_SAMPLES:,} samples. Ask for fewer.")
        found: Rows = {}
        for index, span in self._spans(start, stop):
            rows, first = self._block(index).rows, index * self._blocks.length + span.start - start
            for name in rows if names is None else rows.keys() & names:
                part = rows[name][span]
                if name not in found:
                    found[name] = np.empty((stop - start, *part.shape[1:]), part.dtype)
                found[name][first : first + len(part)] = part
        return found

    def put(self, samples: NDArray[np.intp], values: Rows) -> None:
        """A block that this fills is written at once, so that it need not stay in memory."""
        indices, places = np.divmod(samples, self._blocks.length)
        for index in np.unique(indices).tolist():
            here, block = indices == index, self._block(index)
            had_gaps = Status.PENDING in block.rows["status"]
            block.put(places[here], {name: values[name][here] for name in values.keys() & block.rows})
            self._changed.add(index)
            if had_gaps and Status.PENDING not in block.rows["status"]:
                with writing_to(self.store.parent):
                    self._write(index)

    def truncate(self, size: int) -> None:
        """Drop the samples from this number on."""
        self.size, self.manifest.settled = min(self.size, size), min(self.manifest.settled, size)
        self.commit()
        last, end = size // self._blocks.length, self._blocks.count(size)
        with writing_to(self.store.parent):
            if last < end:
                block = self._block(last)
                self._blocks.erase(block, block.rows[SAMPLE] >= size)
                self._write(last)
            self._blocks.delete_from(end)
        self._open.clear()

    def set_table(self, name: str, table: xr.Dataset) -> None:
        self._tables[name] = table.copy(deep=True)

    def renew_record(self) -> None:
        """Have the next commit store the study as it is now, with the manifest's solver versions."""
        self._record_is_stale = True

    def flush(self) -> None:
        with writing_to(self.store.parent):
            shown = self._blocks.count(self.size)
            for index in sorted(self._changed | {index for index in self._to_mend if index < shown}):
                self._write(index)

    def commit(self, *, complete: bool = False) -> None:
        self.flush()
        with writing_to(self.store.parent):
            if self._tables or self._record_is_stale:
                # Readers must first know of the samples that the tables refer to.
                self._write_root(complete=False)
                self._write_attachments()
            if complete:
                self._blocks.compact()
            self._write_root(complete=complete)

    def _write_attachments(self) -> None:
        if self._record_is_stale:
            write_record(self.store, _stamped(self._record, self.manifest))
            self.manifest.study_digest, self._record_is_stale = self._record.digest, False
        for name, table in self._tables.items():
            write_table(self.store / TABLES / name, table)
        self.manifest.tables = sorted({*self.manifest.tables, *self._tables})
        self._tables.clear()

    def _write_root(self, *, complete: bool) -> None:
        self.manifest.complete = complete
        arrays = {name: with_rows(d, self.size) if is_by_sample(d) else d for name, d in self._arrays.items()}
        root = Group(self.manifest.attributes(), arrays)
        write_array_documents(self.store, root)
        write_group(self.store, root)

    def _block(self, index: int) -> Block:
        if index not in self._open:
            for oldest in [number for number in self._open if number not in self._changed][:-_BLOCKS_KEPT]:
                del self._open[oldest]
            self._open[index] = block = self._blocks.read(index, self.manifest.settled)
            if block.differs_from_disk:
                self._to_mend.add(index)
        return self._open[index]

    def _write(self, index: int) -> None:
        self._blocks.write(index, self._block(index))
        self._changed.discard(index)
        self._to_mend.discard(index)

    def _spans(self, start: int, stop: int) -> Iterator[tuple[int, slice]]:
        length = self._blocks.length
        for index in range(start // length, max(self._blocks.count(stop), start // length + 1)):
            yield index, slice(max(start - index * length, 0), stop - index * length)


def _stamped(record: Record, manifest: Manifest) -> Record:
    solvers = tuple(manifest.solvers)
    return replace(record, solvers=solvers, format_version=manifest.format_version, stream=manifest.stream)


def _require_same_variables(store: Path, stored: dict[str, Document], wanted: dict[str, Document]) -> None:
    def outline(arrays: dict[str, Document]) -> set[tuple[object, ...]]:
        return {
            (name, d["data_type"], *d["shape"][1:], d["attributes"]["units"])
            for name, d in arrays.items()
            if is_by_sample(d)
        }

    if changed := sorted({str(entry[0]) for entry in outline(stored) ^ outline(wanted)}):
        raise InputError(
            f"{store} holds other variables than this version of moorcast stores ({', '.join(changed)}). "
            "It can still be read. To simulate more, choose another --out."
        )


def _require_same_columns(store: Path, arrays: dict[str, Document], layout: Layout) -> None:
    """The study's digest ignores the order of its lines and parameters, and the columns follow that order."""
    for name in layout.coordinates.keys() & arrays.keys() & {"line", "parameter"}:
        stored, wanted = read_whole(store / name, arrays[name]).tolist(), layout.coordinates[name].values
        if stored != list(wanted):
            raise InputError(
                f"{store} holds the {name}s in the order {', '.join(stored)}, and this study has "
                f"{', '.join(map(str, wanted))}. Put them back in order to resume, or choose another --out."
            )


def _coordinates_are_intact(store: Path, arrays: dict[str, Document]) -> bool:
    try:
        for name, document in arrays.items():
            if not is_by_sample(document):
                read_whole(store / name, document)
    except DamageError:
        return False
    return True
