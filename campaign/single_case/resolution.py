"""Whether the peak tension of a line that goes slack depends on the time step or on the segments.

A slack line snaps taut. In a model of lumped masses each segment snaps by itself, in spikes that a long step
passes over and that shrink as the segments do.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import solvers
from solvers.arrays import Floats
from solvers.errors import ConvergenceError
from solvers.lines.mooring import MAX_SEGMENTS, Mooring
from solvers.lines.plausibility import warn_of
from solvers.lines.segmenting import segment_counts, with_segments
from solvers.simulation.driven import Driver

TOLERANCE = 0.05
_SLACK = 0.02  # of the line's peak tension
_NEGLIGIBLE = 0.25  # a line's error is measured against at least this share of the largest peak
_SHORTER, _REFINEMENTS = 4, 3
_ADD_SEGMENTS = "Add segments until the peak stops changing."


def resolved_drive(mooring: Mooring, time: Floats, motion: Floats, step: float | None) -> Floats:
    """As `solvers.drive`. If a line goes slack, the default step is shortened until its peak holds."""
    tension = solvers.drive(mooring, time, motion, step)
    if not _goes_slack(tension):
        return tension
    given, step = step is not None, step or Driver(mooring, time, motion).plan.step
    for _ in range(_REFINEMENTS):
        finer = _trial(mooring, time, motion, step / _SHORTER)
        on_step = list(_peak_changes(mooring, tension, finer, f"a time step of {step / _SHORTER:.2g} s"))
        if given or finer is None or not on_step:
            break
        tension, step = finer, step / _SHORTER
    warn_of(f"{text} Shorten the step." for text in on_step[:1])
    counts = [2 * count for count in segment_counts(mooring)]
    if sum(counts) <= MAX_SEGMENTS:
        finer = _trial(with_segments(mooring, counts), time, motion, step)
        on_mesh = list(_peak_changes(mooring, tension, finer, "twice the segments"))
        warn_of(f"{text} {_ADD_SEGMENTS}" for text in on_mesh[:1])
    return tension


def resolution_warnings(simulator: solvers.Simulator, case: solvers.Case, tension: Floats) -> Iterator[str]:
    """Repeat a coupled simulation, whose tension is (time, line), if its most loaded line goes slack."""
    system, line = case.system or simulator.system, int(tension.max(axis=0).argmax())
    if case.break_times or case.break_tensions or not _goes_slack(tension[:, [line]]):
        return
    step = simulator.step / _SHORTER
    trials: list[tuple[solvers.System, float | None, str, str]] = [
        (system, step, f"a time step of {step:.2g} s", "Lower simulation.step.")
    ]
    if 2 * sum(segment_counts(system.mooring)) <= MAX_SEGMENTS:
        trials.append((solvers.refined(system), simulator.settings.step, "twice the segments", _ADD_SEGMENTS))
    for refined, longest, refinement, advice in trials:
        settings = replace(simulator.settings, step=longest, transient=simulator.transient)
        (outcome,) = solvers.Simulator(refined, settings).run([replace(case, system=None)], series=True)
        finer = outcome.series.tension if outcome.series else None
        if text := next(_peak_changes(system.mooring, tension, finer, refinement), None):
            yield f"{text} {advice}"


def _goes_slack(tension: Floats) -> bool:
    peaks = tension.max(axis=0)
    return bool(((tension.min(axis=0) < _SLACK * peaks) & (peaks > _NEGLIGIBLE * peaks.max())).any())


def _peak_changes(mooring: Mooring, tension: Floats, finer: Floats | None, refinement: str) -> Iterator[str]:
    """A sentence for each line whose peak the refinement moves, the largest change first."""
    if finer is None:
        yield f"a line goes slack, and the run with {refinement} fails, so the peak tension is unchecked."
        return
    before, after = tension.max(axis=0), finer.max(axis=0)
    changes = np.abs(after - before) / np.maximum(before, _NEGLIGIBLE * before.max())
    for line in np.argsort(-changes)[: np.count_nonzero(changes > TOLERANCE)]:
        yield (
            f"the peak tension of line {mooring.lines[line].name} is not resolved, because slack line snaps "
            f"taut: it is {before[line] / 1e3:,.1f} kN, but {after[line] / 1e3:,.1f} kN with {refinement}."
        )


def _trial(mooring: Mooring, time: Floats, motion: Floats, step: float) -> Floats | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return solvers.drive(mooring, time, motion, step)
    except (ConvergenceError, solvers.InputError):
        return None
