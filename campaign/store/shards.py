"""Many chunks in one file, as Zarr's sharding codec lays them out with the index at the start.

A chunk is appended, and only then is the index overwritten, so a kill or a full disk leaves the file as it
was. Rewriting the whole shard for every result, as Zarr does, would write gigabytes a minute.
"""

import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from campaign.store.chunks import ChunkFiles, is_intact, sealed
from campaign.store.files import replace_file, retry_while_open

_ABSENT = 2**64 - 1
_SPARE_BYTES = 1_000_000  # Replaced chunks may take this much, and as much again as the current ones.

Index = NDArray[np.uint64]
"""The offset and the length of each chunk, in bytes."""


class Shards(ChunkFiles):
    """An array's chunks, as format 2 keeps them."""

    def __init__(self, folder: Path, dimensions: int, chunks_a_file: int) -> None:
        super().__init__(folder, dimensions)
        self.chunks_a_file = chunks_a_file
        self._index_bytes = len(_encode(self._empty_index()))

    def read(self, index: int) -> tuple[bytes | None, bool]:
        try:
            with self.path(index).open("rb", buffering=0) as file:
                entries, sound = self._read_index(file)
                return _read_chunk(file, *entries[index % self.chunks_a_file].tolist()), sound
        except FileNotFoundError:
            return None, True

    def write(self, index: int, content: bytes | None) -> None:
        path, place = self.path(index), index % self.chunks_a_file
        if not (self._append(path, place, content) if path.exists() else content is None):
            self._rewrite(path, {place: content})

    def compact(self) -> None:
        for path in map(self.path, range(0, self.end(), self.chunks_a_file)):
            if path.exists():
                with path.open("rb") as file:
                    used = self._used_bytes(self._read_index(file)[0])
                if used != path.stat().st_size or used == self._index_bytes:
                    self._rewrite(path, {})

    def _append(self, path: Path, place: int, content: bytes | None) -> bool:
        """False if the file has to be written afresh instead."""
        with path.open("r+b") as file:
            entries, sound = self._read_index(file)
            end, present = file.seek(0, os.SEEK_END), entries[entries[:, 0] != _ABSENT]
            cut_short = present.sum(axis=1).max(initial=0) > end
            if not sound or cut_short or end > 2 * self._used_bytes(entries) + _SPARE_BYTES:
                return False
            if content is None and entries[place, 0] == _ABSENT:
                return True
            entries[place] = _ABSENT if content is None else (end, len(content))
            file.write(content or b"")
            file.flush()
            file.seek(0)
            file.write(_encode(entries))
        return True

    def _rewrite(self, path: Path, changes: dict[int, bytes | None]) -> None:
        chunks = {place: chunk for place, chunk in sorted((self._salvage(path) | changes).items()) if chunk}
        if not chunks:
            retry_while_open(lambda: path.unlink(missing_ok=True))
            return
        entries, offset = self._empty_index(), self._index_bytes
        for place, chunk in chunks.items():
            entries[place] = offset, len(chunk)
            offset += len(chunk)
        # A power cut may cost one block, but not a whole shard.
        replace_file(path, b"".join([_encode(entries), *chunks.values()]), durable=len(chunks) > 1)

    def _salvage(self, path: Path) -> dict[int, bytes | None]:
        """The chunks that pass their own checksums, even if the index does not."""
        if not path.exists():
            return {}
        with path.open("rb") as file:
            chunks = [_read_chunk(file, *entry) for entry in self._read_index(file)[0].tolist()]
        return {place: chunk for place, chunk in enumerate(chunks) if chunk and is_intact(chunk)}

    def _read_index(self, file: BinaryIO) -> tuple[Index, bool]:
        content = file.read(self._index_bytes)
        if len(content) < self._index_bytes:
            return self._empty_index(), False
        entries = np.frombuffer(content, "<u8", 2 * self.chunks_a_file).reshape(-1, 2)
        return entries.astype(np.uint64), is_intact(content)

    def _empty_index(self) -> Index:
        return np.full((self.chunks_a_file, 2), _ABSENT, np.uint64)

    def _used_bytes(self, entries: Index) -> int:
        return self._index_bytes + int(entries[entries[:, 0] != _ABSENT, 1].sum())


def _encode(entries: Index) -> bytes:
    return sealed(entries.astype("<u8").tobytes())


def _read_chunk(file: BinaryIO, offset: int, length: int) -> bytes | None:
    if _ABSENT in (offset, length):
        return None
    if offset + length > file.seek(0, os.SEEK_END):
        return b""
    file.seek(offset)
    return file.read(length)
