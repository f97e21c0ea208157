import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from uq.reading import InputError
from uq.system import Block, Diagram, Lifetime, assess
from uq.system.lifetimes import Chances

BRIDGE = {
    "top": Block.parallel("ad", "be", "ace", "bcd"),
    **{path: Block.series(*path) for path in ("ad", "be", "ace", "bcd")},
}


def chances(down):
    down = np.array(down, dtype=float)[:, None]
    return Chances(1 - down, down)


def works(name, blocks, state):
    if name not in blocks:
        return state[name]
    return sum(works(member, blocks, state) for member in blocks[name].members) >= blocks[name].needed


def enumerated_failure(top, blocks, down):
    """By every state of the parts, in exact arithmetic."""
    total = Fraction(0)
    for values in itertools.product([False, True], repeat=len(down)):
        state = dict(zip(down, values, strict=True))
        if not works(top, blocks, state):
            total += math.prod(1 - Fraction(q) if state[name] else Fraction(q) for name, q in down.items())
    return total


@st.composite
def tangled_diagrams(draw):
    parts = list("abcdef")
    names, blocks = list(parts), {}
    for number in range(draw(st.integers(1, 6))):
        members = draw(st.lists(st.sampled_from(names[::-1]), min_size=2, max_size=5, unique=True))
        blocks[f"block{number}"] = Block(draw(st.integers(1, len(members))), tuple(members))
        names.append(f"block{number}")
    down = {name: draw(st.sampled_from([1e-12, 1e-6, 0.01, 0.4, 0.999])) for name in parts}
    return names[-1], blocks, down


@settings(max_examples=150)
@given(tangled_diagrams())
def test_any_diagram_matches_the_sum_over_every_state(case):
    top, blocks, down = case
    diagram = Diagram(top, blocks, down)
    down = {name: down[name] for name in diagram.parts}
    parts = chances(list(down.values()))
    exact = enumerated_failure(top, blocks, down)
    whole = diagram.chances(parts)
    assert whole.down[0] == pytest.approx(float(exact), rel=1e-12, abs=0)
    assert whole.up[0] == pytest.approx(float(1 - exact), rel=1e-12, abs=0)
    name = diagram.parts[0]
    failed, sound = (enumerated_failure(top, blocks, down | {name: q}) for q in (1, 0))
    assert diagram.criticality(parts)[0, 0] == pytest.approx(
        float(failed - sound), rel=1e-9, abs=1e-12 * exact
    )


@pytest.mark.parametrize("q", [0.3, 1e-3, 7e-7])
def test_the_bridge_matches_its_polynomial(q):
    down = Diagram("top", BRIDGE, "abcde").chances(chances([q] * 5)).down[0]
    assert down == pytest.approx(2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("needed", "count", "q"), [(2, 3, 6e-7), (40, 40, 2.5e-14), (1, 4, 1e-3), (30, 60, 0.13)]
)
def test_k_of_n_is_binomial_near_1e_12(needed, count, q):
    names = [f"p{index}" for index in range(count)]
    down = Diagram("top", {"top": Block(needed, tuple(names))}, names).chances(chances([q] * count)).down[0]
    assert down == pytest.approx(stats.binom.sf(count - needed, count, q), rel=1e-11, abs=0)
    assert 1e-13 < down < 1e-11


def test_a_ring_of_a_thousand_shared_parts_matches_its_transfer_matrix():
    count, q = 1000, 0.01
    names = [f"p{index}" for index in range(count)]
    pairs = {f"pair{index}": Block.parallel(names[index - 1], names[index]) for index in range(count)}
    diagram = Diagram("top", pairs | {"top": Block.series(*pairs)}, names)
    exact = np.trace(np.linalg.matrix_power(np.array([[1 - q, q], [1 - q, 0]]), count))
    assert diagram.chances(chances([q] * count)).up[0] == pytest.approx(exact, rel=1e-11)


def test_blocks_may_be_nested_thousands_deep():
    blocks = {f"b{index}": Block.series(f"p{index}", f"b{index + 1}") for index in range(2000)}
    lifetimes = dict.fromkeys([*(f"p{index}" for index in range(2000)), "b2000"], Lifetime(1e-4))
    assert assess(Diagram("b0", blocks, lifetimes), lifetimes, [1]).failure_rate == pytest.approx([0.2001])


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ({"top": Block.series("pump", "loop"), "loop": Block.series("top")}, "cycle, (top|loop) > "),
        ({"top": Block.series("top")}, "cycle, top > top"),
        ({"top": Block.series("pumb")}, "names 'pumb'.*Did you mean 'pump'"),
        ({"top": Block.parallel("pump", "pump")}, "lists 'pump' 2 times"),
        ({"top": Block(2, ("pump",))}, "needs 2 of 1"),
        ({"top": Block.series("pump"), "pump": Block.series("top")}, "both a part and a block"),
    ],
)
def test_a_broken_diagram_is_refused(blocks, message):
    with pytest.raises(InputError, match=message):
        Diagram("top", blocks, ["pump"])


def test_a_diagram_too_tangled_to_be_exact_is_refused():
    random = np.random.default_rng(1)
    names = [f"p{index}" for index in range(200)]
    cuts = {f"c{index}": Block.parallel(*random.choice(names, 3, replace=False)) for index in range(300)}
    with pytest.raises(InputError, match=r"block 'top'.*too tangled"):
        Diagram("top", cuts | {"top": Block.series(*cuts)}, names)
