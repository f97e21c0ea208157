"""Zarr arrays and groups, with a checksum on every chunk and on all the metadata.

A group's `zarr.json` holds the metadata of its arrays too (consolidated metadata). It is replaced in one
step, so a reader never sees arrays whose lengths disagree.
"""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from numpy.typing import DTypeLike, NDArray
from zarr.storage import LocalStore, StorePath

from campaign.store.files import DamageError, replace_file

Document = dict[str, Any]
METADATA = "zarr.json"
_CHECKSUM = "metadata_checksum"
_SHARDING = "sharding_indexed"


@dataclass
class Group:
    attributes: Document
    arrays: dict[str, Document]


def array_document(
    dims: tuple[str, ...],
    shape: tuple[int, ...],
    chunks: tuple[int, ...],
    dtype: DTypeLike,
    attributes: Mapping[str, Any],
) -> Document:
    """An array's metadata, spelt out so that the format does not drift with Zarr's defaults."""
    kind = np.dtype(dtype).kind
    text = kind in "OTU"
    serializer = (
        {"name": "vlen-utf8", "configuration": {}}
        if text
        else {"name": "bytes", "configuration": {"endian": "little"}}
    )
    return {
        "zarr_format": 3,
        "node_type": "array",
        "dimension_names": list(dims),
        "shape": list(shape),
        "data_type": "string" if text else np.dtype(dtype).name,
        "fill_value": "" if text else {"f": "NaN", "c": ["NaN", "NaN"], "b": False}.get(kind, 0),
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [max(1, n) for n in chunks]}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}},
        "codecs": [
            serializer,
            {"name": "zstd", "configuration": {"level": 1, "checksum": False}},
            {"name": "crc32c"},
        ],
        "attributes": dict(attributes),
    }


def sharded(document: Document, chunks: int) -> Document:
    """The same array with this many chunks in each file."""
    rows, *others = shape = chunk_shape(document)
    configuration = {
        "chunk_shape": list(shape),
        "codecs": document["codecs"],
        "index_codecs": [{"name": "bytes", "configuration": {"endian": "little"}}, {"name": "crc32c"}],
        "index_location": "start",
    }
    return document | {
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [chunks * rows, *others]}},
        "codecs": [{"name": _SHARDING, "configuration": configuration}],
    }


def chunk_shape(document: Document) -> tuple[int, ...]:
    codec = document["codecs"][0]
    return tuple(
        (codec if codec["name"] == _SHARDING else document["chunk_grid"])["configuration"]["chunk_shape"]
    )


def chunks_a_shard(document: Document) -> int | None:
    """None if the array is not sharded."""
    if document["codecs"][0]["name"] != _SHARDING:
        return None
    return int(document["chunk_grid"]["configuration"]["chunk_shape"][0] // chunk_shape(document)[0])


def open_array(folder: Path, document: Document) -> "zarr.Array[Any]":
    return zarr.Array.from_dict(StorePath(LocalStore(folder)), dict(document))


def read_values(array: "zarr.Array[Any]", selection: Any) -> NDArray[Any]:
    """Part of an array, with text as Python strings."""
    try:
        values = np.asarray(array[selection])
    except (ValueError, RuntimeError) as error:
        raise DamageError("fails its checksum") from error
    return values.astype(object) if values.dtype.kind in "TU" else values


def write_whole(
    folder: Path, values: NDArray[Any], dims: tuple[str, ...], attributes: Mapping[str, Any]
) -> Document:
    """Write an array as one chunk, which exists even if it holds nothing but the fill value."""
    document = array_document(dims, values.shape, values.shape, values.dtype, attributes)
    folder.mkdir(exist_ok=True)
    if values.size:
        with zarr.config.set({"array.write_empty_chunks": True}):
            open_array(folder, document)[...] = values
    return document


def read_whole(folder: Path, document: Document) -> NDArray[Any]:
    shape = document["shape"]
    if all(shape) and not (folder / ("c" + ".0" * len(shape))).is_file():
        raise DamageError(f"the values of {folder.name} are missing")
    try:
        return read_values(open_array(folder, document), ...)
    except DamageError as error:
        raise DamageError(f"{folder.name} {error}") from error


def write_array_documents(folder: Path, group: Group) -> None:
    """Bring each array's own copy of its metadata up to date, for tools that ignore the group's."""
    for name, document in group.arrays.items():
        _ensure_document(folder / name, document)


def write_empty_group(folder: Path) -> None:
    _ensure_document(folder, {"zarr_format": 3, "node_type": "group", "attributes": {}})


def write_group(folder: Path, group: Group) -> None:
    document = _group_document(group.attributes, group.arrays)
    with_checksum = {**group.attributes, _CHECKSUM: _checksum(document)}
    replace_file(folder / METADATA, _encode(_group_document(with_checksum, group.arrays)), durable=True)


def read_document(folder: Path) -> Document:
    """A group's metadata, unchecked."""
    try:
        document = json.loads((folder / METADATA).read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise DamageError(f"{folder.name}/{METADATA} is missing or unreadable") from error
    if not isinstance(document, dict) or not isinstance(document.get("attributes"), dict):
        raise DamageError(f"{folder.name}/{METADATA} has no attributes")
    return document


def read_group(folder: Path) -> Group:
    document = read_document(folder)
    if document["attributes"].pop(_CHECKSUM, None) != _checksum(document):
        raise DamageError(f"{folder.name}/{METADATA} fails its checksum")
    return Group(document["attributes"], document["consolidated_metadata"]["metadata"])


def _ensure_document(folder: Path, document: Document) -> None:
    path, content = folder / METADATA, _encode(document)
    if not path.is_file() or path.read_bytes() != content:
        folder.mkdir(exist_ok=True)
        replace_file(path, content)


def _group_document(attributes: Document, arrays: dict[str, Document]) -> Document:
    return {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": attributes,
        "consolidated_metadata": {"kind": "inline", "must_understand": False, "metadata": arrays},
    }


def _encode(document: Document) -> bytes:
    return json.dumps(document, default=lambda value: value.tolist()).encode()


def _checksum(document: Document) -> str:
    return f"{zlib.crc32(_encode(document)):08x}"
