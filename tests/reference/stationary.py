"""The undecimated transform by rolling whole arrays."""

import numpy as np


def _filter(x, taps, spacing, axis):
    shifts = (np.arange(taps.size) - taps.size // 2) * spacing
    return sum(tap * np.roll(x, shift, axis) for tap, shift in zip(taps, shifts, strict=True))


def _bands(x, bank, level, axes, filtered):
    """The approximation, then the details from coarse to fine."""
    details = []
    for j in range(level):
        bands = [x]
        for axis in axes:
            bands = [filtered(b, f, 2**j, axis) for b in bands for f in (bank.dec_lo, bank.dec_hi)]
        x, details = bands[0], bands[1:] + details
    return [x, *details]


def periodic(x, bank, level, axes):
    return _bands(x, bank, level, axes, _filter)


def symmetric(x, bank, level, axes):
    """The coefficients level with the signal, when it is followed by its mirror image."""
    doubled = x
    for axis in axes:
        doubled = np.concatenate([doubled, np.flip(doubled, axis)], axis)
    return [band[tuple(map(slice, x.shape))] for band in periodic(doubled, bank, level, axes)]


def causal(x, bank, level, axes):
    """Plain convolutions, with the first sample standing for all the past."""

    def filtered(x, taps, spacing, axis):
        past = (np.arange(x.shape[axis]) - spacing * k for k in range(taps.size))
        return sum(tap * x.take(at, axis, mode="clip") for tap, at in zip(taps, past, strict=True))

    return _bands(x, bank, level, axes, filtered)


def starlet(x, level, axes, mode):
    """Each smoothing pads the signal as far as it reaches."""
    details, padding = [], {"periodic": "wrap"}.get(mode, mode)
    for j in range(level):
        smooth = x
        for axis in axes:
            at = np.pad(np.arange(n := x.shape[axis]), 2 << j, padding)
            shifted = (smooth.take(at[k << j :][:n], axis) for k in range(5))
            smooth = sum(w / 16 * s for w, s in zip([1, 4, 6, 4, 1], shifted, strict=True))
        x, details = smooth, [x - smooth, *details]
    return [x, *details]
