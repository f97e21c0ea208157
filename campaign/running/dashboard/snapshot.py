"""What the page shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from deploy import Jobs


@dataclass(frozen=True)
class Stage:
    """A level of a method, and its simulations."""

    name: str
    done: int
    total: int


@dataclass(frozen=True)
class Curve:
    """The probability `p` of exceeding each `x`, with its 95 % interval if there is one."""

    x: Sequence[float]
    p: Sequence[float]
    x_label: str
    p_label: str = "Probability of exceedance"
    lower: Sequence[float] | None = None
    upper: Sequence[float] | None = None


@dataclass(frozen=True)
class Snapshot:
    """`busy` is a share of the workers' time, and `driver_load` a share of one core."""

    study: str
    method: str
    stages: tuple[Stage, ...] = ()
    done: int = 0
    planned: int | None = None
    failed: int = 0
    rate: float | None = None
    seconds_left: float | None = None
    cores: int = 0
    jobs: Jobs | None = None
    curve: Curve | None = None
    busy: float | None = None
    driver_load: float | None = None
    seconds_since_result: float | None = None
