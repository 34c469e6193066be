"""Where in time and in frequency the coefficients of a band lie."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats


class Filter(NamedTuple):
    """The weights that a channel's first coefficient gives to the samples from `start` on."""

    taps: Floats
    start: int


def _dilated_product(sequence: Floats, kernel: Floats, channels: int) -> Floats:
    """Every M-th term of the convolution of two sequences that are centred on lag 0."""
    full = np.convolve(sequence, kernel)
    return np.asarray(full[full.size // 2 % channels :: channels], np.float64)


def centre(filters: Iterable[Filter], channels: int) -> float:
    """The centre of energy of some filters in a row, each M times as spread out as the last.

    Their product is too long to form, but its correlations at multiples of the spread, plain and
    weighted by position, follow from those of the level before.
    """
    plain, weighted, spread = np.ones(1), np.zeros(1), 1.0
    for taps, start in filters:
        correlation = np.correlate(taps, taps, "full")
        moment = np.correlate(taps * (start + np.arange(taps.size)), taps, "full")
        weighted = _dilated_product(weighted, correlation, channels)
        weighted += spread * _dilated_product(plain, (moment + moment[::-1]) / 2, channels)
        plain = _dilated_product(plain, correlation, channels)
        energy = plain[plain.size // 2]
        plain, weighted, spread = plain / energy, weighted / energy, spread * channels
    return float(weighted[weighted.size // 2])


def wrapped(positions: Floats, length: int, period: float) -> Floats:
    """Positions on a circle, which the signal's last sample fills from `length` to `period`."""
    before = positions < -0.5
    turned = (positions + 0.5) % np.where(before, length, period) - 0.5
    return np.asarray(np.where(turned < length - 0.5, turned, length - 1))


def edges(slots: ArrayLike, count: float) -> Floats:
    """In cycles per sample, along a new last axis: the edges of some of `count` equal bands."""
    return np.asarray(np.add.outer(slots, (0.0, 1.0)) / (2 * count))
