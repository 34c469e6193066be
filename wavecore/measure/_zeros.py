"""Splitting a low-pass response into ``H(0) * box(omega)**p * l(omega)``.

The box is the mean of M samples, so p counts the zeros at the aliasing frequencies 2 pi k / M.
"""

import numpy as np

from .._algebra.moments import vanishing_moments
from .._checks import Floats
from ._planar import on_torus
from ._side import Side

OFFSETS: Floats = np.geomspace(2**-2, 2**-18, 17)
_SETTLED = 0.1
_ROUNDING = 1e-13  # the dual of a high-order spline peaks at 1e11 times its gain at 0


def order_of_zero(gains: Floats) -> tuple[float, float]:
    """A zero's order from the gains at `OFFSETS` from it, and the least offset to be trusted."""
    gains = gains[np.logical_and.accumulate(gains > np.finfo(float).tiny)]
    slopes = -np.diff(np.log2(gains))
    if slopes.size < 2:
        return np.inf, 0.0
    # The slope on logarithmic axes settles towards the order, until rounding error takes over.
    changes = np.abs(np.diff(slopes))
    best = changes.argmin()
    if changes[best] > _SETTLED and slopes[-1] > slopes[0]:
        return np.inf, 0.0
    return max(0, round(slopes[best + 1])), OFFSETS[best + 2]


def has_scaling_function(side: Side) -> bool:
    """Whether the low-pass filter passes a constant."""
    planar = side.bank._planar
    gain = np.abs((on_torus(planar, side.dual) if planar else side.spectra(side.period))[0])
    return bool(gain.flat[0] > _ROUNDING * gain.max())


def _divided(taps: Floats, channels: int, times: int, sign: int = -1) -> Floats:
    """Long division by the box, from the first tap. With ``sign=1``, a bound on its terms."""
    for _ in range(times):
        size = taps.size - channels + 1
        # 1 / box = M (1 - z) / (1 - z^M)
        series = np.zeros(size)
        series[::channels], series[1::channels] = channels, sign * channels
        taps = np.convolve(taps, series)[:size]
    return taps


def finite_quotient(low: Floats, channels: int, most: float) -> tuple[int, Floats]:
    """The number p, held to `most`, and the taps of l."""
    low = np.trim_zeros(low) / low.sum()
    turns = np.outer(np.arange(1, channels // 2 + 1), np.arange(low.size)) % channels / channels
    zeros = vanishing_moments(low * np.exp(2j * np.pi * turns))
    zeros = int(min(zeros, most, (low.size - 1) // (channels - 1)))
    # Errors grow along a long division, so each tap comes from the end that suits it better.
    head, tail = (_divided(low[::step], channels, zeros)[::step] for step in (1, -1))
    head_error, tail_error = (
        _divided(np.abs(low[::step]), channels, zeros, 1)[::step] for step in (1, -1)
    )
    return zeros, np.where(head_error <= tail_error, head, tail)


def _rational_quotient(
    side: Side, numerators: Floats, denominator: Floats, count: int, most: float
) -> tuple[float, Floats]:
    """The response loses its digits near the zero, and the long division far from it."""
    zeros, quotient = finite_quotient(numerators[0], 2, most)
    omega = np.linspace(0, np.pi, count)
    above, below = (np.abs(np.fft.rfft(taps, 2 * count - 2)) for taps in (quotient, denominator))
    values = above / below * below[0]
    gain = np.abs(side.responses(omega)[0])
    box = np.cos(omega / 2) ** zeros
    sound = box * np.abs(quotient).sum() > 1
    values[sound] = gain[sound] / gain[0] / box[sound]
    return zeros, np.log(np.maximum(values, np.finfo(float).tiny))


def sampled_quotient(side: Side, count: int, most: float) -> tuple[float, Floats]:
    """The number p, held to `most`, and ``log(abs(l))`` at `count` frequencies from 0 to pi."""
    channels = side.channels
    if fraction := side.bank._fraction:
        return _rational_quotient(side, *fraction, count, most)
    aliases = 2 * np.pi * np.arange(1, channels // 2 + 1) / channels

    def gain(omega: Floats) -> Floats:
        return np.asarray(np.abs(side.responses(omega)[0]))

    order, nearest = min(order_of_zero(gain(alias - OFFSETS)) for alias in aliases)
    zeros = min(order, most)
    omega = np.linspace(0, np.pi, count)
    if zeros == np.inf:
        return zeros, np.zeros(count)
    # At a zero the quotient is 0 / 0, so it takes its value from close by.
    margin = max(nearest, OFFSETS[-1])
    for alias in aliases:
        omega[np.abs(omega - alias) < margin] = alias - margin
    box = np.abs(np.sinc(channels * omega / (2 * np.pi)) / np.sinc(omega / (2 * np.pi)))
    logs = np.log(np.maximum(gain(omega), np.finfo(float).tiny)) - zeros * np.log(box)
    return zeros, logs - logs[0]
