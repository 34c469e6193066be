"""Finding the samples that hold no noise: masks, padding, saturation and silence."""

import numpy as np

from ...._checks import Array
from .marks import as_floats, as_rows, tie_rate, ties_along
from .regions import flat_regions, is_drawing
from .strays import stray_samples

_CLEAN_TIE_RATE = 0.6  # where more neighbours than this are equal, there is no noise to speak of


def _has_repeats(rows: Array, low: Array, high: Array) -> bool:
    """A quick look for equal neighbours, zeros or repeated extremes, which most noise lacks."""
    return bool(
        ties_along(rows, 1).any()
        or (rows == 0).any()
        or any(np.count_nonzero(rows == each[:, None]) > len(rows) for each in (low, high))
    )


def flat_samples(items: Array) -> Array:
    """Mark the flat samples of finite items.

    A constant item is all flat. Any other that has no noise outside its flat samples gets no mark.
    """
    low, high = as_rows(items).min(axis=1), as_rows(items).max(axis=1)
    varies = low != high
    if not varies.all():
        flat = np.ones(items.shape, bool)
        if varies.any():
            flat[varies] = flat_samples(items[varies])
        return flat
    if not _has_repeats(as_rows(items), low, high):
        return np.zeros(items.shape, bool)
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        regions = flat_regions(items)
        flat = stray_samples(items, regions, as_floats(low), as_floats(high))
    flat |= regions
    for index in np.flatnonzero(as_rows(flat).any(axis=1)):
        one = slice(index, index + 1)
        rest = ~flat[one]
        if (
            not rest.any()
            or is_drawing(regions[one])
            or tie_rate(items[one], rest) > _CLEAN_TIE_RATE
        ):
            flat[one] = False
    return flat
