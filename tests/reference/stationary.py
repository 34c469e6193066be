"""The undecimated transform by rolling whole arrays."""

import numpy as np


def _filter(x, taps, spacing, axis):
    shifts = (np.arange(taps.size) - taps.size // 2) * spacing
    return sum(tap * np.roll(x, shift, axis) for tap, shift in zip(taps, shifts, strict=True))


def periodic(x, bank, level, axes):
    """The approximation, then the details from coarse to fine."""
    details = []
    for j in range(level):
        bands = [x]
        for axis in axes:
            bands = [_filter(b, f, 2**j, axis) for b in bands for f in (bank.dec_lo, bank.dec_hi)]
        x, details = bands[0], bands[1:] + details
    return [x, *details]


def symmetric(x, bank, level, axes):
    """The coefficients level with the signal, when it is followed by its mirror image."""
    doubled = x
    for axis in axes:
        doubled = np.concatenate([doubled, np.flip(doubled, axis)], axis)
    return [band[tuple(map(slice, x.shape))] for band in periodic(doubled, bank, level, axes)]
