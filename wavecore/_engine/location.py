"""Where in time and in frequency the coefficients of a band lie."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats


class Filter(NamedTuple):
    """The weights that a channel's first coefficient gives to the samples from `start` on."""

    taps: Floats
    start: int


class Correlations(NamedTuple):
    """Some filters in a row, each M times as spread out as the last.

    Their product may be too long to form, but its centre needs only its correlations at multiples
    of the last filter's `spread`: the `plain` ones, and those `weighted` by position.
    """

    plain: Floats
    weighted: Floats
    spread: float

    @classmethod
    def of(cls, only: Filter) -> Self:
        """Those of one filter."""
        taps, start = only
        moment = np.correlate(taps * (start + np.arange(taps.size)), taps, "full")
        return cls(np.correlate(taps, taps, "full"), (moment + moment[::-1]) / 2, 1.0)

    def then(self, last: Self, channels: int) -> Self:
        """Those with one more filter."""
        middle, spread = self.plain.size // 2, self.spread * channels
        kept = slice(middle % channels, None, channels)
        plain, weighted = (each[kept] / self.plain[middle] for each in (self.plain, self.weighted))
        moments = np.convolve(weighted, last.plain) + spread * np.convolve(plain, last.weighted)
        return type(self)(np.convolve(plain, last.plain), moments, spread)

    @property
    def centre(self) -> float:
        """The centre of the product's energy."""
        return float(self.weighted[self.plain.size // 2] / self.plain[self.plain.size // 2])


def wrapped(positions: Floats, length: int, period: float) -> Floats:
    """Positions on a circle, which the signal's last sample fills from `length` to `period`."""
    before = positions < -0.5
    turned = (positions + 0.5) % np.where(before, length, period) - 0.5
    return np.asarray(np.where(turned < length - 0.5, turned, length - 1))


def edges(slots: ArrayLike, count: float) -> Floats:
    """In cycles per sample, along a new last axis: the edges of some of `count` equal bands."""
    return np.asarray(np.add.outer(slots, (0.0, 1.0)) / (2 * count))
