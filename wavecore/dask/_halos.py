"""A separable transform, level by level, on chunks that borrow a halo from their neighbours.

Each task transforms its window as if that were a whole signal, and keeps what the window's own
ends did not reach. Where the window ends with the axis, its boundary is the true one.
"""

import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import dask.array as da
import numpy as np

from .._checks import Array
from .._engine import Plan, inputs, runtime, transform_of
from .._engine.contract import UNBOUNDED, Direction
from .._engine.rule import Rule
from .._kernels import core
from ._graph import Block, Source, Window, map_windows, spans


class _Level(NamedTuple):
    """What a task needs to know. `finer` has each axis's lengths at the levels before."""

    rule: Rule
    axes: Block
    finer: tuple[Block, ...]
    direction: Direction
    dtype: np.dtype[Any]

    def stage(self, finer: Block, length: int) -> core.Stage:
        return self.rule.stage(length, self.direction, inputs.sample_type_of(self.dtype), finer)

    def multilevel(self, shape: Block) -> core.Multilevel:
        return core.Multilevel(shape, self.axes, (self.rule,), self.dtype, 1, False, self.finer)


class _Axis:
    """One transformed axis at one level."""

    def __init__(self, level: _Level, finer: Block, length: int) -> None:
        self.length, self.counts = length, level.rule.band_lengths(length)
        self.step, self._rule = len(self.counts), level.rule
        margin = max(level.stage(finer, UNBOUNDED * self.step + length).margin, level.rule.shortest)
        self._margin = margin + -margin % self.step
        mode = level.rule.mode
        self._wraps = mode == "periodization" or (mode == "periodic" and not level.direction.merges)

    def window(self, samples: range) -> range:
        """Those, with a margin. It starts on a step, and passes the ends only if the mode wraps."""
        if samples.start == 0 and samples.stop >= self.length:
            return range(self.length)
        start = min(samples.start, self.length) // self.step * self.step - self._margin
        stop = samples.stop + -samples.stop % self.step + self._margin
        return range(start, stop) if self._wraps else range(max(start, 0), min(stop, self.length))

    def samples(self, window: range) -> Window:
        """Where a window's samples lie."""
        padding = -self.length % self.step * (self._rule.mode == "periodization")
        return _wrapped(window, self.length, padding)

    def coefficients(self, window: range, channel: int) -> Window:
        """Where a window's coefficients lie."""
        first, count = window.start // self.step, self._rule.band_lengths(len(window))[channel]
        return _wrapped(range(first, first + count), self.counts[channel], 0)

    def band_chunks(self, chunks: Sequence[int]) -> list[range]:
        """The coefficients of each block. Equal chunks give equal ones, as Zarr wants them."""
        end = max(min(self.counts), 1)
        starts = sorted({min(-(-span.start // self.step), end) for span in spans(chunks)} - {end})
        if len(starts) > 1 and len(set(np.diff(starts))) == 1:
            starts = list(range(0, min(end, starts[-1] + 2 * starts[1]), starts[1]))
        return list(itertools.starmap(range, itertools.pairwise([*starts, self.counts[0]])))


def _wrapped(window: range, length: int, padding: int) -> list[range]:
    """The runs of a periodic axis whose last index is repeated `padding` times."""
    runs, at = [], window.start
    while at < window.stop:
        start = min(at % (length + padding), length - 1)
        runs.append(range(start, min(start + window.stop - at, length)))
        at += len(runs[-1])
    return runs


def _within(span: range, origin: int) -> slice:
    return slice(span.start - origin, span.stop - origin)


def _split_block(level: _Level, kept: tuple[slice, ...], window: Array) -> list[Array]:
    bands = level.multilevel(window.shape).split(
        window, inputs.as_native, runtime.default_workers()
    )
    return [band[kept].copy() for band in bands]


def _merge_block(
    level: _Level, shape: Block, kept: tuple[slice, ...], *bands: Array
) -> list[Array]:
    signal = level.multilevel(shape).merge(list(bands), inputs.as_native, runtime.default_workers())
    assert signal is not None
    return [signal[kept].copy()]


def _prepared(
    plan: Plan, number: int, direction: Direction, dtype: Any
) -> tuple[_Level, dict[int, _Axis]]:
    transform = transform_of(plan).separable
    lengths = [transform.lengths[axis][:number] for axis in plan.axes]
    finer = tuple(tuple(each[:-1]) for each in lengths)
    level = _Level(transform.rule, plan.axes, finer, direction, dtype)
    axes = (_Axis(level, tuple(each[:-1]), each[-1]) for each in lengths)
    return level, dict(zip(plan.axes, axes, strict=True))


def _channels(axes: dict[int, _Axis]) -> list[dict[int, int]]:
    """For each band, its channel on each axis."""
    combinations = itertools.product(*(range(axis.step) for axis in axes.values()))
    return [dict(zip(axes, channels, strict=True)) for channels in combinations]


def _pick(table: Sequence[Sequence[Any]], block: Block) -> tuple[Any, ...]:
    return tuple(along[i] for along, i in zip(table, block, strict=True))


def _split_level(plan: Plan, number: int, x: da.Array, dtype: np.dtype[Any]) -> list[da.Array]:
    level, axes = _prepared(plan, number, Direction.FORWARD, dtype)
    outputs = [list(filter(None, spans(sizes))) for sizes in x.chunks]
    reads: list[list[Window]] = [[[span] for span in along] for along in outputs]
    kept = [[slice(None)] * len(along) for along in outputs]
    for a, axis in axes.items():
        outputs[a] = axis.band_chunks(x.chunks[a])
        windows = [axis.window(range(s.start * axis.step, s.stop * axis.step)) for s in outputs[a]]
        reads[a] = list(map(axis.samples, windows))
        kept[a] = [
            _within(s, w.start // axis.step) for s, w in zip(outputs[a], windows, strict=True)
        ]

    results = []
    for channels in _channels(axes):
        ends = [axes[a].counts[channels[a]] if a in axes else n for a, n in enumerate(x.shape)]
        starts = ([span.start for span in along] for along in outputs)
        chunks = (np.diff([*along, end]).tolist() for along, end in zip(starts, ends, strict=True))
        results.append((tuple(map(tuple, chunks)), dtype))
    return map_windows(
        "decompose",
        (plan, number),
        lambda block: partial(_split_block, level, _pick(kept, block)),
        [Source("x", x, reads, dtype)],
        results,
    )


def _merge_level(
    plan: Plan, number: int, bands: Sequence[da.Array], dtype: np.dtype[Any]
) -> da.Array:
    level, axes = _prepared(plan, number, Direction.INVERSE, dtype)
    outputs = [list(filter(None, spans(sizes))) or [range(0)] for sizes in bands[-1].chunks]
    windows = outputs.copy()
    for a, axis in axes.items():
        starts = [s.start * axis.step for s in outputs[a] if s.start * axis.step < axis.length]
        outputs[a] = list(itertools.starmap(range, itertools.pairwise([*starts, axis.length])))
        windows[a] = list(map(axis.window, outputs[a]))

    def work(block: Block) -> Any:
        read = _pick(windows, block)
        kept = (_within(s, w.start) for s, w in zip(_pick(outputs, block), read, strict=True))
        return partial(_merge_block, level, tuple(map(len, read)), tuple(kept))

    sources = []
    for band, channels in zip(bands, _channels(axes), strict=True):
        reads = [
            [
                axes[a].coefficients(window, channels[a]) if a in axes else [window]
                for window in along
            ]
            for a, along in enumerate(windows)
        ]
        sources.append(Source("band", band, reads, dtype))
    chunks = tuple(tuple(map(len, along)) for along in outputs)
    return map_windows("reconstruct", (plan, number), work, sources, [(chunks, dtype)])[0]


def is_local(plan: Plan) -> bool:
    """Whether each coefficient depends on a few neighbouring samples alone."""
    transform = transform_of(plan).separable
    return bool(transform and transform.rule.is_local)


def split(plan: Plan, x: da.Array, dtype: np.dtype[Any]) -> list[da.Array]:
    """The bands."""
    bands = [x]
    for number in range(1, plan.level + 1):
        bands[:1] = _split_level(plan, number, bands[0], dtype)
    return bands


def merge(plan: Plan, bands: Sequence[da.Array], dtype: np.dtype[Any]) -> da.Array:
    """The signal, chunked like the finest details."""
    rest, count = list(bands), plan.wavelet._channels ** len(plan.axes)
    for number in range(plan.level, 0, -1):
        rest[:count] = [_merge_level(plan, number, rest[:count], dtype)]
    return rest[0]
