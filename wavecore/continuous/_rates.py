"""Changing the rate by a factor of eight, to within the rounding of a precision.

Going down is a windowed sinc. Going up is a few Kaiser-Bessel taps, which leave next to no images
but droop; the rows' gains make up for the droop.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .._checks import Floats
from .._kernels import core

STEP = core.RATE_STEP
PASSED = 0.39  # the frequency, at the lower rate, up to which going down changes nothing


class Precision(NamedTuple):
    """What may be neglected, relative to a peak, and the filters that achieve it."""

    tail: float  # of a wavelet in time
    leak: float  # of a spectrum, as aliases and images
    raising_taps: int
    lowering_beta: float

    @property
    def lowering_reach(self) -> int:
        """What gives the window's main lobe the width of the transition band."""
        return math.ceil(
            math.hypot(self.lowering_beta, math.pi) * STEP / (math.pi * (1 - 2 * PASSED))
        )

    @property
    def _raising_beta(self) -> float:
        return 0.7 * math.pi * self.raising_taps

    def droop(self, frequencies: Floats) -> Floats:
        """The gain of going up, at frequencies of the lower rate; or a bound, in the stop band."""
        beta = self._raising_beta
        excess = beta**2 - (np.pi * self.raising_taps * frequencies) ** 2
        root = np.maximum(np.sqrt(np.abs(excess)), 1e-9)
        gains = np.where(excess > 0, np.sinh(np.minimum(root, beta)), np.minimum(root, 1)) / root
        return np.asarray(gains * (beta / math.sinh(beta)))


SINGLE, DOUBLE = Precision(3e-8, 4e-7, 8, 16), Precision(2e-15, 3e-14, 16, 31)


@cache
def raising_taps(precision: Precision) -> Floats:
    """As [tap, phase]."""
    count, beta = precision.raising_taps, precision._raising_beta
    times = np.arange(STEP) / STEP + (count // 2 - 1 - np.arange(count))[:, None]
    window = np.i0(beta * np.sqrt(1 - (2 * times / count) ** 2))
    return np.asarray(window * (beta / (count * math.sinh(beta))))


def lowering_gains(precision: Precision, size: int) -> Floats:
    """At all of `size` bins."""
    times = np.arange(-precision.lowering_reach, precision.lowering_reach + 1)
    taps = np.zeros(size)
    taps[times] = np.sinc(times / STEP) * np.kaiser(times.size, precision.lowering_beta)
    return np.ascontiguousarray(np.fft.fft(taps / taps.sum()).real)
