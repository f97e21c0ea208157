"""A digest of each sample's inputs, to detect a resumed method that asks for different samples.

The digest is a weighted sum rather than a hash. That is many times cheaper, and a campaign can resume on a
processor that rounds the last bit differently.
"""

from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from campaign.models.contract import Rows, Status
from uq.reading import InputError

_TOLERANCE = 1e-7


def input_digests(u: NDArray[np.float64]) -> NDArray[np.float64]:
    """One number for each row, which does not depend on the other rows."""
    weights = _weights(u.shape[1])
    return np.fromiter(((row * weights).sum() for row in u), np.float64, len(u))


def require_same_inputs(store: Path, stored: Rows, digests: NDArray[np.float64]) -> None:
    same = np.abs(stored["input_digest"] - digests) <= _TOLERANCE
    differing = stored["sample"][(stored["status"] != Status.PENDING) & ~same]
    if differing.size:
        raise replay_mismatch(
            store, f"sample {differing[0]} was simulated for other inputs than it now asks for"
        )


def replay_mismatch(store: Path, how: str) -> InputError:
    return InputError(
        f"The method does not retrace the campaign in {store.parent}: {how}. Either a setting has "
        "changed, or another version of moorcast or NumPy draws other random numbers. The results are "
        "untouched, and `moorcast status --json` lists the versions that made them. Go back to those "
        "settings and versions, or choose another --out."
    )


@lru_cache(maxsize=4)
def _weights(dim: int) -> NDArray[np.float64]:
    # The weights have no pattern, so that no two rows of a regular design have the same sum.
    return 1.5 + 0.5 * np.sin(np.arange(1.0, dim + 1) ** 2)
