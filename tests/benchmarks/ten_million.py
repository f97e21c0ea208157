"""The driver's memory, the store's files and the time to resume, for the largest campaign that is allowed.

The campaign stops a thousand samples short, and is then resumed. The response costs nothing. With `--moored`
it is the tension of two lines in a climate, which has more variables and more estimates.

python -m tests.benchmarks.ten_million [--moored]
"""

import resource
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from campaign.store.writer import MAX_SAMPLES
from tests.benchmarks.campaigns import measured_run, size_on_disk, trivial_study
from tests.campaign.methods.toy_mooring import toy_study

if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        study, out = trivial_study(scratch, normals=10, batch_size=4096), Path(scratch, "out")
        if "--moored" in sys.argv:
            toy_study(Path(scratch), {})
        for stage, samples in (("Run", MAX_SAMPLES - 1000), ("Resumed", MAX_SAMPLES)):
            run = measured_run(
                study, out, ["method.name=monte-carlo", f"method.samples={samples}"], workers=2
            )
            peak = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
            print(
                f"{stage}: {run['simulations']:,} simulations took {run['wall_time']:.0f} s, and the driver "
                f"{run['driver_cpu_time']:.0f} CPU-s and {run['driver_peak_memory'] / 1e9:.2f} GB. "
                f"With its estimates the command took {run['elapsed']:.0f} s and at most "
                f"{peak / 1e9:.2f} GB. The store is {size_on_disk(out)}.",
                flush=True,
            )
