"""Tasks that read a window of some arrays, whatever their chunks, and write a block of others."""

import itertools
import operator
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from .._checks import Array

Block: TypeAlias = tuple[int, ...]
Chunks: TypeAlias = tuple[tuple[int, ...], ...]
Window: TypeAlias = Sequence[range]  # runs of indices along one axis, laid end to end


def spans(sizes: Sequence[int]) -> list[range]:
    """The indices of each chunk of an axis."""
    bounds = itertools.accumulate(sizes, initial=0)
    return list(itertools.starmap(range, itertools.pairwise(bounds)))


def _cut(index: tuple[slice, ...], chunk: Any) -> Array:
    """A copy, so that a halo does not keep its chunk in memory."""
    return np.array(chunk[index])


def _assemble(shape: Block, dtype: Any, places: list[tuple[slice, ...]], *parts: Any) -> Array:
    if len(parts) == 1:
        return np.asarray(parts[0], dtype)
    window = np.empty(shape, dtype)
    for place, part in zip(places, parts, strict=True):
        window[place] = part
    return window


def _pieces(chunks: list[range], window: Window) -> Iterator[tuple[int, slice, slice]]:
    """Each chunk that a window meets, the part of it, and where that goes."""
    filled = 0
    for run in window:
        at = run.start
        while at < run.stop:
            number = bisect_right(chunks, at, key=operator.attrgetter("stop"))
            chunk = chunks[number]
            count, start = min(run.stop, chunk.stop) - at, at - chunk.start
            part = slice(None) if count == len(chunk) else slice(start, start + count)
            yield number, part, slice(filled, filled + count)
            at, filled = at + count, filled + count


class Source:
    """An array, with a window on each axis for each block of the tasks."""

    def __init__(self, array: da.Array, windows: Sequence[Sequence[Window]], dtype: Any) -> None:
        self.array, self._dtype = array, dtype
        self._pieces = [
            [list(_pieces(chunks, window)) for window in along]
            for chunks, along in zip(map(spans, array.chunks), windows, strict=True)
        ]

    def read(self, block: Block, graph: dict[Any, Any], name: str) -> Any:
        """The expression for a block's window. Its halos become tasks, so only they travel."""
        block = (0,) * (self.array.ndim - len(block)) + block
        by_axis = [along[i] for along, i in zip(self._pieces, block, strict=True)]
        keys, places = [], []
        for piece in itertools.product(*by_axis):
            numbers, index, place = zip(*piece, strict=True)
            key = (self.array.name, *numbers)
            if any(part != slice(None) for part in index):
                graph[name, len(graph)] = (partial(_cut, index), key)
                key = (name, len(graph) - 1)
            keys.append(key)
            places.append(place)
        shape = tuple(part.stop for part in places[-1])
        return (partial(_assemble, shape, self._dtype, places), *keys)


def map_windows(
    label: str,
    token: Any,
    work: Callable[[Block], Callable[..., Sequence[Array]]],
    sources: Sequence[Source],
    results: Sequence[tuple[Chunks, Any]],
) -> list[da.Array]:
    """For each block, ``work(block)`` takes the sources' windows to a chunk of each result.

    A result is its chunks and its type. An array may have more axes in front, of one chunk each.
    """
    arrays = [source.array for source in sources]
    suffix, graph = tokenize(token, results, *arrays), dict[Any, Any]()
    name, ndim = f"{label}-{suffix}", min(len(chunks) for chunks, _ in results)
    blocks = list(np.ndindex(*map(len, results[-1][0][-ndim:])))
    for block in blocks:
        windows = [source.read(block, graph, f"halo-{suffix}") for source in sources]
        graph[name, *block] = (work(block), *windows)
    shared = HighLevelGraph.from_collections(name, graph, list[Any](arrays))

    outputs = []
    for number, (chunks, dtype) in enumerate(results):
        its_name, lead = f"{label}{number}-{suffix}", (0,) * (len(chunks) - ndim)
        layer: Any = {(its_name, *lead, *b): (operator.getitem, (name, *b), number) for b in blocks}
        whole = HighLevelGraph(
            {**shared.layers, its_name: layer}, {**shared.dependencies, its_name: {name}}
        )
        outputs.append(da.Array(whole, its_name, chunks, meta=np.empty([0] * len(chunks), dtype)))
    return outputs
