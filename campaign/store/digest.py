"""A digest of each sample's inputs, to detect a resumed method that asks for different samples.

The digest is a weighted sum rather than a hash. That is many times cheaper, and a campaign can resume on a
processor that rounds the last bit differently. For a point of a keyed stream it is taken of the point's
description, so that the driver never draws the normals.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from campaign.models.contract import Rows, Status
from uq.reading import InputError
from uq.sampling.points import Points, Stream

TOLERANCE = 1e-7
_MARK_DRAWS = 2000  # Enough to meet every branch of NumPy's method for normals.


def input_digests(u: NDArray[np.float64] | Points) -> NDArray[np.float64]:
    """One number for each row, which does not depend on the other rows."""
    if isinstance(u, Points):
        chosen = sum(
            weight * column for weight, column in zip(_weights(u.leading.shape[1]), u.leading.T, strict=True)
        )
        return u.follow(_scattered)[:, 0] + chosen + stream_mark(u.stream)
    weights = _weights(u.shape[1])
    return np.fromiter(((row * weights).sum() for row in u), np.float64, len(u))


@lru_cache(maxsize=4)
def stream_mark(stream: Stream) -> float:
    """A number that changes with the seed, with the dimension, and with the way that NumPy draws normals."""
    return float(input_digests(Stream(stream.seed, stream.dim + _MARK_DRAWS).normals(np.zeros(1, int)))[0])


def first_differing(stored: Rows, digests: NDArray[np.float64]) -> int | None:
    """The first stored row that was simulated for other inputs, if any was."""
    differs = (stored["status"] != Status.PENDING) & ~(np.abs(stored["input_digest"] - digests) <= TOLERANCE)
    return int(differs.argmax()) if differs.any() else None


def other_inputs(store: Path, sample: int) -> InputError:
    return replay_mismatch(store, f"sample {sample} was simulated for other inputs than it now asks for")


def replay_mismatch(store: Path, how: str) -> InputError:
    return InputError(
        f"The method does not retrace the campaign in {store.parent}: {how}. Either a setting has "
        "changed, or another version of moorcast or NumPy draws other random numbers. The results are "
        "untouched, and `moorcast status --json` lists the versions that made them. Go back to those "
        "settings and versions, or choose another --out."
    )


def _scattered(keys: NDArray[np.int64]) -> NDArray[np.float64]:
    """A column of numbers below 1,024, far apart for any two keys. Every step is exact."""
    return (keys * 2_654_435_761 % 2**32 / 2**22)[:, None]


@lru_cache(maxsize=4)
def _weights(dim: int) -> NDArray[np.float64]:
    # The weights have no pattern, so that no two rows of a regular design have the same sum.
    return 1.5 + 0.5 * np.sin(np.arange(1.0, dim + 1) ** 2)
