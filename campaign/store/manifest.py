"""What the store says about itself, in the attributes of its root."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Self

from campaign.store.nodes import Document, Group, read_document, read_group
from uq.reading import InputError

STORE = "results.zarr"
STUDY = "study"
TABLES = "tables"
FORMAT = "moorcast-results"
FORMAT_VERSION = 2
STREAM_VERSION = 2  # 1: all random numbers come from one generator, in order. 2: they are keyed by sample.


@dataclass
class Run:
    """The record of one `moorcast run` on a campaign. A campaign that was resumed has several.

    Args:
        started: When the run began.
        solver: The version of the solver that it used.
        versions: The versions of moorcast and its main libraries, by name.
        simulations: The number of simulations that it made.
        wall_time: Its elapsed time, in s.
        driver_cpu_time: The CPU time of the process that ran the method, in s.
        solver_cpu_time: The CPU time of the simulations, in s.
        driver_peak_memory: The peak memory of the process that ran the method, in bytes.
        worker_peak_memory: The peak memory of any one worker, in bytes.
        cores: The number of cores that it used.
    """

    started: str
    solver: str
    versions: dict[str, str]
    simulations: int = 0
    wall_time: float = 0.0
    driver_cpu_time: float = 0.0
    solver_cpu_time: float = 0.0
    driver_peak_memory: int = 0
    worker_peak_memory: int = 0
    cores: int = 0


@dataclass
class Manifest:
    """The state of a campaign.

    The first `settled` samples are known to have been stored, so any of them that is found pending has been
    lost. Unless `revised` is 0, a failed simulation has been replaced, and the samples from that number on
    may no longer be those that the method chooses. A campaign keeps its format and its stream for good.
    """

    title: str = ""
    method: str = ""
    study_digest: str = ""
    solvers: list[str] = field(default_factory=list)
    complete: bool = False
    stage: str = ""
    planned: int = 0
    settled: int = 0
    tables: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    revised: int = 0
    format_version: int = FORMAT_VERSION
    stream: int = STREAM_VERSION

    def attributes(self) -> Document:
        """Only numbers and text, so that the dataset can be saved as netCDF."""
        plain = asdict(self)
        plain.update(complete=int(self.complete), runs=json.dumps(plain["runs"]))
        plain.update(tables=" ".join(self.tables), solvers=" ".join(self.solvers))
        return {"format": FORMAT, **plain}

    @classmethod
    def from_attributes(cls, attributes: Document) -> Self:
        attributes = {"revised": 0, "stream": 1} | attributes  # Release 0.1.0 wrote neither.
        plain = {entry.name: attributes[entry.name] for entry in fields(cls)}
        known = {entry.name for entry in fields(Run)}
        runs = [Run(**{key: run[key] for key in known & run.keys()}) for run in json.loads(plain["runs"])]
        plain.update(complete=bool(plain["complete"]), runs=runs)
        plain.update(tables=plain["tables"].split(), solvers=plain["solvers"].split())
        return cls(**plain)


def store_path(directory: Path | str) -> Path:
    """The store of a campaign, given its folder or the store itself."""
    path = Path(directory).expanduser()
    return path if path.suffix == ".zarr" and (path / "status").is_dir() else path / STORE


def require_store(store: Path) -> None:
    if not store.exists():
        raise InputError(
            f"There are no results in {store.parent}: it has no {STORE}. "
            "Name the folder that was given to `moorcast run --out`."
        )
    if not (store / "input_digest").is_dir() and FORMAT.encode() not in _root_bytes(store):
        raise InputError(f"{store} was not written by moorcast. Choose another folder, or move it away.")


def read_root(store: Path) -> tuple[Manifest, Group]:
    require_store(store)
    version = read_document(store)["attributes"].get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{store} has format {version}, written by a newer moorcast; this one reads format "
            f"{FORMAT_VERSION}. Upgrade moorcast to open it."
        )
    group = read_group(store)
    return Manifest.from_attributes(group.attributes), group


def is_complete(directory: Path | str) -> bool:
    """Whether the campaign in this folder has finished. No sample is read."""
    store = store_path(directory)
    return store.exists() and read_root(store)[0].complete


def _root_bytes(store: Path) -> bytes:
    path = store / "zarr.json"
    return path.read_bytes() if path.is_file() else b""
