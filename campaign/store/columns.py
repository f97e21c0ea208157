"""Verifying every stored sample, and reading a large campaign's variables only when they are used."""

import math
import time
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from campaign.models.contract import Status
from campaign.store.blocks import Block, Blocks, row_bytes
from campaign.store.files import DamageError
from campaign.store.lock import running_driver
from campaign.store.nodes import Group
from campaign.store.schema import SAMPLE

HELD_BYTES = 128_000_000
_ALWAYS_HELD = ("status", "response")
_PAUSES = (0.01, 0.05, 0.2, 1.0)


def read_columns(store: Path, root: Group, settled: int, size: int) -> dict[str, Any]:
    """The first `size` rows of every array by sample: in memory if they are few, or else lazy."""
    blocks = Blocks(store, root.arrays)
    blank = blocks.blank(0).rows
    all_held = size * sum(column.nbytes for column in blank.values()) <= HELD_BYTES * blocks.length
    held = {
        name: np.empty((size, *column.shape[1:]), column.dtype)
        for name, column in blank.items()
        if all_held or name in _ALWAYS_HELD
    }
    sums: dict[str, list[int]] = {name: [] for name in blank.keys() - held.keys() - {SAMPLE}}
    for index in range(blocks.count(size)):
        rows, start = _verified(store, blocks, index, settled).rows, index * blocks.length
        for name, column in held.items():
            column[start : start + blocks.length] = rows[name][: size - start]
        for name, known in sums.items():
            known.append(zlib.crc32(row_bytes(rows[name][: size - start]).data))
    pending = held["status"] == Status.PENDING
    lazy = {
        name: indexing.LazilyIndexedArray(_Column(store, blocks, name, blank[name], pending, known))
        for name, known in sums.items()
    }
    return {SAMPLE: pd.RangeIndex(size)} | held | lazy


def _verified(store: Path, blocks: Blocks, index: int, settled: int) -> Block:
    """A reader may catch the driver halfway through a shard's index, so a fault is looked at again."""
    pauses = iter(_PAUSES)
    while (block := blocks.read(index, settled)).faults:
        if (pause := next(pauses, None)) is None or (pause > _PAUSES[0] and not running_driver(store.parent)):
            raise DamageError("; ".join(block.faults))
        time.sleep(pause)
    return block


class _Column(BackendArray):
    """A variable as it was when the store was verified. `sums` has the checksum of each block then."""

    def __init__(
        self,
        store: Path,
        blocks: Blocks,
        name: str,
        blank: NDArray[Any],
        pending: NDArray[np.bool_],
        sums: list[int],
    ) -> None:
        self.shape, self.dtype = (len(pending), *blank.shape[1:]), blank.dtype
        self._store, self._blocks, self._name = store.absolute(), blocks, name
        self._fill, self._pending, self._sums = blank.flat[0], pending, sums

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        """Each part of `key` is a number, a rising slice or sorted numbers."""
        samples, *others = (
            np.arange(*part.indices(size)) if isinstance(part, slice) else np.asarray(part)
            for part, size in zip(key, self.shape, strict=True)
        )
        shape, length = sum((part.shape for part in (samples, *others)), ()), self._blocks.length
        samples, within = samples.ravel(), np.ix_(*(part.ravel() for part in others))
        values = np.empty((len(samples), *(part.size for part in others)), self.dtype)
        columns: tuple[Any, ...] = (slice(None), *within)
        ends = np.searchsorted(samples, length * np.arange(len(self._sums) + 1))
        for index in np.flatnonzero(np.diff(ends)).tolist() if math.prod(shape) else ():
            rows = slice(ends[index], ends[index + 1])
            values[rows] = self._block(index)[samples[rows] % length][columns]
        return values.reshape(shape)

    def _block(self, index: int) -> NDArray[Any]:
        pending = self._pending[index * self._blocks.length : (index + 1) * self._blocks.length]
        for pause in (0.0, *_PAUSES[:2]):
            time.sleep(pause)
            values = self._blocks.read_column(self._name, index, [])[: len(pending)]
            values[pending] = self._fill
            if zlib.crc32(row_bytes(values).data) == self._sums[index]:
                return values
        raise DamageError(
            f"{self._store} has changed or moved since it was opened, and {self._name} cannot be read as "
            "it was then. Open the results again."
        )
