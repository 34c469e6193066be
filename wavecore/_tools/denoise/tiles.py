"""Denoising large items in overlapping tiles, which fade into each other."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np

from ..._checks import Array
from ..._engine.runtime import share_out
from .recipe import Recipe

# Takes the index of a tile in [group, channel, ...], and a number of threads.
Cleaner: TypeAlias = Callable[[tuple[slice, ...], int], Array]

_WHOLE = 1 << 19  # samples of an item that is its own tile
_TILES_IN_ITEM, _LEAST_TILE, _MOST_TILE = 64, 1 << 16, 1 << 18
_MOST_OVERLAP = {1: 4096, 2: 32}  # by the number of axes that are long
_SIDES_PER_OVERLAP = 5
_SMALLEST_IN_TILE = 3  # samples a side, of an approximation


def _cuts(length: int, side: int, overlap: int) -> list[slice]:
    count = math.ceil((length - overlap) / (side - overlap))
    starts = [(length - overlap) * piece // count for piece in range(count + 1)]
    return [slice(start, stop + overlap) for start, stop in pairwise(starts)]


def tiling(lengths: Sequence[int]) -> tuple[list[list[slice]], int]:
    """The spans of the tiles on each axis, and their overlap. Short axes stay whole."""
    samples, long = math.prod(lengths), sorted(lengths)
    if samples <= _WHOLE:
        return [[slice(0, n)] for n in lengths], 0
    room: float = min(max(samples // _TILES_IN_ITEM, _LEAST_TILE), _MOST_TILE)
    while long[0] <= (side := max(round(room ** (1 / len(long))), _SIDES_PER_OVERLAP)):
        room /= long.pop(0)
    overlap = min(side // _SIDES_PER_OVERLAP, _MOST_OVERLAP.get(len(long), side))
    return [_cuts(n, side, overlap) if n > side else [slice(0, n)] for n in lengths], overlap


def for_tiles(recipe: Recipe, lengths: Sequence[int]) -> Recipe:
    """With the level of the whole item, as far as its tiles allow. Their own would leave noise."""
    spans, overlap = tiling(lengths)
    if recipe.level is not None or not overlap:
        return recipe
    sides = [min(span.stop - span.start for span in each) for each in spans]
    sides, lengths = ([n for n in each if n > 1] for each in (sides, lengths))
    level = min(recipe.level_for(lengths), recipe.depth(sides, _SMALLEST_IN_TILE))
    deep = recipe._replace(level=level)
    try:
        deep.split(np.zeros((1, *sides), np.float32))
    except ValueError:  # edge filters need more room
        return recipe
    return deep


def _fade(tile: Array, box: Sequence[slice], lengths: Sequence[int], overlap: int) -> None:
    """Weigh the sides that another tile shares."""
    rising = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / overlap) ** 2
    for axis, (span, length) in enumerate(zip(box, lengths, strict=True), start=2):
        lines = np.moveaxis(tile, axis, -1)
        if span.start > 0:
            lines[..., :overlap] *= rising
        if span.stop < length:
            lines[..., -overlap:] *= 1 - rising


def clean_in_tiles(clean: Cleaner, target: Array, workers: int) -> None:
    """Fill `target`, which is as [group, channel, ...]. Threads change no bit of it."""
    lengths = target.shape[2:]
    spans, overlap = tiling(lengths)
    step = max(_LEAST_TILE // target[0].size, 1)
    batches = [slice(start, start + step) for start in range(0, len(target), step)]
    inner = workers if len(batches) == 1 and not overlap else 1

    def add(batch: slice, *box: slice) -> None:
        tile = clean((batch, slice(None), *box), inner)
        if overlap:
            _fade(tile, box, lengths, overlap)
            target[batch, :, *box] += tile
        else:
            target[batch] = tile

    if overlap:
        target[...] = 0
    # Tiles of one parity on every axis do not meet, so their order does not matter.
    for parities in product(*(range(min(len(each), 2)) for each in spans)):
        tasks = list(product(batches, *(s[p::2] for s, p in zip(spans, parities, strict=True))))
        share_out(add, tasks, min(workers, len(tasks)))
