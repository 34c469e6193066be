"""Rows by small FFTs on overlapping blocks, each at the lowest rate that holds its band.

The signal goes down in rate by eights, and a row's *depth* is how many times it has. Long signals
go through in chunks, so that memory stays near the size of the result.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._caches import TABLE_BUDGET, cached
from .._checks import Array, Floats
from .._kernels import core
from ..transforms.blocks import block_size
from . import _ends as ends
from ._profile import Profile
from ._rates import PASSED, STEP, Precision, lowering_gains, raising_taps
from ._rows import CLEAR, Rows, taper_reach, two_sided

LONGEST_REACH = 1 << 15  # at a row's own rate
_CHUNK = 1 << 18
_ONLY_ROW = np.zeros(1, np.intp)

# Gives an array that holds the samples between two indices, and the index of its first.
Signal: TypeAlias = Callable[[int, int], tuple[Array, int]]


@cached()
def _least_scale(profile: Profile, precision: Precision) -> float:
    """In samples of a lowered rate, the scale from which a row loses nothing by it."""
    frequencies = np.linspace(0.01, PASSED, 39)
    images = precision.droop(1 - frequencies) / precision.droop(frequencies)
    levels = precision.leak / np.append(images[:-1], 10)
    return float((profile.uppers(levels) / (2 * np.pi * frequencies))[levels < 1].max())


def depths_and_reaches(rows: Rows, precision: Precision, reach: float) -> tuple[Array, Floats]:
    """For each row, its depth, and its reach at that rate if the wavelet has that `reach`."""
    ratios = np.maximum(rows.scales / _least_scale(rows.profile, precision), 1)
    depths = np.minimum(np.log2(ratios) // 3, core.MAX_DEPTH).astype(np.intp)
    reaches = reach * rows.scales / float(STEP) ** depths
    return depths, reaches + taper_reach(precision.tail) * (rows.tops(precision.tail) > CLEAR)


@cached(TABLE_BUDGET)
def _row_filters(
    rows: Rows,
    depth: int,
    size: int,
    reach: int,
    precision: Precision,
    dtype: np.dtype[Any],
    is_continued: bool,
) -> core.Bandpass:
    rate, tops = STEP**depth, rows.tops(precision.tail / 10)
    tops = np.minimum(tops, PASSED / rate) if depth else tops
    each = [rows.positive_gains(row, size, rate, top) for row, top in enumerate(tops.tolist())]
    used = np.array([gains.size for gains in each])
    table = np.zeros((len(rows), used.max()), each[0].dtype)
    for row, gains in zip(table, each, strict=True):
        row[: gains.size] = gains
    if is_continued or not rows.wavelet.analytic:
        table = rows.continued(table, size, rate) if is_continued else two_sided(table, size)
        used = np.full(len(rows), size)
    frequencies = np.minimum(np.abs(np.fft.fftfreq(size)[: used.max()]), PASSED)
    for level in range(depth):
        table /= precision.droop(frequencies / STEP**level)
    return core.Bandpass(table, used, size, reach, dtype, depth, raising_taps(precision))


@cached()
def _lowering_filter(size: int, precision: Precision, dtype: np.dtype[Any]) -> core.Bandpass:
    gains = lowering_gains(precision, size)[None]
    return core.Bandpass(gains, np.array([size]), size, precision.lowering_reach, dtype)


class _Group(NamedTuple):
    """The rows of one depth."""

    filters: core.Bandpass
    places: Array
    margin: int


class _Rate(NamedTuple):
    """The signal at one depth: the samples that matter, and what is made of them."""

    begin: int
    end: int
    group: _Group | None
    lowering: core.Bandpass | None


def _chunks(begin: int, end: int, size: int) -> Iterator[tuple[int, int]]:
    return ((start, min(start + size, end)) for start in range(begin, end, size))


class Multirate:
    """Fills the rows at `places`, for signals of one length and type.

    If the wavelet `is_continued` below zero, the signal must have nothing there.
    """

    def __init__(
        self,
        rows: Rows,
        places: Array,
        depths: Array,
        reaches: Floats,
        length: int,
        mode: str,
        precision: Precision,
        dtype: np.dtype[Any],
        is_continued: bool = False,
    ) -> None:
        self._mode, self._dtype, self._spread = mode, dtype, precision.lowering_reach
        self._rates: list[_Rate] = []
        real = np.empty(0, dtype).real.dtype
        for depth in range(depths.max(), -1, -1):
            span, group, lowering, wanted = (length - 1) // STEP**depth + 1, None, None, []
            if (chosen := depths == depth).any():
                # Rounded up, so that lengths with a few more or fewer rows can share tables.
                reach = -(-math.ceil(reaches[chosen].max()) // 8) * 8
                size = block_size(span, reach, real)
                filters = _row_filters(
                    rows[places[chosen]], depth, size, reach, precision, real, is_continued
                )
                group = _Group(filters, places[chosen], reach + core.MAX_RATE_TAPS)
                wanted += [-group.margin, span + group.margin]
            if self._rates:
                begin, end = STEP * self._rates[0].begin, STEP * self._rates[0].end
                size = block_size(end - begin, self._spread, real)
                lowering = _lowering_filter(size, precision, real)
                wanted += [begin - self._spread, end + self._spread]
            begin, end = min(wanted), max(wanted)
            if mode == "zero":  # nothing else is there
                spread = self._spread // (STEP - 1) + 2 if depth else 0
                begin, end = max(begin, -spread), min(end, span + spread)
            self._rates.insert(0, _Rate(begin, end, group, lowering))
        self.extent = self._rates[0].begin, self._rates[0].end  # of the samples that it reads
        self.nbytes = sum(rate.group.filters.nbytes for rate in self._rates if rate.group)

    def _extended(self, x: Array, means: Array, begin: int, end: int) -> tuple[Array, int]:
        samples = ends.extended(x, begin, end, self._mode, self._dtype)
        samples -= means
        return samples, begin

    def _lowered(
        self, finer: Signal, filters: core.Bandpass, items: int, workers: int, begin: int, end: int
    ) -> tuple[Array, int]:
        samples = core.empty((items, 1, end - begin), self._dtype)
        form = "complex" if self._dtype.kind == "c" else "real"
        for first, last in _chunks(begin, end, _CHUNK // STEP):
            source = finer(STEP * first - self._spread, STEP * last + self._spread)
            part = samples[..., first - begin : last - begin]
            filters.run(*source, part, first, _ONLY_ROW, form, STEP, 1, workers)
        return samples[:, 0], begin

    def run(
        self, x: Array, means: Array, out: Array, form: str, step: int, unit: float, workers: int
    ) -> None:
        """From `x` less its `means`, as [item, sample], to `out`, as [item, row, time]."""
        together = max(_CHUNK // (self._rates[0].end - self._rates[0].begin), 1)
        for first, last in _chunks(0, len(x), together):
            signal: Signal = partial(self._extended, x[first:last], means[first:last])
            for depth, rate in enumerate(self._rates):
                # What is too large to hold is worked out again for each use.
                if rate.end - rate.begin <= max(2 * _CHUNK, out[0].size // 16):
                    signal = partial(_held, signal(rate.begin, rate.end))
                if rate.group:
                    _fill(
                        rate.group, STEP**depth, signal, out[first:last], form, step, unit, workers
                    )
                if rate.lowering:
                    signal = partial(self._lowered, signal, rate.lowering, last - first, workers)


def _held(samples: tuple[Array, int], begin: int, end: int) -> tuple[Array, int]:
    return samples


def _fill(
    group: _Group,
    rate: int,
    signal: Signal,
    out: Array,
    form: str,
    step: int,
    unit: float,
    workers: int,
) -> None:
    chunk = max(max(_CHUNK, 32 * group.margin) * rate // step, 1)
    for first, last in _chunks(0, out.shape[2], chunk):
        begin, end = first * step // rate, (last - 1) * step // rate + 1
        source = signal(begin - group.margin, end + group.margin)
        group.filters.run(
            *source, out[..., first:last], first, group.places, form, step, unit, workers
        )
