"""Samples on disk, a block at a time. A block is one chunk of every array.

A chunk's checksum catches flipped bits, but a chunk that is deleted, or older than its neighbours after a
power cut, reads back without complaint. So each sample also has a checksum across all its values, and
counts as simulated only if that holds.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from campaign.models.contract import Rows, Status
from campaign.store.chunks import ChunkFiles, Codec
from campaign.store.files import DamageError
from campaign.store.nodes import Document, chunk_shape, chunks_a_shard
from campaign.store.schema import SAMPLE, is_by_sample
from campaign.store.shards import Shards

_UNCHECKED = (SAMPLE, "checksum", "status")


@dataclass
class Block:
    """Verified rows; those that could not be trusted are pending. `faults` says what was wrong on disk."""

    rows: Rows
    faults: list[str]
    differs_from_disk: bool = False

    def put(self, places: NDArray[np.intp], values: Rows) -> None:
        for name, column in values.items():
            self.rows[name][places] = column
        stored = {name: column[places] for name, column in self.rows.items()}
        self.rows["checksum"][places] = _checksums(stored) ^ stored["status"].astype(np.uint32)


class Blocks:
    def __init__(self, store: Path, documents: Mapping[str, Document]) -> None:
        # Status is written last and read first, so it never marks a sample done before its values exist.
        names = sorted((n for n in documents if is_by_sample(documents[n])), key=lambda n: n == "status")
        self._codecs = {name: Codec(documents[name], chunk_shape(documents[name])) for name in names}
        self._files = {name: _files(store.absolute() / name, documents[name]) for name in names}
        self.length = self._codecs["status"].shape[0]

    def count(self, samples: int) -> int:
        """The number of blocks that hold this many samples."""
        return -(-samples // self.length)

    def blank(self, index: int) -> Block:
        rows = {name: codec.blank() for name, codec in self._codecs.items()}
        return Block(rows | {SAMPLE: self._numbers(index)}, [])

    def read(self, index: int, settled: int) -> Block:
        """Read and verify a block. Samples below `settled` are known to have been stored."""
        faults: list[str] = []
        rows = {name: self.read_column(name, index, faults) for name in reversed(self._files)}
        if not np.array_equal(rows[SAMPLE], numbers := self._numbers(index)):
            faults.append(f"{self._place(SAMPLE, index)} is missing")
        block = Block(rows | {SAMPLE: numbers}, faults)
        self._verify(block, settled)
        return block

    def read_column(self, name: str, index: int, faults: list[str]) -> NDArray[Any]:
        """One array's part of a block, which is blank if it is damaged. `faults` is told of any damage."""
        content, sound = self._files[name].read(index)
        if not sound:
            faults.append(f"the index of {self._place(name, index)} fails its checksum")
        try:
            return self._codecs[name].decode(content)
        except DamageError as error:
            faults.append(f"{self._place(name, index)} {error}")
            return self._codecs[name].blank()

    def write(self, index: int, block: Block) -> None:
        for name, files in self._files.items():
            files.write(index, self._codecs[name].encode(block.rows[name]))

    def erase(self, block: Block, chosen: NDArray[np.bool_]) -> None:
        """Make these rows pending."""
        if chosen.any():
            for name in block.rows.keys() - {SAMPLE}:
                block.rows[name][chosen] = self._codecs[name].fill

    def delete_from(self, first: int) -> None:
        for files in reversed(self._files.values()):
            for index in range(first, files.end()):
                files.write(index, None)

    def compact(self) -> None:
        for files in self._files.values():
            files.compact()

    def _verify(self, block: Block, settled: int) -> None:
        rows = block.rows
        has_inputs = ~np.isnan(rows["input_digest"])
        # The status is folded into the checksum, so losing its chunk costs no simulation.
        status = rows["checksum"] ^ (_checksums(rows) if has_inputs.any() else 0)
        intact = (status > Status.PENDING) & (status <= max(Status)) & has_inputs
        expected = (rows["status"] != Status.PENDING) | (rows[SAMPLE] < settled)
        wrong = rows[SAMPLE][expected & ~(intact & (status == rows["status"]))]
        if wrong.size:
            block.faults.append(f"{wrong.size} samples from number {wrong[0]} on are lost or altered")
        cut_short = (rows["status"] == Status.PENDING) & intact
        block.differs_from_disk = bool(block.faults or cut_short.any())
        rows["status"] = status.astype(np.int8)
        self.erase(block, ~intact)

    def _numbers(self, index: int) -> NDArray[np.int64]:
        return np.arange(index * self.length, (index + 1) * self.length)

    def _place(self, name: str, index: int) -> str:
        return f"{name}/{self._files[name].path(index).name}"


def _files(folder: Path, document: Document) -> ChunkFiles:
    dimensions = len(document["shape"])
    if (count := chunks_a_shard(document)) is None:
        return ChunkFiles(folder, dimensions)
    return Shards(folder, dimensions, count)


def _checksums(rows: Rows) -> NDArray[np.uint32]:
    """CRC-32 of each row's values in order of name, started from its sample number."""
    columns = [row_bytes(rows[name]) for name in sorted(rows) if name not in _UNCHECKED]
    table = np.concatenate(columns, axis=1)
    return np.fromiter(map(zlib.crc32, table, rows[SAMPLE].tolist()), np.uint32, len(table))


def row_bytes(column: NDArray[Any]) -> NDArray[np.uint8]:
    """What checksums are taken of, with a row for each sample."""
    if column.dtype.kind == "O":
        texts, column = column, np.zeros(column.shape, np.uint32)  # Zero is the checksum of no text.
        given = texts != ""
        column[given] = [zlib.crc32(text.encode()) for text in texts[given]]
    elif column.dtype.kind == "f" and (unknown := np.isnan(column)).any():
        # A chunk of nothing but NaN is not written, and reads back with the usual NaN's bits.
        column = np.where(unknown, column.dtype.type("nan"), column)
    return np.ascontiguousarray(column).view(np.uint8).reshape(len(column), -1)
