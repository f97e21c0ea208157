"""Temporary TLS keys. Whoever can reach a Dask scheduler can run code as its owner, so each gets its own."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from deploy.errors import ClusterError

if TYPE_CHECKING:
    from distributed import Security

KEY_FILE = "keys.pem"


def write_keys(folder: Path) -> Path:
    """A new self-signed certificate and its key, in one file that only the owner can read."""
    from distributed import Security

    made = Security.temporary()
    path = folder / KEY_FILE
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        exposed = os.name == "posix" and os.fstat(file.fileno()).st_mode & 0o077
        if not exposed:
            file.write(made.tls_ca_file + made.tls_worker_key)
    if exposed:
        path.unlink()
        raise ClusterError(
            f"the file system of {folder} cannot keep a file private, so it cannot hold the cluster's keys. "
            "Set shared_directory in the profile (for a local run, TMPDIR) to a folder that can."
        )
    return path


def read_keys(path: Path) -> "Security":
    from distributed import Security

    roles = {
        f"tls_{role}_{part}": str(path)
        for role in ("client", "scheduler", "worker")
        for part in ("cert", "key")
    }
    return Security(require_encryption=True, tls_ca_file=str(path), **roles)
