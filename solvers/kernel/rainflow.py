"""Rainflow counting as the turning points arrive, by the four-point rule.

A stack holds the number of open turning points, the sum of range ** exponent over closed cycles, and then
the open points, which end as half cycles.
"""

import numpy as np

from solvers.arrays import Floats
from solvers.kernel.compiling import cached, compiled
from solvers.kernel.records import Buffer
from solvers.kernel.state import RAINFLOW_DEPTH

_COUNT, _SUM, _POINTS = 0, 1, 2


@compiled
def add_point(stack: Buffer[float], value: float, exponent: float) -> None:
    top = _POINTS + int(stack[_COUNT])
    if top - _POINTS >= 2 and (value - stack[top - 1]) * (stack[top - 1] - stack[top - 2]) >= 0.0:
        top -= 1
    while top - _POINTS >= 3:
        inner = abs(stack[top - 1] - stack[top - 2])
        if inner > abs(value - stack[top - 1]) or inner > abs(stack[top - 2] - stack[top - 3]):
            break
        stack[_SUM] = stack[_SUM] + (inner * inner * inner if exponent == 3.0 else inner**exponent)
        top -= 2
    if top == RAINFLOW_DEPTH:
        stack[_SUM] = stack[_SUM] + 0.5 * abs(stack[_POINTS + 1] - stack[_POINTS]) ** exponent
        top -= 1
        for i in range(_POINTS, top):
            stack[i] = stack[i + 1]
    stack[top] = value
    stack[_COUNT] = top + 1 - _POINTS


@cached
def _add_points(stack: Buffer[float], values: Floats, exponent: float) -> None:
    for value in values:
        add_point(stack, value, exponent)


def close_count(stack: Floats, exponent: float) -> float:
    """The sum of cycles times range ** exponent."""
    open_points = stack[_POINTS : _POINTS + int(stack[_COUNT])]
    return float(stack[_SUM] + 0.5 * np.sum(np.abs(np.diff(open_points)) ** exponent))


def rainflow_sum(values: Floats, exponent: float) -> float:
    """Count the cycles of a time series by the rainflow method, and sum `cycles * range^exponent`.

    Ranges that are still open at the end count as half cycles.

    Args:
        values: The time series, in any unit, such as a tension (N).
        exponent: The exponent m of the fatigue curve.

    Returns:
        The sum, in the unit of `values` to the power m.

    Examples:
        Two full cycles of range 10 give `2 * 10^3`:

        >>> from moorcast import solvers
        >>> solvers.rainflow_sum([0, 10, 0, 10, 0], exponent=3)
        2000.0
    """
    stack = np.zeros(RAINFLOW_DEPTH)
    _add_points(stack, np.ascontiguousarray(values, dtype=float), float(exponent))
    return close_count(stack, exponent)
