"""Finding the samples of a mask's fill value that lie outside any region.

A fill value is far from any other value, or far commoner than the next one. The limit of clipped
noise is common too, but its samples are no leap away from their neighbours.
"""

from typing import NamedTuple

import numpy as np

from ...._checks import Array
from .marks import as_floats, as_rows, counts

_FEW = 4  # so many equal samples, or so many times more than of the next value, may be chance
_JUMP, _LEAP = 1.5, 4  # in mean steps between neighbours; noise seldom jumps, and hardly leaps
_POLL = 256  # samples that stand for an item


class _Surroundings(NamedTuple):
    """For each item, how the samples of one value differ from their other neighbours."""

    jumps: Array  # whether most are a jump away
    leaps: Array  # whether a third are a leap away


def _surroundings(items: Array, hits: Array, values: Array) -> _Surroundings:
    rows, total = as_rows(items), counts(hits)
    found = np.flatnonzero(hits)
    polled = np.minimum(total, _POLL)
    item = np.repeat(np.arange(len(items)), polled)
    turn = np.arange(len(item)) - (polled.cumsum() - polled)[item]
    at = found[(total.cumsum() - total)[item] + turn * total[item] // polled[item]]
    strides, length = np.cumprod([1, *items.shape[:1:-1]]), rows.shape[1]
    offsets, value = np.r_[strides, -strides][:, None], values[item]
    near, far = (as_floats(rows.take(at + reach * offsets, mode="clip")) for reach in (1, 2))
    differ = (near != value) & ((at + 2 * offsets) // length == item)
    away, onwards = np.abs(near - value), np.abs(far - near) * (far != value)

    def sums(sizes: Array) -> Array:
        return np.bincount(item, np.where(differ, sizes, 0).sum(axis=0), len(items))

    pairs, step = sums(differ), (sums(onwards) / sums(onwards > 0))[item]
    return _Surroundings(
        2 * sums(away > _JUMP * step) > pairs, 3 * sums(away > _LEAP * step) > pairs
    )


def _is_fill(row: Array, value: complex, count: int, around: _Surroundings) -> bool:
    """Whether `value`, of which one item has `count` strays, is its fill value."""
    others = as_floats(row[row != value])
    distances, steps = np.abs(others - value), np.abs(np.diff(others))
    moves = steps[steps > 0]
    if moves.size < _FEW**2:
        return False
    gap, step = distances.min(), 1.2 * np.median(moves)  # the mean for noise, without edges
    if gap > _LEAP * step:
        return True
    if moves.size == steps.size > _POLL and around.leaps:  # no other value repeats
        return True
    if count <= _FEW * (np.count_nonzero(distances <= 1.01 * gap) + 1):
        return False
    if others.min() < value < others.max():
        return bool(around.jumps or gap < step / 10)
    is_tail = np.count_nonzero(distances < step) > count
    return bool(around.jumps and (around.leaps or not is_tail))


def _strays_of(items: Array, regions: Array, values: Array, fewest: int, is_rife: Array) -> Array:
    """Mark each item's entry in `values`, if it is a fill value; NaN stands for no candidate."""
    rows = as_rows(items)
    hits: Array = rows == values[:, None]
    total = counts(hits)
    hits[total < fewest] = False
    if not hits.any():
        return hits
    hits &= ~as_rows(regions)
    jumps, leaps = _surroundings(items, hits, values)
    is_fill = np.zeros(len(items), bool)
    # Few samples, unless they are a leap away, may be chance and do no harm.
    is_many = total > max(2 * _FEW, rows.shape[1] / 50)
    for i in np.flatnonzero(is_rife | (jumps & (is_many | leaps))):
        # A region vouches for a few strays, which is enough where no other value repeats.
        count = max(int(np.count_nonzero(hits[i])), min(total[i], _FEW**2))
        is_fill[i] = _is_fill(rows[i], values[i], count, _Surroundings(jumps[i], leaps[i]))
    hits[~is_fill] = False
    return hits


def _commonest(rows: Array) -> tuple[Array, Array]:
    """Each row's commonest value in a poll, or NaN, and whether it outnumbers all other repeats."""
    length = rows.shape[1]
    # Multiples of the golden ratio fall in step with no pattern of rows or columns.
    places = np.unique((np.arange(min(_POLL, length // 2)) * 0.6180339887 % 1 * length).astype(int))
    poll = np.sort(as_floats(rows[:, places]), axis=1)
    repeats, index = poll[:, 1:] == poll[:, :-1], np.arange(1, len(places))
    runs = index - np.maximum.accumulate(index * ~repeats, axis=1)
    most = runs.max(axis=1)
    values = poll[np.arange(len(rows)), runs.argmax(axis=1) + 1]
    return np.where(most >= _FEW, values, np.nan), (most >= _FEW) & (2 * most > counts(repeats))


def stray_samples(items: Array, regions: Array, low: Array, high: Array) -> Array:
    """Mark the strays. The candidates are zero, and each item's `low`, `high` and commonest."""
    rows = as_rows(items)
    strays, never = np.zeros(rows.shape, bool), np.zeros(len(rows), bool)
    if rows.shape[1] > _FEW**2:
        common, is_rife = _commonest(rows)
        strays = _strays_of(items, regions, np.zeros_like(low), 1, is_rife & (common == 0))
        extremes = (np.where(each == common, 0, each) for each in (low, high))
        for values, rife in [(common, is_rife), *((each, never) for each in extremes)]:
            if (is_new := np.abs(values) > 0).any():
                strays |= _strays_of(
                    items, regions, np.where(is_new, values, np.nan), 2, rife & is_new
                )
    return strays.reshape(items.shape)
