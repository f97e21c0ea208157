"""A small store, written without a study or a method."""

import numpy as np
import xarray as xr

from campaign.models.contract import Coordinate, Layout, Status, Variable
from campaign.store.manifest import FORMAT_VERSION, Manifest, read_root
from campaign.store.record import Record
from campaign.store.writer import Writer

LAYOUT = Layout(
    {
        "response": Variable("1", "worst utilisation"),
        "max_tension": Variable("N", "largest tension", ("line",)),
        "tz": Variable("s", "zero-crossing period", dtype="float32"),
        "outside_linear": Variable("1", "motions were large", dtype="int8"),
    },
    {
        "line": Coordinate("line", ("north", "sør <b>")),
        "strength": Coordinate("line", (1e7, float("nan")), "N", "breaking strength"),
    },
)
RECORD = Record({"name": "small"}, {"mooring/lines.dat": b"\x00\xffchain\r\n", "empty.txt": b""})
LEVELS = xr.Dataset(
    {"threshold": ("level", [0.0, np.inf], {"units": "N"}), "note": ("level", ["", "tied"]), "p0": 0.2},
    coords={"level": [1, 2]},
    attrs={"seed": 3},
)


def values(samples):
    """Known results: every hundredth sample failed."""
    samples = np.asarray(samples)
    failed = samples % 100 == 7
    return {
        "response": np.where(failed, np.inf, np.sin(samples)),
        "max_tension": np.where(failed[:, None], np.nan, samples[:, None] * [1.0, 2.0] + 5),
        "tz": samples / 4,
        "outside_linear": samples % 2,
        "status": np.where(failed, Status.NOT_CONVERGED, Status.OK),
        "reason": np.where(failed, "diverged at 12 s ±", "").astype(object),
        "input_digest": np.cos(samples),
    }


def new_writer(folder, version=FORMAT_VERSION):
    manifest = Manifest("small", "test", RECORD.digest, format_version=version)
    return Writer.create(folder / "results.zarr", LAYOUT, manifest, RECORD)


def reopened(store):
    manifest, root = read_root(store)
    return Writer.reopen(store, LAYOUT, manifest, RECORD, root)


def pending(store, size):
    return np.flatnonzero(reopened(store).fetch(0, size)["status"] == Status.PENDING).tolist()


def finished_store(folder, size, version=FORMAT_VERSION):
    writer = new_writer(folder, version)
    writer.size = writer.manifest.settled = size
    writer.put(np.arange(size), values(np.arange(size)))
    writer.set_table("levels", LEVELS)
    writer.commit(complete=True)
    return writer.store


def flip(path, place=None, bit=1):
    content = bytearray(path.read_bytes())
    content[len(content) // 2 if place is None else place] ^= bit
    path.write_bytes(content)
