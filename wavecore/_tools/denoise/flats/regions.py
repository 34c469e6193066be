"""Finding boxes of equal samples that are too large to be chance."""

import math
from collections.abc import Sequence

import numpy as np

from ...._checks import Array
from ....transforms.strips import cut
from .marks import as_floats, as_rows, tie_rate, ties_along

_SMALLEST_REGION = 32  # samples; noise that is clipped half of the time makes none by chance
_CHANCE = 1e-3  # that an item of quantised noise is found to have a region
_OUTLINE = 3  # how far a region is followed into corners too narrow for its boxes
_THINNEST_REST = 4  # samples across; what is thinner is an edge between regions
_FAINT_TIE_RATE = 0.3  # that of rounded noise whose deviation is just under one step


def _box(lengths: Sequence[int], samples: float) -> list[int]:
    """The sides of the smallest box that holds so many samples, or else `lengths`."""
    side = int(samples ** (1 / len(lengths)))
    while math.prod(box := [min(side, n) for n in lengths]) < samples and side < max(lengths):
        side += 1
    return box


def _steps(side: int) -> list[int]:
    """Shifts that add up to any distance below `side`."""
    return [min(1 << k, side - (1 << k)) for k in range((side - 1).bit_length())]


def _corners(marks: Array, box: Sequence[int]) -> Array:
    """The first corners of the boxes that hold nothing but marks."""
    for axis, side in enumerate(box, start=1):
        for step in _steps(side):
            marks = cut(marks, axis, step, None) & cut(marks, axis, None, -step)
    return marks


def _covered(corners: Array, box: Sequence[int]) -> Array:
    """The samples in the boxes at those corners."""
    marks = np.pad(corners, [(0, 0), *((0, side - 1) for side in box)])
    for axis, side in enumerate(box, start=1):
        for step in _steps(side):
            cut(marks, axis, step, None)[...] |= cut(marks, axis, None, -step)
    return marks


def _level_boxes(items: Array, box: Sequence[int]) -> Array:
    """The samples in boxes of one value."""
    corners: Array = np.array(True)
    for axis in range(items.ndim - 1, 0, -1):
        if box[axis - 1] > 1:
            pairs = [side - (each == axis) for each, side in enumerate(box, start=1)]
            corners = corners & _corners(ties_along(items, axis), pairs)
            if not corners.any():
                break
    return _covered(corners, box) if corners.any() else np.zeros(items.shape, bool)


def _outlined(item: Array, regions: Array) -> Array:
    """`regions`, grown in place over the equal samples beside them."""
    ties = {axis: ties_along(item, axis) for axis in range(1, item.ndim)}
    for axis in [*ties] * _OUTLINE:
        before, after = cut(regions, axis, None, -1), cut(regions, axis, 1, None)
        joined = ties[axis] & (before | after)
        before |= joined
        after |= joined
    return regions


def _end_in_specks(item: Array, regions: Array) -> bool:
    """Whether the regions end, at many places and more often than not, in the least of steps."""
    steps = np.abs(np.diff(as_floats(item)))
    borders = steps[(regions[..., 1:] | regions[..., :-1]) & (steps > 0)]
    if borders.size < _SMALLEST_REGION:
        return False
    return bool(np.mean(borders < 1.5 * steps[steps > 0].min()) > 0.5)


def _confirmed(item: Array, regions: Array) -> Array:
    """Those of one item's smallest `regions` that rounding its noise cannot have made."""
    rate = tie_rate(item, ~regions)
    # Half the logarithm allows for parts of the item that are quieter than the whole.
    samples = math.log(_CHANCE / item.size) / (math.log(rate) / 2) if rate else 0
    if samples > _SMALLEST_REGION:
        regions = _level_boxes(item, _box(item.shape[1:], samples))
    regions = _outlined(item, regions)
    if rate > _FAINT_TIE_RATE and _end_in_specks(item, regions):
        regions[...] = False
    return regions


def flat_regions(items: Array) -> Array:
    """Mark the regions of each item."""
    box = _box(items.shape[1:], _SMALLEST_REGION)
    lines = items[:, *(slice(None, None, side) for side in box[:-1])]  # one runs through every box
    run = [1] * (len(box) - 1) + [box[-1] - 1]
    if box[-1] > 1 and not _corners(ties_along(lines, len(box)), run).any():
        return np.zeros(items.shape, bool)
    regions = _level_boxes(items, box)
    for index in np.flatnonzero(as_rows(regions).any(axis=1)):
        one = slice(index, index + 1)
        regions[one] = _confirmed(items[one], regions[one])
    return regions


def is_drawing(regions: Array) -> bool:
    """Whether one item is little but regions and the edges between them."""
    box, rest = [min(_THINNEST_REST, n) for n in regions.shape[1:]], ~regions
    return bool(2 * np.count_nonzero(_covered(_corners(rest, box), box)) < np.count_nonzero(rest))
