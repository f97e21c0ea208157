"""The driver's CPU time for one simulation, scheduler and TLS included, which limits the cores it can feed.

Each figure is the difference between a long and a short campaign, so that starting up cancels.

python -m tests.benchmarks.driver_cost [NORMALS [SOLVER_SECONDS]]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.campaigns import measured_run, trivial_study

CAMPAIGNS = {
    "monte-carlo": (["method.samples=500"], ["method.samples=8500"]),
    "subset": tuple(["method.name=subset", "method.samples=2000", f"method.levels={n}"] for n in (1, 5)),
}


def cost_of_a_simulation(folder, study, campaigns, workers):
    short, long = (
        measured_run(study, folder / str(n), settings, workers) for n, settings in enumerate(campaigns)
    )
    extra = {key: long[key] - short[key] for key in ("driver_cpu_time", "solver_cpu_time", "simulations")}
    own = extra["driver_cpu_time"] - (0 if workers else extra["solver_cpu_time"])
    return own / extra["simulations"]


if __name__ == "__main__":
    normals = int(sys.argv[1]) if sys.argv[1:] else 12_500
    solver = float(sys.argv[2]) if sys.argv[2:] else 0.08
    for method, campaigns in CAMPAIGNS.items():
        costs = []
        for workers, batch_size in ((0, 64), (2, 8), (2, 24)):
            with TemporaryDirectory() as scratch:
                study = trivial_study(scratch, normals, batch_size)
                costs.append(cost_of_a_simulation(Path(scratch), study, campaigns, workers))
        print(f"{method}: {1e3 * costs[0]:.2f} ms a simulation in the method and the store alone")
        for rows, cost in zip((8, 24), costs[1:], strict=True):
            print(
                f"  {1e3 * cost:.2f} ms in tasks of {rows}: busy at {solver / cost:.0f} cores of {solver} s"
            )
