"""How a transform in place is cut into sweeps, each of which holds only a few tiles of rows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ..._kernels import core
from ..strips import cut

_TILE_BYTES = 1 << 18  # or a small share of a larger array
_TILES_IN_ARRAY = 64
_LINE_LEVELS, _IMAGE_LEVELS = 6, 2  # in one sweep; more would save less than their overlaps cost
_SHORT_LINE_BYTES, _LINES_ABREAST = 256, 128


class Sweep(NamedTuple):
    """Some levels on some axes of a view, in one call of C."""

    view: Array
    axes: tuple[int, ...]
    depth: int


def _in_strips(x: Array, axis: int, width: int) -> Iterator[tuple[Array, int]]:
    """Views that cover `x`, with at most `width` samples after `axis`; and where that has gone."""
    while math.prod(x.shape[axis + 2 :]) > width:
        x, axis = x.swapaxes(axis, axis + 1), axis + 1
    length = x.shape[axis + 1]
    each = min(width // math.prod(x.shape[axis + 2 :]), length)
    whole = length // each * each
    stacked = cut(x, axis + 1, whole).reshape(*x.shape[: axis + 1], -1, each, *x.shape[axis + 2 :])
    yield stacked.swapaxes(axis, axis + 1), axis + 1
    if whole < length:
        yield cut(x, axis + 1, whole, None), axis


def _depth(x: Array, axes: list[int], levels: int, reach: int, budget: int) -> int:
    """The most levels whose tiles fit, which may be none."""
    outer = axes[0]
    rows = budget // (math.prod(x.shape[outer + 1 :]) * x.itemsize)
    if rows >= x.shape[outer]:
        return levels
    fitting = (rows // (core.IN_PLACE_HALOS * max(reach, 1)) + 1).bit_length() - 1
    return min(fitting, levels, _LINE_LEVELS if len(axes) == 1 else _IMAGE_LEVELS)


def _sweeps(x: Array, axes: list[int], levels: int, reach: int, budget: int) -> Iterator[Sweep]:
    while levels and (axes := [axis for axis in axes if x.shape[axis] > 1]):
        outer, length = axes[0], x.shape[axes[0]]
        is_short = length * x.itemsize <= _SHORT_LINE_BYTES and x.size >= length * _LINES_ABREAST
        if outer == x.ndim - 1 and is_short:
            depth = levels
            for strip, axis in _in_strips(np.moveaxis(x, outer, 0), 0, _LINES_ABREAST):
                yield Sweep(strip, (axis,), depth)
        elif depth := _depth(x, axes, levels, reach, budget):
            yield Sweep(x, tuple(axes), depth)
        else:  # the rows are too large, so the outer axis goes alone
            depth, rows = 1, min(core.IN_PLACE_HALOS * max(reach, 1), length)
            for strip, axis in _in_strips(
                x, outer, max(_TILE_BYTES // 2 // (rows * x.itemsize), 1)
            ):
                yield Sweep(strip, (axis,), depth)
            yield from _sweeps(x, axes[1:], depth, reach, budget)
        x = x[tuple(slice(None, None, 2**depth if a in axes else 1) for a in range(x.ndim))]
        levels -= depth


def sweeps(x: Array, axes: tuple[int, ...], levels: int, reach: int) -> Iterator[Sweep]:
    """Those of the forward transform, in order, for steps that read so many samples away."""
    kept = [axis for axis in range(x.ndim) if x.shape[axis] > 1]
    budget = max(_TILE_BYTES, x.nbytes // _TILES_IN_ARRAY)
    return _sweeps(x.squeeze(), [kept.index(a) for a in kept if a in axes], levels, reach, budget)
