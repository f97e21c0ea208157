"""Our solver beside MoorDyn and CableDyn, at equal accuracy, in CPU time on one core.

python -m tests.benchmarks.solver
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np

from campaign import build_model, load_study
from solvers import Case, CurrentProfile, Jonswap, SeaState, Settings, Simulator, System, warm_up
from solvers.simulation import scheduling
from solvers.simulation.driven import Driver
from tests.solvers import floaters, moorings
from tests.validation.peers import run_cabledyn, run_moordyn

DURATION, ACCURACY, RUNS = 600.0, 0.01, 64
MOORDYN_STEPS = [0.05, 0.04, 0.025, 0.02, 0.0125, 0.01, 0.05 / 6, 0.00625, 0.005, 0.004, 0.0025, 0.002]
CABLEDYN_STEPS = [0.6, 0.4, 0.3, 0.2, 0.1]
LEGS = {
    "catenary": moorings.catenary(),
    "taut leg": moorings.taut_leg(moorings.POLYESTER, 470.0),
    "deep-water leg": moorings.deep_water_leg(),
}
SEVERITIES = (0.5, 1.0, 1.6)


def timed(work):
    """The result, all its CPU time, and the part spent in the kernel; the best of three."""
    advance, inside = scheduling.advance, []

    def counted(*arguments):
        start = time.process_time()
        advance(*arguments)
        inside.append(time.process_time() - start)

    warm_up()
    scheduling.advance, costs = counted, []
    try:
        for _ in range(3):
            inside.clear()
            start = time.process_time()
            result = work()
            costs.append((time.process_time() - start, sum(inside)))
    finally:
        scheduling.advance = advance
    return result, *min(costs)


def ours(mooring, severity):
    """The peak of the peers' motion; seconds a run, in all and stepping; ns a node and sweep."""
    motions = [moorings.sampled(moorings.storm(severity, seed), DURATION, 0.5) for seed in range(1, RUNS + 1)]
    driver = Driver(mooring, *motions[0])
    outcomes, seconds, stepping = timed(partial(driver.run, [motion for _, motion in motions]))
    sweeps = sum(outcome.sweeps for outcome in outcomes) * driver.plan.topology.node_count
    return outcomes[0].max_tension[-1], seconds / RUNS, stepping / RUNS, 1e9 * stepping / sweeps


def longest_step(run, steps, peaks):
    """The longest step that is stable and accurate in every storm, and its mean cost."""
    for step in steps:
        costs = []
        for severity in SEVERITIES[::-1]:
            try:
                result = run(moorings.storm(severity), step)
            except Exception:
                break
            if not abs(result.tension[:, -1].max() / peaks[severity] - 1) <= ACCURACY:
                break
            costs.append(result.seconds)
        else:
            return step, np.mean(costs)
    return np.nan, np.inf


def lines_alone(name, mooring):
    default = {s: run_moordyn(mooring, moorings.storm(s), DURATION, 1e-3, 0.01) for s in SEVERITIES}
    peaks = {severity: run.tension[:, -1].max() for severity, run in default.items()}
    moordyn = longest_step(
        lambda shift, step: run_moordyn(mooring, shift, DURATION, step, 0.1), MOORDYN_STEPS, peaks
    )
    cabledyn = longest_step(
        lambda shift, step: run_cabledyn(mooring, shift, DURATION, step), CABLEDYN_STEPS, peaks
    )
    rows = np.array([ours(mooring, severity) for severity in SEVERITIES])
    error = np.abs(rows[:, 0] / list(peaks.values()) - 1).max()
    _, whole, stepping, nanoseconds = rows.mean(axis=0)
    peer = min(moordyn[1], cabledyn[1])
    print(
        f"{name}: MoorDyn at 1 ms {1e3 * np.mean([run.seconds for run in default.values()]):.0f} ms; "
        f"at {1e3 * moordyn[0]:.3g} ms {1e3 * moordyn[1]:.0f} ms; "
        f"CableDyn at {cabledyn[0]} s {1e3 * cabledyn[1]:.0f} ms\n"
        f"  ours, peaks within {error:.2%}: stepping {1e3 * stepping:.2f} ms ({peer / stepping:.0f} times), "
        f"with set-up and statistics {1e3 * whole:.2f} ms ({peer / whole:.0f} times); "
        f"{nanoseconds:.1f} ns a node and sweep",
        flush=True,
    )
    return peer


def coupled_seconds(floater, segments=20, duration=10800.0, count=32):
    """For a storm that moves the floater about as much as the middle prescribed motion."""
    system = System(floaters.spread(fairlead=(40.868, -14.0), segments=segments), floater)
    simulator, rng = Simulator(system, Settings(duration)), np.random.default_rng(0)
    sea = SeaState(
        Jonswap(9.0, 12.0), 0.0, 25.0, 0.0, True, 0.6, 0.0, CurrentProfile((0.0, 200.0), (1.0, 0.3))
    )
    cases = [
        Case(replace(sea, wave_heading=11.0 * i, wind_heading=11.0 * i), rng.standard_normal(simulator.dim))
        for i in range(count)
    ]
    outcomes, seconds, _ = timed(partial(simulator.run, cases))
    assert not any(outcome.failure for outcome in outcomes)
    return seconds / count


def coupled(line_seconds):
    floater = replace(build_model(load_study("demo")).system.floater, static_load=None)
    seconds, peer = coupled_seconds(floater), 3 * 10800 / DURATION * line_seconds
    print(
        f"coupled, three catenaries, 3 hours: {1e3 * seconds:.0f} ms; "
        f"the peer's lines alone {peer:.1f} s ({peer / seconds:.0f} times)"
    )
    print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")
    base = coupled_seconds(floater, count=8)
    for name, size in (("segments", 200), ("duration", 108000.0)):
        print(f"  ten times the {name}: {coupled_seconds(floater, count=8, **{name: size}) / base:.1f} times")


def freshly_compiled(name, environment):
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "tests.benchmarks.solver", "compile"]
        environment = {**os.environ, "MOORCAST_CACHE_DIR": cache, **environment}
        seconds, nanoseconds = json.loads(
            subprocess.run(command, env=environment, capture_output=True, check=True).stdout
        )
    print(f"{name}: compiling {seconds:.0f} s; catenary {nanoseconds:.1f} ns a node and sweep")


def main():
    if sys.argv[1:] == ["compile"]:
        start = time.process_time()
        warm_up()
        print(json.dumps([time.process_time() - start, ours(LEGS["catenary"], 1.0)[3]]))
        return
    peers = {name: lines_alone(name, mooring) for name, mooring in LEGS.items()}
    coupled(peers["catenary"])
    freshly_compiled("this CPU", {})
    freshly_compiled("AVX2 only", {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"})


if __name__ == "__main__":
    main()
