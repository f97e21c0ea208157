"""The main loop. One pass is one Newton sweep for every lane, wherever each is in its own step."""

from solvers.kernel.chains import eliminate, substitute
from solvers.kernel.compiling import cached, compiled
from solvers.kernel.control import accept_or_reject, advance_clock
from solvers.kernel.fairleads import place_fairleads
from solvers.kernel.floater import advance_floater, correct_floater, load_floater
from solvers.kernel.junctions import clear_junctions, solve_junctions
from solvers.kernel.lanes import Lanes, Mask, bits, every_lane, maximum, where
from solvers.kernel.probes import advance_probes, read_probes, watch_floater
from solvers.kernel.radiation import advance_radiation
from solvers.kernel.rotor import advance_rotor
from solvers.kernel.sampling import ramp, sample_blocks, trial_time
from solvers.kernel.scheme import begin_sweep, commit, is_moving
from solvers.kernel.segments import relax_ropes, stiffen_ropes, trial_position
from solvers.kernel.state import HEADING_BLOCKS, Machine, machine_at


@compiled
def _assemble(m: Machine) -> None:
    place_fairleads(m)
    stiffen_ropes(m)
    if m.flow_blocks:
        first = every_lane(1.0 * HEADING_BLOCKS * m.headings)
        sample_blocks(m, first, m.flow_blocks, ramp(m.clock[0]), m.flow, m.flow_rate, m.line_blocks)
    clear_junctions(m)
    for index in range(m.chain_count):
        eliminate(m, index)
    if not m.driven:
        load_floater(m)


@compiled
def _correct(m: Machine) -> tuple[Mask, Lanes]:
    """Where the step has converged, and its error in time as a share of what is allowed."""
    clock, error = m.clock[0], every_lane(0.0)
    solve_junctions(m)
    converged = error <= 0.0 if m.driven else correct_floater(m)
    largest = error
    for index in range(m.chain_count):
        largest = maximum(largest, m.chains[index].scale)
    for index in range(m.chain_count - 1, -1, -1):
        chain = m.chains[index]
        alive, scale = chain.alive > 0.0, maximum(chain.scale, clock.least_scale * largest)
        limit = clock.newton_tolerance * scale
        converged = converged & (~alive | (substitute(m, index) <= limit * limit))
        error = maximum(error, where(alive, read_probes(m, index) / (clock.accuracy * scale), 0.0))
    return converged, error


@compiled
def _write_log(m: Machine, accepted: Mask) -> None:
    clock, body, row = m.clock[0], m.body[0], m.log[m.logged]
    accepted = accepted & is_moving(clock)
    row.accepted, row.time, row.elevation = where(accepted, 1.0, 0.0), trial_time(clock), body.elevation
    row.origin, row.rotation = body.origin, body.rotation
    if not m.driven:
        row.origin = trial_position(m.tracks[m.node_count], clock.reach)
    if m.has_rotor:
        rotor = m.rotor[0]
        row.rotor = rotor.wind, rotor.thrust, rotor.speed, rotor.pitch
    highest = every_lane(0.0)
    for p in range(m.probe_count):
        m.log_tensions[m.logged * m.probe_count + p] = m.probes[p].value
        highest = maximum(highest, m.probes[p].value)
    m.logged += 1
    record = accepted & (row.time > 0.0) & (highest > m.logged_peak)
    if bits(record):
        m.logged_peak = where(record, highest, m.logged_peak)
        for i in range(m.node_count):
            new, old = trial_position(m.tracks[i], clock.reach), m.peak_shape[i]
            m.peak_shape[i] = (
                where(record, new[0], old[0]),
                where(record, new[1], old[1]),
                where(record, new[2], old[2]),
            )


@compiled
def _sweep(m: Machine) -> bool:
    """True if a lane has stopped."""
    _assemble(m)
    converged, error = _correct(m)
    accepted, rejected = accept_or_reject(m.clock[0], converged, error)
    relax_ropes(m, accepted)
    advance_probes(m, accepted)
    if not m.driven:
        carries_on = accepted & is_moving(m.clock[0])
        watch_floater(m, accepted)
        advance_radiation(m, carries_on)
        advance_floater(m, carries_on)
    if m.log_size:
        _write_log(m, accepted)
    if m.has_rotor:
        advance_rotor(m, accepted & is_moving(m.clock[0]))
    m.iterations += 1
    return bits(advance_clock(m, accepted, rejected, converged, error)) != 0


@cached
def advance(address: int, most_sweeps: int) -> None:
    """Run the Machine at `address` until a lane stops, or for `most_sweeps`."""
    m = machine_at(address)
    stopped = False
    for sweep in range(most_sweeps + 1):
        begin_sweep(m)
        if stopped or sweep == most_sweeps:
            commit(m)
            return
        stopped = _sweep(m)
