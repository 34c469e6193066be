"""The M-band transform by direct filtering."""

import numpy as np

from .fir import extend


def split(x, bank, mode):
    bands, taps = bank.filters.shape
    if mode == "periodization":
        padded = np.pad(np.pad(x, (0, -x.size % bands), "edge"), (0, taps - bands), "wrap")
    else:
        padded = extend(x, taps - 1, mode)[bands - 1 :]
    return bank.filters @ np.lib.stride_tricks.sliding_window_view(padded, taps)[::bands].T
