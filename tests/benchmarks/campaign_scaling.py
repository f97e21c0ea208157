"""Does the cost of a campaign grow in proportion to its samples, and how large is its store?

python -m tests.benchmarks.campaign_scaling [NORMALS]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from campaign import build_model, load_study
from campaign.models.contract import Status
from campaign.store.opening import open_writer
from tests.benchmarks.campaigns import measured_run, size_on_disk, trivial_study

SAMPLES = 41_000
METHODS = {
    "monte-carlo": lambda scale: [f"method.samples={SAMPLES * scale}"],
    "subset": lambda scale: ["method.name=subset", f"method.samples={5000 * scale}", "method.levels=10"],
}


def scaling(folder, normals):
    study = trivial_study(folder, normals, batch_size=256)
    for method, settings in METHODS.items():
        runs = []
        for scale in (1, 10):
            out = folder / f"{method}-{scale}"
            runs.append(run := measured_run(study, out, settings(scale), workers=2))
            print(
                f"{method}, {run['simulations']:,} samples: {run['elapsed']:.1f} s, "
                f"driver {run['driver_cpu_time']:.1f} CPU-s and {run['driver_peak_memory'] / 1e6:.0f} MB, "
                f"store {size_on_disk(out)}"
            )
        wall, cpu = (runs[1][key] / runs[0][key] for key in ("elapsed", "driver_cpu_time"))
        print(f"{method}, ten times the samples: {wall:.1f} times the wall time, {cpu:.1f} times the CPU")


def fullest_store(folder, example):
    """Every variable of a real study, filled with numbers that do not compress."""
    study = load_study(example)
    layout = build_model(study).layout
    writer = open_writer(folder / "results.zarr", study, layout, admit=print)
    blank, random = writer.fetch(0, SAMPLES), np.random.default_rng(1)
    rows = {name: 2 * random.random(blank[name].shape) for name in (*layout.variables, "input_digest")}
    writer.put(np.arange(SAMPLES), rows | {"status": np.full(SAMPLES, Status.OK)})
    writer.size = SAMPLES
    writer.commit()
    print(f"{SAMPLES:,} samples of {example}: {size_on_disk(writer.store)}")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        scaling(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1000)
        fullest_store(Path(scratch), "gulf-subset")
