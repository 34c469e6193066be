"""Choosing, for each row, between blocks and one long FFT; and running both."""

import math
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, Floats
from .._lazy import load
from . import _ends as ends
from ._multirate import LONGEST_REACH, Multirate, depths_and_reaches
from ._rates import DOUBLE, SINGLE, STEP
from ._rows import Rows

_CHUNK = 1 << 16
_MOST_EXTENSION = 8  # lengths of the signal to each side, past which its period is cheaper
_LARGE_FFT = 1 << 21


def whole() -> Any:
    """The module of long FFTs. Few transforms need it, and SciPy is slow to load."""
    module: ModuleType = load("._whole", __package__)
    return module


class Moments(NamedTuple):
    """Of each item: its mean, its variance, and the correlation of neighbouring samples."""

    mean: Array
    variance: Floats
    lag1: Floats


def moments_of(x: Array) -> Moments:
    """For [item, sample]. A sample that is not finite is refused."""
    wide, length = np.dtype(complex if x.dtype.kind == "c" else float), x.shape[1]
    sums, together = np.zeros((2, len(x))), max(_CHUNK // length, 1)
    with np.errstate(all="ignore"):
        mean = x.sum(axis=1, dtype=wide) / length
        for first in range(0, len(x), together):
            items = slice(first, first + together)
            for start in range(0, length, _CHUNK):
                part = x[items, start : start + _CHUNK + 1] - mean[items, None]
                own = part[:, :_CHUNK].conj() if wide.kind == "c" else part[:, :_CHUNK]
                sums[0, items] += np.einsum("it,it->i", own, part[:, :_CHUNK]).real
                sums[1, items] += np.einsum(
                    "it,it->i", own[:, : part.shape[1] - 1], part[:, 1:]
                ).real
        if not np.isfinite(mean).all():
            if np.isfinite(x).all():
                raise OverflowError("x is too large to add up; scale it down")
            raise ValueError(
                "x must be finite, but holds NaN or infinity, which would reach every row; "
                "fill those samples first"
            )
        return Moments(mean, sums[0] / length, np.nan_to_num(sums[1] / sums[0]))


def _unit(x: Array, moments: Moments) -> float:
    """A power of two near the size of the signal."""
    size = math.sqrt(moments.variance.max())
    if not 1e-100 < size < 1e100:
        size = float(np.abs(x).max())
    limit = np.finfo(x.dtype).maxexp - 2 if x.dtype.char in "fF" else 1000
    return math.ldexp(1, min(max(math.frexp(size)[1], -limit), limit))


class Forward:
    """The transform of signals of one length, in one type. `outputs` is an item's numbers."""

    def __init__(
        self, rows: Rows, length: int, mode: str, dtype: np.dtype[Any], outputs: int
    ) -> None:
        self._rows, self._mode, self._dtype = rows, mode, dtype
        precision = SINGLE if dtype.char in "fF" else DOUBLE
        depths, reaches = depths_and_reaches(rows, precision, rows.profile.reach(precision.tail))
        coarse = depths_and_reaches(rows, precision, rows.profile.reach(SINGLE.tail))[1]
        rates = float(STEP) ** depths

        # Zeros must outlast a tail; one with no end is given a fair length instead.
        ample = 8 * length + np.minimum(coarse * rates, 1000 * rows.scales)
        padding = np.where(np.isinf(reaches), ample, reaches * rates)
        sizes = length + padding if mode == "zero" else ends.period(length, mode)
        # Rather than take many times the result's memory, give up the faintest of a long tail.
        is_large = (reaches > LONGEST_REACH) & (sizes > max(_LARGE_FFT, outputs))
        reaches = np.where(is_large & (coarse <= LONGEST_REACH), coarse, reaches)
        is_long = reaches > LONGEST_REACH

        # A step at zero makes an endless tail. Where the spectrum can carry on smoothly instead,
        # the step is taken once, on the signal.
        smooth = rows.wavelet._smooth_reach(precision.tail)
        self._is_continued = smooth is not None and bool(is_long.all())
        if smooth and self._is_continued:
            reaches = depths_and_reaches(rows, precision, smooth)[1]
        in_blocks = reaches <= LONGEST_REACH
        if mode != "zero" or self._is_continued:
            in_blocks &= reaches * rates <= _MOST_EXTENSION * length

        self._blocks, self._others, self.nbytes = None, np.flatnonzero(~in_blocks), 0
        if in_blocks.any():
            chosen = np.flatnonzero(in_blocks), depths[in_blocks], reaches[in_blocks]
            if self._is_continued:
                self._blocks = Multirate(
                    rows, *chosen, length, "periodic", precision, np.dtype(dtype.char.upper()), True
                )
            else:
                self._blocks = Multirate(rows, *chosen, length, mode, precision, dtype)
            self.nbytes = self._blocks.nbytes
        if self._is_continued or self._others.size:
            most, needed = max(16 * length, 4 * _LARGE_FFT), padding[is_long | ~in_blocks].max()
            self._size = whole().fft_size(length, mode, int(min(needed, most)))

    def run(self, x: Array, out: Array, form: str, step: int, workers: int) -> Moments:
        """From [item, sample] to [item, row, time]."""
        moments = moments_of(x)
        # No row sees a constant, so taking it out first only spares its rounding errors.
        means = (moments.mean[:, None] * (self._mode != "zero")).astype(self._dtype)
        unit = _unit(x, moments) if form == "magnitude" else 1
        if self._blocks and self._is_continued:
            for items in whole().slices(len(x), self._size):
                lines = whole().without_negatives(
                    x[items], means[items], self._size, self._mode, workers
                )
                self._blocks.run(lines, 0 * means[items], out[items], form, step, unit, workers)
        elif self._blocks:
            self._blocks.run(x, means, out, form, step, unit, workers)
        if self._others.size:
            whole().fill_rows(
                self._rows, self._others, x, means, self._size, self._mode, out, form, step, workers
            )
        return moments
