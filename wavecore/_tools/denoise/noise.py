"""Measuring the noise in the coefficients of a batch."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..._checks import Array, Floats
from ..._engine import Coefficients, inputs
from .gains import finest_noise, noise_gains

MEDIAN_MAGNITUDE = 0.6744897501960817  # of a standard normal variable
_POLL = 1 << 14  # coefficients that stand for a band
_QUICKENING = 1.1  # of the noise's growth from one level to the next; more is taken for signal
_SETTLING = 5  # the level from which only half the last growth, in decibels, is believed


def bands(c: Coefficients) -> Iterator[tuple[Array, float]]:
    """Each detail band, as a row for each item, and its gain on white noise."""
    for level, gains in noise_gains(c.plan).items():
        for band, gain in zip(c.details[level], gains, strict=True):
            if band.size:
                yield band.reshape(len(band), -1), gain


def sigma_of_sizes(sizes: Array, gain: float) -> Floats:
    """The deviation of the noise whose magnitudes lie along the last axis, which it reorders."""
    sizes.partition(middle := sizes.shape[-1] // 2)
    return sizes[..., middle].astype(np.float64) / (MEDIAN_MAGNITUDE * gain)


def robust_sigma(rows: Array, gain: float) -> Floats:
    """The deviation of the noise that each row of real numbers shows with `gain`."""
    return sigma_of_sizes(np.abs(rows), gain)


def estimated_sigma(c: Coefficients) -> Floats:
    """The deviation of each item's noise, if it is white."""
    return robust_sigma(*finest_noise(c))


def poll(count: int, most: int = _POLL) -> Array:
    """Some of `count` indices. Multiples of the golden ratio fall in step with no pattern."""
    if count <= most:
        return np.arange(count)
    return np.sort((np.arange(most) * 0.6180339887498949 % 1 * count).astype(np.intp))


def robust_size(rows: Array) -> Floats:
    """The root mean square of the noise's magnitudes in each row. Its parts may be unequal."""
    parts = inputs.as_parts(rows.take(poll(rows.shape[1]), axis=1))
    return np.asarray(np.linalg.norm(robust_sigma(parts.swapaxes(1, 2), 1), axis=1))


def measured_noise(c: Coefficients, chosen: Sequence[Array] | None = None) -> list[Floats]:
    """For each of the `bands`, the size of each item's noise, from the `chosen` coefficients.

    Coarse levels are often more signal than noise. A noise's spectrum seldom steepens towards low
    frequencies, so where the measured one does, it is held to the slope of the finer levels. The
    coarsest must level off, or a signal that repeats, such as a heartbeat, would pass for noise.
    """
    masks, sizes = iter(chosen or ()), []
    before: dict[int, tuple[Floats, Floats]] = {}  # by band: the finer level's size, and its growth
    for level, gains in noise_gains(c.plan).items():
        for index, (band, gain) in enumerate(zip(c.details[level], gains, strict=True)):
            if not band.size:
                continue
            rows = band.reshape(len(band), -1)
            size = robust_size(rows.compress(next(masks), axis=1) if chosen else rows) / gain
            finer, growth = before.get(index, (0 * size, np.inf))
            growth = growth * _QUICKENING if level < _SETTLING else np.sqrt(growth)
            with np.errstate(divide="ignore", invalid="ignore"):
                size = np.where(finer > 0, np.minimum(size, finer * growth), size)
                before[index] = size, np.fmax(size / finer, 1)
            sizes.append(size * gain)
    return sizes
