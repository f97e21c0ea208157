"""The driver's CPU time for one simulation, scheduler and TLS included, which limits the cores it can feed.

Each figure is the difference between a long and a short campaign, so that starting up cancels. The response
costs nothing, so tasks are as large as they can be. `stand_ins` measures tasks of the real size.

python -m tests.benchmarks.driver_cost [NORMALS]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.campaigns import measured_run, trivial_study

CAMPAIGNS = {
    "monte-carlo": tuple([f"method.samples={n}"] for n in (500, 40_500)),
    "subset": tuple(["method.name=subset", "method.samples=5000", f"method.levels={n}"] for n in (1, 10)),
    "guided": tuple(
        ["method.name=guided", "method.threshold=14", f"method.samples={n}"] for n in (1000, 41_000)
    ),
}


def cost_of_a_simulation(folder, study, campaigns):
    short, long = (
        measured_run(study, folder / str(n), settings, workers=2) for n, settings in enumerate(campaigns)
    )
    return (long["driver_cpu_time"] - short["driver_cpu_time"]) / (long["simulations"] - short["simulations"])


if __name__ == "__main__":
    for method, campaigns in CAMPAIGNS.items():
        with TemporaryDirectory() as scratch:
            study = trivial_study(scratch, int(sys.argv[1]) if sys.argv[1:] else 12_500, batch_size=24)
            cost = cost_of_a_simulation(Path(scratch), study, campaigns)
        print(f"{method}: {1e3 * cost:.3f} ms a simulation", flush=True)
