"""The study and its input files, kept with the results so that the store stands alone."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr

from campaign.store.manifest import FORMAT_VERSION, STREAM_VERSION, STUDY
from campaign.store.tables import read_table, write_table
from campaign.study import Study


@dataclass(frozen=True)
class Record:
    """`warnings` are those of the study, or None in a store of release 0.1.0, which did not keep them.

    The solvers, the format and the stream are copies from the manifest, in case that is lost.
    """

    document: dict[str, Any]
    files: dict[str, bytes]
    solvers: tuple[str, ...] = ()
    warnings: tuple[str, ...] | None = None
    format_version: int = FORMAT_VERSION
    stream: int = STREAM_VERSION

    @classmethod
    def of(cls, study: Study) -> Self:
        return cls(dict(study.document), dict(study.files), warnings=study.warnings)

    @property
    def digest(self) -> str:
        files = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        return hashlib.sha256(json.dumps([self.document, files], sort_keys=True).encode()).hexdigest()

    def same_study(self, other: "Record") -> bool:
        """Unlike the digest, this heeds the order of keys, which is that of the lines and the parameters."""
        return self.digest == other.digest and json.dumps(self.document) == json.dumps(other.document)

    def study(self, store: Path) -> Study:
        return Study(self.document, self.files, f"the study stored in {store}")


def write_record(store: Path, record: Record) -> None:
    files = {
        f"file_{n}": (f"byte_{n}", np.frombuffer(content, np.uint8), {"name": name, "units": "1"})
        for n, (name, content) in enumerate(record.files.items(), 1)
    }
    attributes: dict[str, Any] = {
        "document": json.dumps(record.document),
        "solvers": " ".join(record.solvers),
    }
    attributes |= {"format_version": record.format_version, "stream": record.stream}
    if record.warnings is not None:
        attributes["warnings"] = json.dumps(record.warnings)
    write_table(store / STUDY, xr.Dataset(files, attrs=attributes))


def read_record(store: Path) -> Record:
    table = read_table(store / STUDY)
    files = {file.attrs["name"]: file.values.tobytes() for file in table.data_vars.values()}
    warnings = tuple(json.loads(table.attrs["warnings"])) if "warnings" in table.attrs else None
    solvers, versions = (
        table.attrs["solvers"].split(),
        (table.attrs.get(key, 1) for key in ("format_version", "stream")),
    )
    return Record(json.loads(table.attrs["document"]), files, tuple(solvers), warnings, *versions)
