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

from .._checks import Array
from .._engine import inputs
from .._kernels import core
from ._layers import Chunks, Graph, Layer

Block: TypeAlias = tuple[int, ...]
Window: TypeAlias = Sequence[range]  # runs of indices along one axis, laid end to end
Work: TypeAlias = Callable[..., Sequence[Array]]  # from windows to chunks


def spans(sizes: Sequence[int]) -> list[range]:
    """The indices of each chunk of an axis."""
    bounds = itertools.accumulate(sizes, initial=0)
    return list(itertools.starmap(range, itertools.pairwise(bounds)))


def own_windows(array: da.Array) -> tuple[Chunks, list[list[Window]]]:
    """An array's chunks, less the empty ones, and a window on each."""
    chunks = tuple(tuple(filter(None, sizes)) or (0,) for sizes in array.chunks)
    return chunks, [[[span] for span in spans(sizes)] for sizes in chunks]


def _cut(name: str, index: tuple[slice, ...], chunk: Any) -> Array:
    """A copy, so that a halo does not keep its chunk in memory."""
    return np.array(inputs.as_array(name, chunk)[index])


def _assemble(
    name: str, shape: Block, dtype: Any, places: list[tuple[slice, ...]], *parts: Any
) -> Array:
    if len(parts) == 1:
        return np.asarray(inputs.as_array(name, parts[0]), dtype)
    window = np.empty(shape, dtype)
    for place, part in zip(places, parts, strict=True):
        window[place] = inputs.as_array(name, part)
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
    """An array, with a window on each axis for each block of the tasks. Errors call it `label`."""

    def __init__(
        self, label: str, array: da.Array, windows: Sequence[Sequence[Window]], dtype: Any
    ) -> None:
        self._label, self.array, self._dtype, self._windows = label, array, dtype, windows
        self._pieces = [
            [list(_pieces(chunks, window)) for window in along]
            for chunks, along in zip(map(spans, array.chunks), windows, strict=True)
        ]

    def read(self, name: str, block: Block, graph: Graph, halos: str) -> Any:
        """The expression for a block's window. Its halos become tasks, so only they travel."""
        block = (0,) * (self.array.ndim - len(block)) + block
        shape = tuple(
            sum(map(len, along[i])) for along, i in zip(self._windows, block, strict=True)
        )
        by_axis = [along[i] for along, i in zip(self._pieces, block, strict=True)]
        keys, places = [], []
        for piece in itertools.product(*by_axis):
            numbers, index, place = zip(*piece, strict=True)
            key = (name, *numbers)
            if any(part != slice(None) for part in index):
                graph[halos, len(graph)] = (partial(_cut, self._label, index), key)
                key = (halos, len(graph) - 1)
            keys.append(key)
            places.append(place)
        return (partial(_assemble, self._label, shape, self._dtype, places), *keys)


def _run(work: Work, *windows: Array) -> Sequence[Array] | Array:
    """Every task's work is called here. A lone result needs no task to pick it out."""
    chunks = work(*windows)
    core.release_memory()  # Dask would count what is kept against the worker
    return chunks[0] if len(chunks) == 1 else chunks


def _tasks(
    work: Callable[[Block], Work],
    sources: Sequence[Source],
    grid: Block,
    name: str,
    names: Sequence[str],
) -> Graph:
    graph: Graph = {}
    halos = f"halo-{name.rpartition('-')[2]}"
    for block in np.ndindex(*grid):
        windows = [
            source.read(its, block, graph, halos)
            for source, its in zip(sources, names, strict=True)
        ]
        graph[name, *block] = (partial(_run, work(block)), *windows)
    return graph


def _picks(number: int, lead: Block, grid: Block, name: str, names: Sequence[str]) -> Graph:
    return {(name, *lead, *b): (operator.getitem, (*names, *b), number) for b in np.ndindex(*grid)}


def map_windows(
    label: str,
    token: Any,
    work: Callable[[Block], Work],
    sources: Sequence[Source],
    results: Sequence[tuple[Chunks, Any]],
) -> list[da.Array]:
    """For each block, ``work(block)`` takes the sources' windows to a chunk of each result.

    A result is its chunks and its type. An array may have more axes in front, of one chunk each.
    """
    token, ndim = tokenize(token, results), min(len(chunks) for chunks, _ in results)
    grid = tuple(map(len, results[-1][0][-ndim:]))
    tasks, arrays = partial(_tasks, work, sources, grid), [source.array for source in sources]
    if len(results) == 1:
        return [Layer(label, token, tasks, *results[0]).over(arrays)]
    # Each block of this holds the list of a task's results.
    shared = Layer(label, token, tasks, tuple((1,) * n for n in grid), object).over(arrays)
    outputs = []
    for number, (chunks, dtype) in enumerate(results):
        picks = partial(_picks, number, (0,) * (len(chunks) - ndim), grid)
        outputs.append(Layer(f"{label}{number}", token, picks, chunks, dtype).over([shared]))
    return outputs


def _converted(function: Callable[[Array], Any], dtype: Any, chunk: Array) -> list[Array]:
    return [np.asarray(function(chunk), dtype)]


def map_chunks(
    name: str, array: da.Array, function: Callable[..., Any], dtype: Any, *arguments: Any
) -> da.Array:
    """``function(*arguments, chunk)`` for each chunk, as `dtype`. Errors call the array `name`."""
    chunks, windows = own_windows(array)
    return map_windows(
        "convert",
        (name, function.__name__, arguments),
        lambda block: partial(_converted, partial(function, *arguments), dtype),
        [Source(name, array, windows, array.dtype)],
        [(chunks, dtype)],
    )[0]
