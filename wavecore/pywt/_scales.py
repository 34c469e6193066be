"""PyWavelets' continuous transform, which is one finite filter for each scale."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._caches import TABLE_BUDGET, cached
from .._checks import Array, one_of
from .._engine import inputs
from .._engine.runtime import default_workers
from .._kernels import core
from ..transforms.blocks import block_size
from ._continuous import ContinuousWavelet, as_either
from ._engine import working_dtype
from ._filters import central_frequency, integrate_wavelet


class _Sampled:
    """A wavelet's running integral on its grid."""

    def __init__(self, wavelet: Any, precision: int) -> None:
        integral, self.grid = integrate_wavelet(wavelet, precision)
        self.integral = integral.conj() if wavelet.complex_cwt else integral
        self.frequency, self.is_complex = central_frequency(wavelet, precision), wavelet.complex_cwt
        self.nbytes = self.integral.nbytes + self.grid.nbytes


@dataclass(frozen=True)
class _Keyed:
    """Stands for a wavelet in a cache, by what it is now."""

    key: tuple[Any, ...]
    wavelet: ContinuousWavelet = field(compare=False)


@cached()
def _remembered(keyed: _Keyed, precision: int) -> _Sampled:
    return _Sampled(keyed.wavelet, precision)


def _taps(sampled: _Sampled, scales: Array, length: int, real: np.dtype[Any]) -> Iterator[Array]:
    """Each scale's weights on the samples from r before an output to r after it, in reverse.

    They are the steps of the integral, sampled at whole indices. Which indices those are depends on
    rounding in the signal's own precision, so that is kept.
    """
    grid, is_complex = sampled.grid.astype(real), np.iscomplexobj(sampled.integral)
    integral = sampled.integral.astype(real.char.upper() if is_complex else real)
    integral = integral.astype(complex if is_complex else float)
    span, spacing = grid[-1] - grid[0], grid[1] - grid[0]
    for scale in scales:
        indices = (np.arange(scale * span + 1) / (scale * spacing)).astype(np.intp)
        indices = indices[: np.searchsorted(indices, integral.size)]
        if indices.size < 2:
            raise ValueError(f"Selected scale of {scale} too small: it spans under two samples")
        padded = np.zeros(indices.size + 2 + indices.size % 2, integral.dtype)
        padded[-1 - indices.size : -1] = integral[indices[::-1]]
        taps = (padded[:-1] - padded[1:]) * float(np.sqrt(scale))
        unused = max(taps.size // 2 - length + 1, 0)
        yield taps[unused : taps.size - unused]


_size = lru_cache(1024)(block_size)


def _rounded(count: int) -> int:
    """Up by at most an eighth, so that near ones share their work."""
    return count + -count % (1 << max(count.bit_length() - 4, 0))


class _Filters:
    """Those of some scales, in groups that share a size of block."""

    def __init__(self, sampled: _Sampled, scales: Array, length: int, real: np.dtype[Any]) -> None:
        taps = list(_taps(sampled, scales, length, real))
        reaches = np.array([each.size // 2 for each in taps], np.intp)
        sizes = np.array([_size(length, _rounded(reach), real) for reach in reaches.tolist()])
        self.groups = []
        for size in set(sizes.tolist()):
            places = np.flatnonzero(sizes == size)
            table = np.zeros((places.size, size), complex)
            for row, place, reach in zip(
                table, places.tolist(), reaches[places].tolist(), strict=True
            ):
                row[: reach + 1], row[size - reach :] = taps[place][reach:], taps[place][:reach]
            used, reach = np.full(places.size, size), int(reaches[places].max())
            self.groups.append((core.Bandpass(np.fft.fft(table), used, size, reach, real), places))
        self.nbytes = sum(filters.nbytes for filters, _ in self.groups)


@cached(TABLE_BUDGET)
def _filters(sampled: _Sampled, scales: bytes, dtype: np.dtype[Any], *rest: Any) -> _Filters:
    return _Filters(sampled, np.frombuffer(scales, dtype), *rest)


def _convolved(sampled: _Sampled, scales: Array, lines: Array, out: Array) -> None:
    """In time, where a NaN reaches no further than a filter does."""
    length = lines.shape[1]
    for rows, taps in zip(out, _taps(sampled, scales, length, lines.real.dtype), strict=True):
        padding = int(taps.size > 1 and taps[0] == 0)
        for row, line in zip(rows, lines, strict=True):
            values = np.convolve(line, taps[padding:])[taps.size // 2 - padding :][:length]
            row[...] = values if np.iscomplexobj(out) else values.real


def cwt(
    data: ArrayLike,
    scales: ArrayLike,
    wavelet: ContinuousWavelet | str,
    sampling_period: float = 1.0,
    method: str = "conv",
    axis: int = -1,
    *,
    precision: int = 12,
) -> tuple[Array, Array]:
    """Return PyWavelets' continuous transform, with the scales first, and their frequencies.

    It is half a sample late and aliases at small scales, as the original is; `wavecore.cwt` is the
    exact transform. Both methods run alike.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> rows, frequencies = pywt.cwt(np.ones(100), [2, 4], "cmor1.5-1.0", sampling_period=0.01)
    >>> rows.shape, frequencies
    ((2, 100), array([50., 25.]))
    """
    x, given, wavelet = inputs.as_numbers(data), np.atleast_1d(scales), as_either(wavelet)
    if not hasattr(wavelet, "complex_cwt"):
        raise ValueError(f"cwt() requires a continuous wavelet, got the discrete {wavelet.name!r}")
    given = inputs.as_numbers(given)
    if (
        given.ndim > 1
        or given.dtype.kind not in "biuf"
        or not (np.isfinite(given) & (given > 0)).all()
    ):
        raise ValueError(f"`scales` must only include positive values, in one list, got {scales!r}")
    if not isinstance(axis, int | np.integer):
        raise np.exceptions.AxisError(f"axis must be one integer, got {axis!r}")
    one_of("method", method, ("conv", "fft"))
    moved = x if x.ndim < 2 else np.moveaxis(x, axis, -1)
    if moved.ndim == 0 or moved.shape[-1] == 0:
        raise ValueError(f"data must have samples along the axis, got shape {x.shape}")

    if type(wavelet) is ContinuousWavelet:
        sampled = _remembered(_Keyed(wavelet._key(), wavelet), precision)
    else:
        sampled = _Sampled(wavelet, precision)
    dtype, length = working_dtype(x.dtype), moved.shape[-1]
    lines = inputs.as_native(moved, dtype).reshape(-1, length)
    out = core.empty(
        (given.size, *lines.shape), np.dtype(dtype.char.upper()) if sampled.is_complex else dtype
    )
    if not np.isfinite(lines).all():
        with np.errstate(invalid="ignore"):
            _convolved(sampled, given, lines, out)
    elif out.size:
        rounded = _rounded(length)
        form = "complex" if out.dtype.kind == "c" else "real"
        for filters, places in _filters(
            sampled, given.tobytes(), given.dtype, rounded, lines.real.dtype
        ).groups:
            filters.run(lines, 0, out.swapaxes(0, 1), 0, places, form, 1, 1, default_workers())
    rows = out.reshape(given.size, *moved.shape)
    if x.ndim > 1:
        rows = inputs.as_native(np.moveaxis(rows, -1, 1 + axis % x.ndim), rows.dtype)
    frequencies = sampled.frequency / given
    frequencies /= sampling_period
    return rows, frequencies
