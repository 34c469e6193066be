"""The quincunx transform by full two-dimensional convolution, then a mask."""

import numpy as np
from scipy import ndimage


def turned(taps):
    """The filter on the lattice of an even level, with zeros between its taps."""
    centre = len(taps) - 1
    result = np.zeros((2 * centre + 1,) * 2)
    for (a, b), tap in np.ndenumerate(taps):
        result[a + b, centre + b - a] = tap
    return result


def convolve(x, taps, mode):
    width = len(taps) // 2
    padded = np.pad(x, width, "wrap" if mode == "periodization" else "reflect")
    return ndimage.convolve(padded, taps)[width:, width:][: x.shape[0], : x.shape[1]]


def decompose(x, bank, level, mode, integer=False):
    """The flat coefficients of one image."""
    details = []
    for j in range(level):
        if j % 2 == 0 and mode == "periodization":
            x = np.pad(x, [(0, n % 2) for n in x.shape], "edge")
        i, k = np.indices(x.shape)
        place = turned if j % 2 else np.asarray
        sites = [(i % 2 == c) & (k % 2 == c) if j % 2 else (i + k) % 2 == c for c in (0, 1)]
        if integer:
            for step in bank.steps:
                change = np.floor(convolve(x, place(step.taps), mode) + 0.5)
                x = x + change * sites[step.kind == "predict"]
            low = high = x
        else:
            low, high = (convolve(x, place(taps), mode) for taps in (bank.dec_lo, bank.dec_hi))
        details.insert(0, high[sites[1]])
        approx, x = low[sites[0]], low[::2, ::2] if j % 2 else low
    return np.concatenate([approx, *details])
