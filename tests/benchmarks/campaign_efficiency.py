"""Wall time of a real campaign beside its solver's CPU time divided by the cores. Needs a quiet machine.

python -m tests.benchmarks.campaign_efficiency [STUDY [KEY=VALUE ...]]
"""

import os
import sys
from tempfile import TemporaryDirectory

from campaign import build_model, load_study
from tests.benchmarks.campaigns import measured_run

DEFAULT = ["gulf-subset", "method.samples=1600", "method.levels=4"]

if __name__ == "__main__":
    study, *settings = sys.argv[1:] or DEFAULT
    build_model(load_study(study, settings)).warm_up()
    cores = len(os.sched_getaffinity(0))
    with TemporaryDirectory() as out:
        run = measured_run(study, out, settings, workers=cores)
    print(
        f"{run['simulations']:,} simulations on {cores} cores: the command took {run['elapsed']:.0f} s, "
        f"the solver {run['solver_cpu_time']:.0f} CPU-s and the driver {run['driver_cpu_time']:.0f} CPU-s"
    )
    print(f"wall time / (solver CPU time / cores) = {run['elapsed'] * cores / run['solver_cpu_time']:.3f}")
    driver, worker = run["driver_peak_memory"] / 1e6, run["worker_peak_memory"] / 1e6
    print(f"peak memory: driver {driver:.0f} MB, worker {worker:.0f} MB")
