"""MoorDyn and CableDyn, run live on the same mooring and motion as our solver."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np


class PeerRun(NamedTuple):
    time: np.ndarray
    tension: np.ndarray  # (time, line) at end B
    seconds: float


def moordyn_deck(mooring, options, peer="moordyn", bending=0.0):
    """MoorDyn v2 text for a mooring whose lines have one section each, and the side files it names."""
    types = {line.sections[0].type.name: line.sections[0].type for line in mooring.lines}
    number = {point.name: index + 1 for index, point in enumerate(mooring.points)}
    kinds = {"fixed": "Fixed", "floater": "Coupled", "free": "Free"}
    side_files = {}
    rows = ["--------- MoorDyn Input File ---------", "Written by a test", "--------- LINE TYPES ---------"]
    rows += [
        "TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx",
        "(name) (m) (kg/m) (N) (N-s/-) (-) (-) (-) (-) (-)",
    ]
    for kind in types.values():
        stiffness, damping = kind.stiffness, -kind.damping_ratio if kind.damping is None else kind.damping
        if kind.curve:
            stiffness = f"{kind.name}.txt"
            side_files[stiffness] = "curve\nstrain tension\n(-) (N)\n" + "\n".join(
                f"{e} {t}" for e, t in kind.curve
            )
        if kind.dynamic:
            stiffness, damping = (
                f"{stiffness}|{kind.dynamic.stiffness}",
                f"{kind.dynamic.relaxation_damping}|{damping}",
            )
        rows.append(
            f"{kind.name} {kind.diameter} {kind.mass} {stiffness} {damping} {bending} "
            f"{kind.drag_normal} {kind.added_mass_normal} {kind.drag_axial} {kind.added_mass_axial}"
        )
    rows += [
        "--------- POINTS ---------",
        "ID Attachment X Y Z Mass Volume CdA Ca",
        "(#) (-) (m) (m) (m) (kg) (m3) (m2) (-)",
    ]
    for point in mooring.points:
        values = (*point.position, *vars(point.lump).values())
        rows.append(
            f"{number[point.name]} {kinds[point.kind]} " + " ".join(str(float(value)) for value in values)
        )
    rows += [
        "--------- LINES ---------",
        "ID LineType AttachA AttachB UnstrLen NumSegs Outputs",
        "(#) (name) (#) (#) (m) (-) (-)",
    ]
    for index, line in enumerate(mooring.lines):
        (section,), ends = line.sections, f"{number[line.a]} {number[line.b]}"
        rows.append(f"{index + 1} {section.type.name} {ends} {section.length} {section.segments} -")
    seabed = mooring.seabed
    options = {"kBot": seabed.stiffness, "cBot": seabed.damping, "WtrDpth": mooring.depth, **options}
    options |= {"WtrDnsty": mooring.water_density, "g": mooring.gravity}
    if peer == "moordyn":
        options |= {"disableOutput": 1, "disableOutTime": 1}
    rows += ["--------- OPTIONS ---------", *(f"{value} {name}" for name, value in options.items())]
    return "\n".join([*rows, "--------- need this line ---------", ""]), side_files


@contextmanager
def _deck_file(text, side_files):
    """The peers print from C, so their output is silenced at the file descriptors."""
    sys.stdout.flush()
    saved, sink = (os.dup(1), os.dup(2)), os.open(os.devnull, os.O_WRONLY)
    try:
        for stream in (1, 2):
            os.dup2(sink, stream)
        with tempfile.TemporaryDirectory() as folder:
            for name, content in {"deck.dat": text, **side_files}.items():
                Path(folder, name).write_text(content)
            yield Path(folder, "deck.dat")
    finally:
        for stream, copy in zip((1, 2), saved, strict=True):
            os.dup2(copy, stream)
        for descriptor in (*saved, sink):
            os.close(descriptor)


def _fairlead_positions(mooring, shifts):
    rest = np.array([point.position for point in mooring.points if point.kind == "floater"])
    return (rest + shifts[:, None, :]).reshape(len(shifts), -1)


def run_moordyn(
    mooring, shift, duration, step, exchange, hold=0.0, options=None, side_files=None, bending=0.0
):
    """`shift(times)` gives the floater's (time, 3) offsets. The lines first settle for `hold` seconds."""
    import moordyn

    options = {"dtM": step, "TmaxIC": 200, "threshIC": 1e-5, **(options or {})}
    text, curves = moordyn_deck(mooring, options, bending=bending)
    times = np.arange(-round(hold / exchange), round(duration / exchange) + 1) * exchange
    positions = _fairlead_positions(mooring, shift(np.maximum(times, 0.0)))
    steps = list(zip(positions.tolist(), (np.diff(positions, axis=0) / exchange).tolist(), strict=False))
    with _deck_file(text, curves | (side_files or {})) as deck:
        system = moordyn.Create(str(deck))
        try:
            moordyn.Init(system, steps[0][0], [0.0] * positions.shape[1])
            ends = [
                (moordyn.GetLine(system, i + 1), line.sections[0].segments)
                for i, line in enumerate(mooring.lines)
            ]
            forces, start = [], time.process_time()
            for k, (position, velocity) in enumerate(steps):
                moordyn.Step(system, position, velocity, k * exchange, exchange)
                forces.append([moordyn.GetLineNodeForce(*end) for end in ends])
            seconds = time.process_time() - start
        finally:
            moordyn.Close(system)
    kept = times[1:] > 0
    return PeerRun(times[1:][kept], np.linalg.norm(forces, axis=2)[kept], seconds)


def run_cabledyn(mooring, shift, duration, step):
    """For a mooring with one fairlead; the tension is the force on it."""
    import cabledyn

    times, tiny = np.arange(1, round(duration / step) + 1) * step, 1e-3
    before, now, after = (_fairlead_positions(mooring, shift(times + lag)) for lag in (-tiny, 0, tiny))
    kinematics = now, (after - before) / (2 * tiny), (after - 2 * now + before) / tiny**2
    with (
        _deck_file(*moordyn_deck(mooring, {"dtM": step, "TMax": duration}, "cabledyn")) as deck,
        cabledyn.CableDyn(deck) as model,
    ):
        top = model.host_dofs()
        history = [np.tile(values, (len(times), 1)) for values in model.get_coupled_motion()]
        for whole, part in zip(history, kinematics, strict=True):
            whole[:, top] = part
        forces, start = [], time.process_time()
        for state in zip(*history, strict=True):
            model.step(step, *state)
            forces.append(model.calc_output())
        seconds = time.process_time() - start
    return PeerRun(times, np.linalg.norm(np.array(forces)[:, top], axis=1, keepdims=True), seconds)
