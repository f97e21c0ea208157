"""The chunks of an array by sample, as bytes and as one file each.

Zarr itself takes a millisecond or two for a chunk, which is minutes for a large campaign.
"""

from pathlib import Path
from typing import Any

import google_crc32c
import numpy as np
from numcodecs import VLenUTF8, Zstd
from numpy.typing import NDArray

from campaign.store.files import DamageError, replace_file, retry_while_open
from campaign.store.nodes import Document

_SEAL_BYTES = 4


def sealed(content: bytes) -> bytes:
    """The content followed by its CRC-32C."""
    return content + int(google_crc32c.value(content)).to_bytes(_SEAL_BYTES, "little")


def is_intact(content: bytes) -> bool:
    return len(content) > _SEAL_BYTES and sealed(content[:-_SEAL_BYTES]) == content


class Codec:
    """The codecs that `array_document` lists, for chunks of this shape."""

    def __init__(self, document: Document, shape: tuple[int, ...]) -> None:
        self.shape, self._is_text = shape, document["data_type"] == "string"
        self.dtype = np.dtype(object if self._is_text else document["data_type"])
        self.fill = "" if self._is_text else np.nan if self.dtype.kind in "fc" else 0
        self._zstd = Zstd(level=1, checksum=False)

    def blank(self) -> NDArray[Any]:
        return np.full(self.shape, self.fill, self.dtype)

    def encode(self, values: NDArray[Any]) -> bytes | None:
        """None if there is nothing but the fill value, which is not written."""
        if (np.isnan(values) if self.dtype.kind in "fc" else values == self.fill).all():
            return None
        plain = VLenUTF8().encode(values) if self._is_text else values.astype(self._on_disk).tobytes()
        return sealed(bytes(self._zstd.encode(plain)))

    def decode(self, content: bytes | None) -> NDArray[Any]:
        if content is None:
            return self.blank()
        if not is_intact(content):
            raise DamageError("fails its checksum")
        try:
            plain = self._zstd.decode(content[:-_SEAL_BYTES])
            values = VLenUTF8().decode(plain) if self._is_text else np.frombuffer(plain, self._on_disk)
            return np.array(values, self.dtype).reshape(self.shape)
        except (ValueError, RuntimeError) as error:
            raise DamageError("belongs to another array") from error

    @property
    def _on_disk(self) -> np.dtype[Any]:
        return self.dtype.newbyteorder("<")


class ChunkFiles:
    """An array's chunks in a file each, as format 1 keeps them."""

    chunks_a_file = 1

    def __init__(self, folder: Path, dimensions: int) -> None:
        self._folder, self._ending = folder, ".0" * (dimensions - 1)

    def path(self, index: int) -> Path:
        return self._folder / f"c.{index // self.chunks_a_file}{self._ending}"

    def end(self) -> int:
        """A number above that of every chunk on disk."""
        numbers = (path.name.split(".")[1] for path in self._folder.glob("c.*"))
        return self.chunks_a_file * max((int(text) + 1 for text in numbers if text.isdecimal()), default=0)

    def read(self, index: int) -> tuple[bytes | None, bool]:
        """The chunk, if there is one, and whether the rest of its file looks sound."""
        try:
            return self.path(index).read_bytes(), True
        except FileNotFoundError:
            return None, True

    def write(self, index: int, content: bytes | None) -> None:
        if content is None:
            retry_while_open(lambda: self.path(index).unlink(missing_ok=True))
        else:
            replace_file(self.path(index), content)

    def compact(self) -> None:
        """Free the space of chunks that have been replaced."""
