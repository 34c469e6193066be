"""Comparing and counting in arrays whose first axis counts items."""

import numpy as np

from ...._checks import Array
from ....transforms.strips import cut


def as_rows(array: Array) -> Array:
    """A row for each item."""
    return array.reshape(len(array), -1)


def counts(marks: Array) -> Array:
    """How many marks each item has."""
    rows = as_rows(marks)
    if rows.shape[1] < 1024:
        return np.asarray(rows.sum(axis=1))
    return np.array([np.count_nonzero(row) for row in rows])  # far faster without an axis


def ties_along(items: Array, axis: int) -> Array:
    """Whether each sample equals the next."""
    return np.asarray(cut(items, axis, 1, None) == cut(items, axis, None, -1))


def tie_rate(item: Array, rest: Array) -> float:
    """How often neighbours among the `rest` are equal."""
    ties = pairs = 0
    for axis in range(1, item.ndim):
        both = cut(rest, axis, 1, None) & cut(rest, axis, None, -1)
        ties += int(np.count_nonzero(both & ties_along(item, axis)))
        pairs += int(np.count_nonzero(both))
    return ties / (pairs + 1)


def as_floats(samples: Array) -> Array:
    """Numbers that can be subtracted without wrapping round."""
    return samples.astype(np.float64) if samples.dtype.kind in "iu" else samples
