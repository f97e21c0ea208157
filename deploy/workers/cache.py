"""Where a batch job keeps the compiled solver."""

import os
import stat
import tempfile
from pathlib import Path

CACHE_VARIABLE = "MOORCAST_CACHE_DIR"


def use_node_local_cache() -> None:
    """Keep Numba's cache off shared file systems, where jobs race to write it, unless the user chose one."""
    if os.environ.get(CACHE_VARIABLE):
        return
    user = os.getuid()  # type: ignore[attr-defined, unused-ignore]  # Batch jobs never run on Windows.
    folder = Path(tempfile.gettempdir()) / f"moorcast-cache-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    # The cache holds code, so never use a folder that someone else could have filled.
    private = stat.S_ISDIR(found.st_mode) and found.st_uid == user and not found.st_mode & 0o077
    os.environ[CACHE_VARIABLE] = str(folder) if private else tempfile.mkdtemp(prefix="moorcast-cache-")
