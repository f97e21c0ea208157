"""Peak memory and CPU time to read 40 hourly years at one point of a large netCDF grid.

python -m tests.benchmarks.metocean_grid

Each chunk holds a day of 20 by 20 points. Only the chunks that hold the point are written, so that a
grid of 2 TB fits on any disk. Reading any more of it would still fill the memory.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np

HOURS, TILE, DAYS_AT_ONCE = 40 * 8766, 20, 100
VARIABLES = {"swh": ("m", 2), "pp1d": ("s", 9), "u10": ("m s**-1", 5), "v10": ("m s**-1", 3)}


def write(path):
    axes = {"time": np.arange(HOURS), "latitude": np.arange(-180, 181) / 2, "longitude": np.arange(1080) / 3}
    with netCDF4.Dataset(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 1980-01-01"
        for name, (unit, mean) in VARIABLES.items():
            variable = file.createVariable(
                name,
                "f4",
                tuple(axes),
                chunksizes=(24, TILE, TILE),
                fill_value=np.nan,
                zlib=True,
                complevel=1,
            )
            variable.units = unit
            for start in range(0, HOURS, 24 * DAYS_AT_ONCE):
                hours = axes["time"][start : start + 24 * DAYS_AT_ONCE]
                series = mean + np.sin(hours / 30)[:, None, None]
                variable[start : start + len(hours), 280:300, :TILE] = series + np.zeros((TILE, TILE))


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.nc")
        write(path)
        command = [sys.executable, "-m", "campaign", "metocean", "inspect", path, "--at", "56.5,3"]
        subprocess.run(command, check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{used.ru_utime + used.ru_stime:.1f} s of CPU time, peak {used.ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    main()
