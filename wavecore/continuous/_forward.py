"""Choosing, for each row, between blocks and one long FFT; and running both."""

import math
from types import ModuleType
from typing import Any

import numpy as np

from .._checks import Array
from .._engine import inputs
from .._lazy import load
from . import _ends as ends
from ._multirate import LONGEST_REACH, Multirate, depths_and_reaches
from ._rates import DOUBLE, SINGLE, STEP
from ._rows import Rows

_MOST_EXTENSION = 8  # lengths of the signal to each side, past which its period is cheaper
_LEAST, _LARGEST = {"f": 1e-36, "d": 1e-300}, {"f": 1e30, "d": 1e290}
_LARGE_FFT = 1 << 21


def whole() -> Any:
    """The module of long FFTs. Few transforms need it, and SciPy is slow to load."""
    module: ModuleType = load("._whole", __package__)
    return module


def _checked_peak(x: Array, dtype: np.dtype[Any]) -> float:
    """The largest part of any sample, which must leave room for the sums of an FFT."""
    parts = inputs.as_parts(x) if x.dtype.kind == "c" else x
    peak = max(float(parts.max()), -float(parts.min()))
    if not math.isfinite(peak):
        raise ValueError(
            "x must be finite, but holds NaN or infinity, which would reach every row; "
            "fill those samples first"
        )
    if peak > _LARGEST[dtype.char.lower()]:
        raise OverflowError(
            f"x reaches {peak:.3g}, which would overflow {dtype}; replace any fill values, or else "
            "scale it down"
        )
    return peak


def _offsets(x: Array) -> Array:
    """The means of [item, sample] as a column, but exact for an item that is constant."""
    means = (
        np.add.reduce(x, 1, complex if x.dtype.kind == "c" else float, keepdims=True) / x.shape[1]
    )
    return np.where(abs(means - x[:, :1]) < 1e-10 * abs(means), x[:, :1], means)


class Forward:
    """The transform of signals of one length, in one type. `outputs` is an item's numbers."""

    def __init__(
        self, rows: Rows, length: int, mode: str, dtype: np.dtype[Any], outputs: int
    ) -> None:
        self._rows, self._mode, self._dtype = rows, mode, dtype
        precision = SINGLE if dtype.char in "fF" else DOUBLE
        depths, reaches = depths_and_reaches(rows, precision, rows.profile.reach(precision.tail))
        rates, self._is_continued = float(STEP) ** depths, False
        padding = reaches * rates  # zeros must outlast a tail
        if reaches.max() > LONGEST_REACH:
            coarse = depths_and_reaches(rows, precision, rows.profile.reach(SINGLE.tail))[1]
            ample = 8 * length + np.minimum(coarse * rates, 1000 * rows.scales)
            padding = np.where(np.isinf(padding), ample, padding)
            # Rather than take many times the result's memory, give up the faintest of a long tail.
            sizes = length + padding if mode == "zero" else ends.period(length, mode)
            is_large = (reaches > LONGEST_REACH) & (sizes > max(_LARGE_FFT, outputs))
            reaches = np.where(is_large & (coarse <= LONGEST_REACH), coarse, reaches)

        # A step at zero makes an endless tail. Where the spectrum can carry on smoothly instead,
        # the step is taken once, on the signal.
        if reaches.min() > LONGEST_REACH and (smooth := rows.wavelet._smooth_reach(precision.tail)):
            reaches, self._is_continued = depths_and_reaches(rows, precision, smooth)[1], True
        in_blocks = reaches <= LONGEST_REACH
        if mode != "zero":
            in_blocks &= reaches * rates <= _MOST_EXTENSION * length
        elif self._is_continued:
            in_blocks &= reaches * rates <= max(_MOST_EXTENSION * length, _LARGE_FFT // 4)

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
        if self._others.size:
            most = max(16 * length, 4 * _LARGE_FFT)
            self._size = whole().fft_size(length, mode, int(min(padding[~in_blocks].max(), most)))

    def run(self, x: Array, out: Array, form: str, step: int, workers: int) -> None:
        """From [item, sample] to [item, row, time]."""
        peak = max(_checked_peak(x, self._dtype), _LEAST[self._dtype.char.lower()])
        unit = math.ldexp(1, math.frexp(peak)[1])
        # No row sees a constant, so taking it out first only spares its rounding errors.
        means = (_offsets(x) * (self._mode != "zero")).astype(self._dtype)
        if self._blocks and self._is_continued:
            gains = whole().step_gains(x.shape[1], self._mode, *self._blocks.extent)
            for items in whole().slices(len(x), gains.size):
                lines = whole().period_filtered(x[items] - means[items], gains, self._mode, workers)
                self._blocks.run(lines, 0 * means[items], out[items], form, step, unit, workers)
        elif self._blocks:
            self._blocks.run(x, means, out, form, step, unit, workers)
        if self._others.size:
            whole().fill_rows(
                self._rows, self._others, x, means, self._size, self._mode, out, form, step, workers
            )
