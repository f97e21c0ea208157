"""CPU time to read and fit buoy 42040 with its uncertainty, and the same for ten times the rows.

MOORCAST_REFERENCE_DATA=... python -m tests.benchmarks.metocean_speed [RELEASE]

RELEASE is the folder of a checkout of another release, whose default fit is then timed too.
"""

import gzip
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from uq.metocean import fit_climate, read_records


def write_copies(files, folder):
    """Ten copies of the record, 28 years apart so that leap days stay valid."""
    for path in files:
        lines = gzip.decompress(path.read_bytes()).decode().splitlines()
        header = [line for line in lines if line[0] in "#Y"]
        rows = [line.split(" ", 1) for line in lines[len(header) :]]
        for copy in range(10):
            shift = 28 * (copy - 5) + (1900 if len(rows[0][0]) == 2 else 0)
            moved = [f"{int(year) + shift} {rest}" for year, rest in rows]
            valid = [row for row in moved if not row.startswith(("1900 02 29", "2100 02 29"))]
            (folder / f"{copy}-{path.name}").write_bytes(
                gzip.compress("\n".join([*header, *valid, ""]).encode(), 1)
            )


def measure(files):
    start = time.process_time()
    records = read_records(files)
    read = time.process_time() - start
    fit_climate(records)
    total = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(
        f"{len(records.surface):,} rows: read {read:.1f} s, read and fitted {total:.1f} s, peak {peak:.0f} MB"
    )
    return total


def measure_release(folder):
    """The same measurement, by a process that imports the other release."""
    environment = os.environ | {"PYTHONPATH": folder}
    code = f"import runpy; own = runpy.run_path({__file__!r}); print(own['measure'](own['buoy_files']()))"
    said = subprocess.check_output([sys.executable, "-c", code], cwd=folder, env=environment, text=True)
    return float(said.split()[-1])


def buoy_files():
    return sorted(Path(os.environ["MOORCAST_REFERENCE_DATA"], "ndbc_42040").resolve().glob("*.gz"))


def main(release=None):
    files = buoy_files()
    start = time.process_time()
    for path in files:
        pd.read_csv(path, sep=r"\s+", comment="#", header=None, skiprows=1, names=range(18))
    peer = time.process_time() - start
    once = measure(files)
    print(
        f"That is {once / peer:.0f} times what pandas.read_csv takes to split the same files ({peer:.2f} s)."
    )
    if release:
        other = measure_release(release)
        print(f"That is {once / other:.2f} times what {release} takes ({other:.1f} s).")
    with tempfile.TemporaryDirectory() as folder:
        write_copies(files, Path(folder))
        print(f"Ten times the rows cost {measure(sorted(Path(folder).iterdir())) / once:.1f} times as much.")


if __name__ == "__main__":
    main(*sys.argv[1:])
