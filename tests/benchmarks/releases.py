"""This checkout beside another, such as a release, in CPU time on one core.

git worktree add ../moorcast-0.1.0 8540f56
python -m tests.benchmarks.releases ../moorcast-0.1.0 simulation
python -m tests.benchmarks.releases ../moorcast-0.1.0 demo --keep seeds

`demo` takes an hour. It keeps each seed's estimate, but measures the CPU time anew.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

HERE = Path(__file__).parents[2]
SEEDS, TURNS, REFERENCE_SAMPLES = range(1, 21), 5, 12_288
PROCESSORS = {"this CPU": {}, "AVX2 only": {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}}
SIMULATIONS = """
import json, time
from dataclasses import replace
import numpy as np
from campaign import build_model, load_study
from tests.benchmarks.solver import coupled_seconds

model = build_model(load_study("gulf-monte-carlo"))
u = np.random.default_rng(0).standard_normal((64, model.dim))
model.evaluate(u[:16])
start = time.process_time()
model.evaluate(u)
plain = (time.process_time() - start) / len(u)
floater = replace(build_model(load_study("demo")).system.floater, static_load=None)
print(json.dumps([plain, coupled_seconds(floater)]))
"""


def python(tree, *arguments, **environment):
    paths = os.pathsep.join([str(tree), str(tree / "campaign" / "import-name")])
    environment = {**os.environ, "PYTHONPATH": paths, "OMP_NUM_THREADS": "1", **environment}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, check=True)
    return json.loads(done.stdout)


def simulation(peer):
    for processor, environment in PROCESSORS.items():
        turns = [
            [python(tree, "-c", SIMULATIONS, **environment) for tree in (peer, HERE)] for _ in range(TURNS)
        ]
        for name, (theirs, ours) in zip(
            ("gulf-monte-carlo", "the storm"), np.min(turns, axis=0).T, strict=True
        ):
            print(
                f"{processor}, {name}: {1e3 * ours:.1f} ms for {1e3 * theirs:.1f}, {theirs / ours:.2f} times"
            )


def demo(tree, *settings):
    with tempfile.TemporaryDirectory() as out:
        options = [f"--set={setting}" for setting in settings]
        return python(tree, "-m", "campaign", "run", "demo", "--out", out, "--workers=0", "--json", *options)


def kept(path, tree, *settings):
    """The failure probability and its sampling interval."""
    if not path.exists():
        path.write_text(json.dumps(demo(tree, *settings)))
    figure = json.loads(path.read_text())["estimates"]["annual_failure_probability"]
    return figure["value"], *figure["interval"]


def cpu_time(tree, *settings):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    demo(tree, *settings)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def demos(peer, folder):
    folder.mkdir(exist_ok=True)
    old_climate = f"climate.file={json.dumps(str(HERE / 'campaign/examples/climates/gulf-42040.toml'))}"
    kinds = {"peer": (peer,), "demo": (HERE,), "demo-in-the-peers-climate": (HERE, old_climate)}
    long = f"method.samples={REFERENCE_SAMPLES}", "method.seed=1000"
    with ThreadPoolExecutor(2) as pool:
        reference = pool.submit(kept, folder / "reference.json", HERE, *long)
        runs = {
            name: [
                pool.submit(kept, folder / f"{name}-{seed}.json", *kind, f"method.seed={seed}")
                for seed in SEEDS
            ]
            for name, kind in kinds.items()
        }
    costs = {}
    for name, kind in kinds.items():
        value, lower, upper = np.array([run.result() for run in runs[name]]).T
        seconds, cov = cpu_time(*kind), value.std(ddof=1) / value.mean()
        costs[name] = seconds * cov**2
        print(
            f"{name}: mean {value.mean():.3g}, CoV {cov:.1%}, {seconds:.0f} s, intervals from "
            f"{np.median(lower / value):.2f} to {np.median(upper / value):.2f} times the value; "
            f"CPU time x CoV^2 is {costs['peer'] / costs[name]:.1f} times lower than the peer's"
        )
        if name == "demo":
            truth, *limits = reference.result()
            held = ((lower <= truth) & (truth <= upper)).sum()
            print(f"  {held} of {len(SEEDS)} hold {truth:.3g} ({limits[0]:.3g} to {limits[1]:.3g})")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=lambda text: Path(text).resolve())
    parser.add_argument("what", choices=["simulation", "demo"])
    parser.add_argument("--keep", type=Path, default=Path("seeds"))
    options = parser.parse_args()
    simulation(options.peer) if options.what == "simulation" else demos(options.peer, options.keep)
