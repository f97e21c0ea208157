"""The direction of waves by sectors, each with its own distribution of Hs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator
from scipy import special

from uq.metocean.heights import Tabulated
from uq.metocean.parts import Bearing, Floats, Part, Positive

_LEAST_CHANCE = 1e-12  # of a sector, so that the transform can be inverted in each
_INSIDE = 1e-9  # Keeps a direction off the edges, which belong to two sectors.


class Sector(Part):
    """Waves from the first bearing of `sector` clockwise to the second: how often, and how high."""

    sector: tuple[Bearing, Bearing]
    share: Positive
    hs: Tabulated

    @property
    def width(self) -> float:
        return (self.sector[1] - self.sector[0]) % 360 or 360.0


class Sectors(Part):
    """Given Hs, a sector is as likely as its share times its density there. Within it, all directions are."""

    sectors: Annotated[tuple[Sector, ...], Field(min_length=1, max_length=72)]

    @model_validator(mode="after")
    def _do_not_overlap(self) -> Self:
        ordered = sorted(self.sectors, key=lambda one: one.sector[0] % 360)
        for one, following in zip(ordered, ordered[1:] + ordered[:1], strict=True):
            if len(ordered) > 1 and one.width > (following.sector[0] - one.sector[0]) % 360 + 1e-6:
                raise ValueError(f"the sectors {list(one.sector)} and {list(following.sector)} overlap.")
        return self

    def chances(self, hs: Floats) -> Floats:
        """By sea state and sector."""
        logs = [np.log(one.share) + one.hs.log_density(np.maximum(hs, 1e-9)) for one in self.sectors]
        chances = special.softmax(np.maximum(np.transpose(logs), -1e300), axis=1) + _LEAST_CHANCE
        return np.asarray(chances / chances.sum(axis=1, keepdims=True))

    def given(self, x: Mapping[str, Floats]) -> "SectorAngle":
        # A Markov chain cannot cross the point where the circle is cut, so that is at the mildest sector.
        starts = np.array([one.sector[0] for one in self.sectors])
        cut = starts[np.argmin([one.hs.exceeded(1e-5) for one in self.sectors])]
        order = np.argsort((starts - cut) % 360)
        widths = np.array([one.width for one in self.sectors])
        return SectorAngle(cut, (starts - cut)[order] % 360, widths[order], self.chances(x["hs"])[:, order])


@dataclass(frozen=True, eq=False)
class SectorAngle:
    """The direction in each of many sea states. `starts` rise, in degrees clockwise from `cut`."""

    cut: float
    starts: Floats
    widths: Floats
    chances: Floats

    def from_normal(self, u: Floats) -> Floats:
        p = special.ndtr(u)
        sector = np.sum(np.cumsum(self.chances, axis=1)[:, :-1] <= p[:, None], axis=1)
        before, chance = self._of(sector)
        part = np.clip((p - before) / chance, _INSIDE, 1 - _INSIDE)
        return np.asarray((self.cut + self.starts[sector] + part * self.widths[sector]) % 360)

    def to_normal(self, angle: Floats) -> Floats:
        sector, part = self._place(angle)
        before, chance = self._of(sector)
        return np.asarray(special.ndtri(np.clip(before + np.minimum(part, 1) * chance, 1e-16, 1 - 1e-16)))

    def log_density(self, angle: Floats) -> Floats:
        """Per degree."""
        sector, part = self._place(angle)
        return np.where(part > 1, -np.inf, np.log(self._of(sector)[1] / self.widths[sector]))

    def _place(self, angle: Floats) -> tuple[NDArray[np.intp], Floats]:
        turned = (angle - self.cut) % 360
        sector = np.searchsorted(self.starts, turned, side="right") - 1
        return sector, (turned - self.starts[sector]) / self.widths[sector]

    def _of(self, sector: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """The chance of the sectors before this one, and its own."""
        rows = np.arange(len(sector))
        chance = self.chances[rows, sector]
        return np.cumsum(self.chances, axis=1)[rows, sector] - chance, chance
