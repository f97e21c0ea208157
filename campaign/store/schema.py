"""The arrays of a results store, as they follow from a model's layout."""

from pathlib import Path
from typing import Any

import numpy as np

from campaign.models.contract import Layout, Status, Variable
from campaign.store.manifest import FORMAT_VERSION, STUDY, TABLES
from campaign.store.nodes import Document, array_document, sharded, write_whole
from uq.reading import InputError

SAMPLE = "sample"
BLOCK_ROWS = 2048  # Little to simulate again if a chunk is damaged.
SHARD_BLOCKS = 128  # Few enough files for a cluster's quota.
_CHUNK_BYTES = 4 * 2**20

BOOKKEEPING = {
    SAMPLE: Variable("1", "sample number, in the order that the method asked", dtype="int64"),
    "reason": Variable("1", "why the simulation failed; empty if it did not", dtype="str"),
    "input_digest": Variable("1", "digest of the sample's random inputs"),
    "checksum": Variable("1", "checksum of all the sample's values", dtype="uint32"),
    "status": Variable("1", "state of the simulation; 3 and above mean that it failed", dtype="int8"),
}


def sample_documents(layout: Layout, format_version: int = FORMAT_VERSION) -> dict[str, Document]:
    """The metadata of every array that has one row a sample, with no rows yet."""
    if reserved := sorted({*BOOKKEEPING, STUDY, TABLES} & {*layout.variables, *layout.coordinates}):
        raise InputError(f"The store keeps the name {reserved[0]!r} for its own use. Rename that output.")
    sizes = {coordinate.dim: len(coordinate.values) for coordinate in layout.coordinates.values()}
    variables = {**layout.variables, **BOOKKEEPING}
    shapes = {name: tuple(sizes[dim] for dim in variable.dims) for name, variable in variables.items()}
    rows = _block_rows(max(int(np.prod(shape)) for shape in shapes.values()))
    documents = {
        name: array_document(
            (SAMPLE, *variable.dims),
            (0, *shapes[name]),
            (rows, *shapes[name]),
            variable.dtype,
            _attributes(name, variable, layout),
        )
        for name, variable in variables.items()
    }
    return documents if format_version == 1 else {n: sharded(d, SHARD_BLOCKS) for n, d in documents.items()}


def write_coordinates(store: Path, layout: Layout) -> dict[str, Document]:
    return {
        name: write_whole(
            store / name,
            np.array(coordinate.values),
            (coordinate.dim,),
            {"units": coordinate.units, "long_name": coordinate.description or name.replace("_", " ")},
        )
        for name, coordinate in layout.coordinates.items()
    }


def is_by_sample(document: Document) -> bool:
    return bool(document["dimension_names"][0] == SAMPLE)


def with_rows(document: Document, rows: int) -> Document:
    return {**document, "shape": [rows, *document["shape"][1:]]}


def _block_rows(widest_row: int) -> int:
    rows = BLOCK_ROWS
    while rows > 8 and rows * widest_row * 8 > _CHUNK_BYTES:
        rows //= 2
    return rows


def _attributes(name: str, variable: Variable, layout: Layout) -> dict[str, Any]:
    attributes: dict[str, Any] = {"units": variable.units, "long_name": variable.description}
    labels = [
        label
        for label, coordinate in layout.coordinates.items()
        if coordinate.dim in variable.dims and label != coordinate.dim
    ]
    if labels:
        attributes["coordinates"] = " ".join(labels)
    if name == "status":
        attributes["flag_values"] = [int(status) for status in Status]
        attributes["flag_meanings"] = " ".join(status.name.lower() for status in Status)
    return attributes
