import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.floater.headings import at_heading, extend_headings, heading_weights, require_full_circle
from solvers.floater.hydrodynamics import Qtf, WaveLoad
from uq.reading import InputError

WAVENUMBERS = np.array([0.01, 0.04])
TRIANGLE = [(20 * np.cos(angle), 20 * np.sin(angle)) for angle in np.radians([60, 180, 300])]
RECTANGLE = [(x, y) for x in (-30, 30) for y in (-10, 10)]


def on_piles(piles, headings):
    """The load of a plane wave on small submerged bodies: a closed form with the symmetry of their layout."""
    headings = np.array(headings, dtype=float)
    towards = np.c_[np.cos(np.radians(headings)), np.sin(np.radians(headings))]
    force = np.c_[1j * towards, -np.ones(len(headings))]
    values = 0
    for pile in piles:
        phase = np.exp(-1j * np.outer(towards @ pile, WAVENUMBERS))
        values = values + phase[..., None] * np.c_[force, np.cross([*pile, -5], force)][:, None]
    return WaveLoad(headings, np.sqrt(9.81 * WAVENUMBERS), values)


@pytest.mark.parametrize(
    ("piles", "last", "rules"),
    [
        (TRIANGLE, 180, "mirror-xz"),
        (TRIANGLE, 110, "3-fold"),
        (TRIANGLE, 60, ["mirror-xz", "3-fold"]),
        (RECTANGLE, 90, ["mirror-xz", "mirror-yz"]),
        ([(0, 0)], 0, "axisymmetric"),
    ],
)
def test_symmetry_gives_the_load_of_every_heading(piles, last, rules):
    extended = extend_headings(on_piles(piles, range(0, last + 1, 10)), rules)
    whole = on_piles(piles, range(0, 360, 10))
    assert extended.headings == pytest.approx(whole.headings)
    assert extended.values == pytest.approx(whole.values, abs=1e-7)


def test_a_qtf_turns_with_the_waves():
    load = on_piles([(0, 0)], [0])
    qtf = extend_headings(
        Qtf(load.headings, load.frequencies, load.values[:, None][:, [0, 0]]), "axisymmetric"
    )
    assert at_heading(qtf, 130.0)[1] == pytest.approx(on_piles([(0, 0)], [130]).values[0])


def test_headings_that_were_computed_are_kept():
    load = on_piles(TRIANGLE, range(0, 360, 10))
    assert np.array_equal(extend_headings(load, "axisymmetric").values, load.values)


@pytest.mark.parametrize("rule", ["mirror-yz", "4-fold"])
def test_a_symmetry_that_the_load_lacks_is_refused(rule):
    with pytest.raises(InputError, match=f"drift contradicts the rule '{rule}'"):
        extend_headings(on_piles([(60, 0)], range(0, 181, 10)), rule, "drift")


@pytest.mark.parametrize("rule", ["mirror", "1-fold", "0-fold", "99-fold"])
def test_unknown_rules(rule):
    with pytest.raises(InputError, match="not a rule for headings"):
        extend_headings(on_piles(TRIANGLE, [0]), rule)


def test_too_few_headings_are_never_filled_in():
    half = on_piles(TRIANGLE, range(0, 181, 10))
    with pytest.raises(InputError, match=r"drift has no heading between 180 and 360.*mirror-xz"):
        require_full_circle(half, "drift")
    with pytest.raises(InputError, match="no headings near 270"):
        at_heading(half, -90.0)
    assert at_heading(half, 175.0) == pytest.approx(on_piles(TRIANGLE, [175]).values[0], abs=0.1)
    one = on_piles(TRIANGLE, [30])
    assert at_heading(one, 390.0) == pytest.approx(one.values[0])
    with pytest.raises(InputError, match="heading 30 only"):
        require_full_circle(one, "drift")


@given(st.floats(-720, 720))
def test_interpolation_follows_the_closed_form(degrees):
    load = on_piles(RECTANGLE, range(5, 360, 10))
    error = at_heading(load, degrees) - on_piles(RECTANGLE, [degrees]).values[0]
    assert np.abs(error).max() < 1e-3 * np.abs(load.values).max()


def test_weights_on_uneven_headings_are_exact_for_a_parabola():
    headings, wanted = np.array([0.0, 10, 15, 45, 60, 100]), np.linspace(10, 60, 23)
    assert heading_weights(headings, wanted) @ (headings - 20) ** 2 == pytest.approx((wanted - 20) ** 2)
