import cmath
import math
import random

import numpy as np
import pytest

from solvers.errors import ModelWarning
from solvers.formats import read_wamit, record_files
from uq.reading import InputError

RHO_G = 1000.0 * 10.0
WATER = {"water_density": 1000.0, "gravity": 10.0}


def parts(value):
    return f"{abs(value)} {math.degrees(cmath.phase(value))} {value.real} {value.imag}"


def write_run(folder, first=lambda omega: 2 * math.pi / omega):
    """Values that tell their own mode, frequency and heading."""
    entries = [*((i, i) for i in range(1, 7)), (1, 5)]
    waves = [(omega, first(omega)) for omega in (0.5, 1.0)]
    rows = {
        "1": [f"{t} {i} {j} {10 * w} 3" for w, t in waves for i, j in entries]
        + [f"{t} {i} {j} {a}" for t, a in ((-1, 4), (0, 11)) for i, j in entries],
        "hst": ["3 3 2", "3 5 1", "4 4 7", "5 5 8"],
        "3": [
            f"{t} {b} {i} {parts(w + b % 360 * 1j)}"
            for w, t in waves
            for b in (-180, -90, 180)
            for i in (1, 5)
        ],
        "8": [f"{t} 0 {b} {i} {parts(complex(w + b))}" for w, t in waves for b in (0, 30) for i in (1, 6)],
        "9": [f"{t} 0 0 {i} {parts(complex(i))}" for _, t in waves for i in (1, 5, -5)],
        "12d": [f"{t} {u} 0 0 1 {parts(w + v + (w - v) * 1j)}" for w, t in waves for v, u in waves if w >= v],
    }
    for extension, lines in rows.items():
        random.Random(1).shuffle(lines)
        title = f" WAMIT Numeric Output -- Filename hull.{extension} 1-Jan-2020 10:00:00"
        (folder / f"hull.{extension}").write_text("\n".join([title, *lines, ""]))
    return folder / "hull"


@pytest.fixture
def stem(tmp_path):
    return write_run(tmp_path)


def test_each_entry_takes_its_own_power_of_the_length_scale(stem):
    hull = read_wamit(stem, length_scale=2.0, qtf=True, **WATER)
    radiation, at = hull.radiation, ([0, 0, 4, 4], [0, 4, 4, 0])
    assert radiation.frequencies == pytest.approx([0.5, 1.0])
    powers = 1000 * np.array([8, 16, 32, 0])
    assert radiation.added_mass[0][at] == pytest.approx(5 * powers)
    assert radiation.damping[0][at] == pytest.approx(3 * 0.5 * powers)
    assert radiation.added_mass_zero[at] == pytest.approx(4 * powers)
    assert radiation.added_mass_infinite[at] == pytest.approx(11 * powers)
    assert hull.hydrostatics[[2, 2, 3], [2, 4, 3]] == pytest.approx(RHO_G * np.array([2 * 4, 1 * 8, 7 * 16]))
    assert hull.excitation.headings.tolist() == [180, 270]
    assert hull.excitation.values[1, 0] == pytest.approx(RHO_G * (0.5 + 270j) * np.array([4, 0, 0, 0, 8, 0]))
    assert hull.drift.values[0, 1] == pytest.approx(RHO_G * np.array([2, 0, 0, 0, 0, 4]))
    assert hull.qtf.values[0, ..., 0] == pytest.approx(
        2 * RHO_G * np.array([[1, 1.5 - 0.5j], [1.5 + 0.5j, 2]])
    )


def test_drift_comes_from_the_file_named(stem):
    assert read_wamit(stem, drift="9", **WATER).drift.values[0, 0, 4] == pytest.approx(5 * RHO_G)
    assert read_wamit(stem, drift="12d", **WATER).drift.values[0, :, 0] == pytest.approx([RHO_G, 2 * RHO_G])
    assert read_wamit(stem, drift="none").drift is None


def test_weight_is_taken_out_of_the_hydrostatics(stem):
    change = read_wamit(stem, weight_in_hst=(50.0, (1, 2, -3)), **WATER).hydrostatics
    change -= read_wamit(stem, **WATER).hydrostatics
    assert change[[3, 4, 3, 4], [3, 4, 5, 5]] == pytest.approx([-1500, -1500, -500, -1000])


def test_frequencies_in_the_first_column(tmp_path):
    radiation = read_wamit(
        write_run(tmp_path, lambda omega: omega), first_column="frequency", **WATER
    ).radiation
    assert radiation.frequencies.tolist() == [0.5, 1.0]
    assert (radiation.added_mass_zero[0, 0], radiation.added_mass_infinite[0, 0]) == (4000, 11000)


def test_optional_files_and_files_elsewhere(stem):
    moved = stem.with_suffix(".3").rename(stem.with_name("other.txt"))
    stem.with_suffix(".hst").rename(stem.with_suffix(".HST"))
    assert read_wamit(stem.with_suffix(".1")).excitation is None
    with record_files() as files:
        assert read_wamit(stem, files={"3": moved}).excitation.values.shape == (2, 2, 6)
    assert {path.name.lower() for path in files} == {"hull.1", "hull.hst", "other.txt", "hull.8"}


@pytest.mark.parametrize(
    ("extension", "damage", "message"),
    [
        ("1", lambda text: text + "3.0 7 7 1 1\n", "line 30: .*Several floaters"),
        ("1", lambda text: text + "3.0 1 1 1 1\n", "rows are missing at frequency 2.09"),
        ("1", lambda text: text + "3.0 1 1 1\n", "line 30: the damping is missing"),
        ("1", lambda text: text + "3.0 1 1 NaN 1\n", "line 30: added-mass must be a finite number"),
        ("1", lambda text: text + f"{2 * math.pi} 1 1 900 1\n", "another value for the same entry"),
        ("1", lambda text: text.replace(" 2 2 ", " 2 4 "), "no added mass in mode 2"),
        ("1", lambda text: text.splitlines()[0], "no rows of numbers"),
        ("3", lambda text: text + "3.0 0 1 5 0 1 0\n", "line 14: the modulus disagrees"),
        ("3", lambda text: text + "3.0 0 1\n", "line 14: expected 7 values"),
        ("hst", lambda text: text.replace("5 5 8", ""), "cut short"),
        ("hst", lambda text: "3 3 *******\n" + text, "line 1: stiffness must be a finite"),
    ],
)
def test_damaged_files_are_refused(stem, extension, damage, message):
    path = stem.with_suffix(f".{extension}")
    path.write_text(damage(path.read_text()))
    with pytest.raises(InputError, match=rf"hull\.{extension}.*{message}"):
        read_wamit(stem)


def test_loads_that_cannot_be_right_give_a_warning(stem):
    stem.with_suffix(".8").write_text(f"{4 * math.pi} 0 0 1 2 0 2 0\n")
    with pytest.warns(ModelWarning, match=r"hull\.8 stops at 0.5 rad/s"):
        read_wamit(stem)
    stem.with_suffix(".8").write_text("6 180 180 1 2 0 2 0\n")
    with pytest.warns(ModelWarning, match="points against the waves"):
        read_wamit(stem)


def test_a_missing_file_is_named(stem):
    stem.with_suffix(".12d").unlink()
    with pytest.raises(InputError, match=r"hull\.12d does not exist"):
        read_wamit(stem, qtf=True)
