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
from campaign.store.files import DamageError
from campaign.store.nodes import Document, open_array, read_values
from campaign.store.schema import SAMPLE, is_by_sample, with_rows

_UNBOUNDED = 2**36  # Chunks are read and written whole, whatever length the store shows.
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
        self.differs_from_disk = True
        self.rows["checksum"][places] = _checksums(stored) ^ stored["status"].astype(np.uint32)


class Blocks:
    def __init__(self, store: Path, documents: Mapping[str, Document]) -> None:
        # Status is written last and read first, so it never marks a sample done before its values exist.
        names = sorted((n for n in documents if is_by_sample(documents[n])), key=lambda n: n == "status")
        self._arrays = {n: open_array(store / n, with_rows(documents[n], _UNBOUNDED)) for n in names}
        self.length: int = self._arrays["status"].chunks[0]

    def count(self, samples: int) -> int:
        """The number of blocks that hold this many samples."""
        return -(-samples // self.length)

    def blank(self, index: int) -> Block:
        rows = {name: self._unwritten(name) for name in self._arrays}
        rows[SAMPLE] = np.arange(index * self.length, (index + 1) * self.length)
        return Block(rows, [])

    def read(self, index: int, settled: int) -> Block:
        """Read and verify a block. Samples below `settled` are known to have been stored."""
        block = self.blank(index)
        for name in reversed(self._arrays):
            try:
                values = read_values(self._arrays[name], self._span(index))
            except DamageError as error:
                block.faults.append(f"{name}/c.{index} {error}")
                continue
            if name != SAMPLE:
                block.rows[name] = values
            elif not np.array_equal(values, block.rows[SAMPLE]):
                block.faults.append(f"{name}/c.{index} is missing")
        self._verify(block, settled)
        return block

    def write(self, index: int, block: Block) -> None:
        for name, array in self._arrays.items():
            array[self._span(index)] = block.rows[name]
        block.differs_from_disk = False

    def _verify(self, block: Block, settled: int) -> None:
        rows = block.rows
        # The status is folded into the checksum, so losing its chunk costs no simulation.
        status = rows["checksum"] ^ _checksums(rows)
        intact = (status > Status.PENDING) & (status <= max(Status)) & ~np.isnan(rows["input_digest"])
        expected = (rows["status"] != Status.PENDING) | (rows[SAMPLE] < settled)
        wrong = rows[SAMPLE][expected & ~(intact & (status == rows["status"]))]
        if wrong.size:
            block.faults.append(f"{wrong.size} samples from number {wrong[0]} on are lost or altered")
        cut_short = (rows["status"] == Status.PENDING) & intact
        block.differs_from_disk = bool(block.faults or cut_short.any())
        rows["status"] = status.astype(np.int8)
        for name in rows.keys() - {SAMPLE}:
            rows[name][~intact] = self._arrays[name].fill_value

    def _span(self, index: int) -> slice:
        return slice(index * self.length, (index + 1) * self.length)

    def _unwritten(self, name: str) -> NDArray[Any]:
        array = self._arrays[name]
        return np.full(array.chunks, array.fill_value, object if array.dtype.kind in "OT" else array.dtype)


def _checksums(rows: Rows) -> NDArray[np.uint32]:
    """CRC-32 of each row's values in order of name, started from its sample number."""
    columns = [_row_bytes(rows[name]) for name in sorted(rows) if name not in _UNCHECKED]
    table = np.concatenate(columns, axis=1)
    return np.fromiter(map(zlib.crc32, table, rows[SAMPLE].tolist()), np.uint32, len(table))


def _row_bytes(column: NDArray[Any]) -> NDArray[np.uint8]:
    if column.dtype.kind == "O":
        sums = [zlib.crc32(text.encode()) for text in column.flat]
        column = np.array(sums, np.uint32).reshape(column.shape)
    elif column.dtype.kind == "f":
        # A chunk of nothing but NaN is not written, and reads back with the usual NaN's bits.
        column = np.where(np.isnan(column), column.dtype.type("nan"), column)
    return np.ascontiguousarray(column).view(np.uint8).reshape(len(column), -1)
