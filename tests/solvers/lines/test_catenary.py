import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from solvers import InputError, elastic_catenary


@given(st.floats(1.05, 30), st.floats(10, 3000), st.floats(20, 1500), st.floats(20, 1e5))
def test_the_integrated_line_reaches_its_height_and_span(surplus, weight, height, rigidity):
    tension = surplus * weight * height
    stiffness = rigidity * tension
    line = elastic_catenary(tension, weight, height, stiffness)

    def slope(s, axis):
        force = (line.horizontal, weight * s)
        return force[axis] * (1 / math.hypot(*force) + 1 / stiffness)

    reach = [quad(slope, 0, line.suspended_length, args=(axis,))[0] for axis in (0, 1)]
    assert reach == pytest.approx([line.span, height], rel=1e-6)
    assert np.hypot(line.horizontal, line.vertical) == pytest.approx(tension)


def test_a_rigid_line_loses_its_hanging_weight():
    assert elastic_catenary(1e6, 700, 40, 1e30).horizontal == pytest.approx(1e6 - 700 * 40, rel=1e-14)


def test_a_tension_that_cannot_lift_the_line_is_refused():
    with pytest.raises(InputError, match="cannot hold 40 m"):
        elastic_catenary(2e4, 700, 40, 4e8)
