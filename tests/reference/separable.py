"""A multilevel N-D transform from a function that splits one line."""

import numpy as np


def split_axis(x, axis, split):
    moved = np.moveaxis(x, axis, -1)
    channels = zip(*(split(line) for line in moved.reshape(-1, moved.shape[-1])), strict=True)
    return [np.moveaxis(np.reshape(c, (*moved.shape[:-1], -1)), -1, axis) for c in channels]


def decompose(x, split, level, axes=None):
    """The flat coefficients: the approximation, then the details from coarse to fine."""
    details = []
    for _ in range(level):
        bands = [x]
        for axis in range(x.ndim) if axes is None else axes:
            bands = [part for band in bands for part in split_axis(band, axis, split)]
        x, details = bands[0], bands[1:] + details
    return np.concatenate([x, *details], axis=None)
