"""The second moments of two series by level, from the coefficients that no end has touched."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from ..._checks import Array, Floats, integer_in_range, warn
from ..._engine import inputs
from ..._engine.runtime import fft_on_threads
from ..._kernels import core
from ...banks import FilterBank
from ...transforms.stationary.rules import StationaryRule

_MOST_CHANNELS, _LONGER = 128, 32  # an axis so short, beside one so many times longer, is in doubt
_FEW_CYCLES = 16  # coefficients of a decimated level; fewer seem less correlated than they are


def _time_last(name: str, array: Array, axis: int) -> Array:
    axis = integer_in_range(
        f"axis, for {name} of shape {array.shape},", axis, -array.ndim, array.ndim - 1
    )
    length, longest = array.shape[axis], int(np.argmax(array.shape))
    if axis == -1 and length <= _MOST_CHANNELS and array.shape[longest] >= _LONGER * length:
        warn(
            f"the short last axis of {name}, whose shape is {array.shape}, is taken for time; pass "
            f"axis={longest} if it counts channels, or else axis={array.ndim - 1}"
        )
    return np.moveaxis(array, axis, -1)


class Series(NamedTuple):
    """Lines along the last axis, less their first sample and over their `unit`, a power of two."""

    lines: Floats
    unit: Floats

    @classmethod
    def of(cls, name: str, x: ArrayLike, axis: int) -> "Series":
        """From a user's arguments."""
        array = inputs.as_array(name, x)
        if inputs.working_dtype(name, array.dtype).kind == "c":
            raise TypeError(f"{name} must be real, got {array.dtype}; pass its parts as a batch")
        inputs.checked_shape(f"the shape of {name}", array.shape)
        lines = _time_last(name, array, axis).astype(np.float64, order="C")
        peaks = np.maximum(lines.max(-1, keepdims=True), -lines.min(-1, keepdims=True))
        if not np.isfinite(peaks).all():
            raise ValueError(f"{name} must be finite, but holds NaN or infinity; fill those first")
        unit = np.ldexp(1.0, np.frexp(peaks)[1] - 1)
        lines /= unit
        lines -= lines[..., :1].copy()  # an offset would cost digits in every filter
        return cls(lines, unit)


class Moments(NamedTuple):
    """Means of products of coefficients, and the equivalent degrees of freedom."""

    xx: Floats
    yy: Floats
    xy: Floats
    dof: Floats


def checked_level(level: int | None, length: int, bank: FilterBank) -> int:
    """A level that leaves at least one coefficient; by default, the deepest."""
    taps = bank.dec_lo.size
    deepest = ((length - 1) // (taps - 1) + 1).bit_length() - 1
    chosen = max(deepest, 1) if level is None else integer_in_range("level", level, 1, 64)
    if chosen > deepest:
        fix = f"use level={deepest} or less" if deepest else "check axis="
        raise ValueError(
            f"level {chosen} of this wavelet needs {(taps - 1) * (2**chosen - 1) + 1} samples, but "
            f"the axis has {length}; {fix}{', or a shorter wavelet' * (taps > 2)}"
        )
    return chosen


def _clear_details(lines: Array, bank: FilterBank, level: int, workers: int) -> Iterator[Array]:
    """One level at a time, since all of them would take as many times the memory."""
    for depth in range(level):
        rule = StationaryRule.of(bank, True, depth)
        one = core.Multilevel(lines.shape, (lines.ndim - 1,), (rule,), lines.dtype, 1)
        first, count = -rule.start << depth, lines.shape[-1] - (rule.span(1) << depth)
        bands = one.split(lines, inputs.as_native, workers)
        lines, details = (band[..., first : first + count] for band in bands)
        yield details


def _dot(a: Array, b: Array) -> Floats:
    return np.asarray((a[..., None, :] @ b[..., None])[..., 0, 0])


def _moments(x: Array, y: Array, level: int, workers: int) -> Moments:
    """The degrees of freedom are Bartlett's, from the sum over lags of both autocorrelations.

    Sample autocorrelations make that sum too large by one plus the squared correlation. For a
    series with itself, this is Percival and Walden's first estimate; the cap is their third.
    """
    count = x.shape[-1]
    size = 2 * scipy.fft.next_fast_len(count, real=True)
    powers = [
        np.abs(fft_on_threads(scipy.fft.rfft, each, size, workers=workers)) ** 2
        for each in [x, y][: 2 - (y is x)]
    ]
    ends = _dot(powers[0][..., :: size // 2], powers[-1][..., :: size // 2])
    lagged = (2 * _dot(powers[0], powers[-1]) - ends) / size
    xx, yy, xy = _dot(x, x), _dot(y, y), _dot(x, y)
    cycles = max(count / 2**level, 1)
    with np.errstate(invalid="ignore", divide="ignore"):
        dof = np.where(lagged > 0, count * (xx * yy + xy**2) / lagged, cycles)
    dof = dof.clip(1, cycles if cycles < _FEW_CYCLES else count)
    return Moments(*np.broadcast_arrays(xx / count, yy / count, xy / count, dof))


def moments_by_level(x: Series, y: Series, bank: FilterBank, level: int, workers: int) -> Moments:
    """With the levels along the last axis, in the units of the two series."""
    ours = _clear_details(x.lines, bank, level, workers)
    theirs = _clear_details(y.lines, bank, level, workers)
    levels = [
        _moments(details, details if y is x else next(theirs), j, workers)
        for j, details in enumerate(ours, start=1)
    ]
    return Moments(*np.stack(levels, axis=-1))
