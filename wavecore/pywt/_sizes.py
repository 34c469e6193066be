"""Lengths and levels, without a transform."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from .._checks import warn
from .._engine import inputs
from . import _engine as engine
from ._modes import Mode, ModePerAxis, mode_name, mode_names
from ._wavelet import PerAxis, WaveletLike, as_wavelet, as_wavelets


def _taps(filter_len: Any, least: int) -> int:
    if type(filter_len) is not int:
        if isinstance(filter_len, str) or hasattr(filter_len, "filter_bank"):
            return len(as_wavelet(filter_len))
        if not isinstance(filter_len, Real) or filter_len % 1:
            raise ValueError(f"filter_len must be a whole number or a wavelet, got {filter_len!r}")
    if filter_len < least:
        raise ValueError(f"filter_len must be at least {least}, got {filter_len}")
    return int(filter_len)


def _length(name: str, value: int, least: int) -> int:
    if value < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    return int(value)


def dwt_coeff_len(data_len: int, filter_len: int | WaveletLike, mode: Mode) -> int:
    """Return the length of each band of `dwt`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.dwt_coeff_len(100, 8, "symmetric")
    53
    """
    length, taps = _length("data_len", data_len, 1), _taps(filter_len, 1)
    return (length + (1 if mode_name(mode) == "periodization" else taps - 1)) // 2


def dwt_max_level(data_len: int, filter_len: int | WaveletLike) -> int:
    """Return the last level at which some coefficients are clear of the boundary.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.dwt_max_level(1000, "sym5")
    6
    """
    return engine.deepest_level(_length("data_len", data_len, 0), _taps(filter_len, 2))


def dwtn_max_level(
    shape: Sequence[int], wavelet: PerAxis, axes: Sequence[int] | int | None = None
) -> int:
    """Return the least `dwt_max_level` of the axes.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.dwtn_max_level((64, 32), "db2")
    3
    """
    lengths = [shape[axis] for axis in inputs.checked_axes(axes, len(shape))]
    return min(map(dwt_max_level, lengths, map(len, as_wavelets(wavelet, len(lengths)))))


def swt_max_level(input_len: int) -> int:
    """Return how often two divides the length, which is as deep as `swt` goes.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.swt_max_level(24)
    3
    """
    length = _length("input_len", input_len, 1)
    if length % 2:
        warn(f"swt has no levels for the odd length {length}; wavecore.stationary takes any length")
    return (length & -length).bit_length() - 1


def wavedecn_shapes(
    shape: Sequence[int],
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    level: int | None = None,
    axes: Sequence[int] | int | None = None,
) -> list[Any]:
    """Return what `wavedecn` would, with shapes in place of the arrays.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.wavedecn_shapes((16, 5), "db2", level=2, axes=0)
    [(6, 5), {'d': (6, 5)}, {'d': (9, 5)}]
    """
    chosen, useful = inputs.checked_axes(axes, len(shape)), dwtn_max_level(shape, wavelet, axes)
    taps, modes = [*map(len, as_wavelets(wavelet, len(chosen)))], mode_names(mode, len(chosen))
    if (level := engine.checked_level(level, useful)) > useful:
        engine.warn_too_deep(level)
    lengths, levels = list(shape), []
    for _ in range(level):
        for axis, count, name in zip(chosen, taps, modes, strict=True):
            lengths[axis] = dwt_coeff_len(lengths[axis], count, name)
        levels.append(dict.fromkeys(engine.keys(len(chosen))[1:], tuple(lengths)))
    return [tuple(lengths), *reversed(levels)]


def wavedecn_size(shapes: Sequence[Any]) -> int:
    """Return the number of coefficients in the result of `wavedecn` or `wavedecn_shapes`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.wavedecn_size(pywt.wavedecn_shapes((16, 5), "db2", level=2, axes=0))
    105
    """
    bands = [shapes[0], *(band for level in shapes[1:] for band in level.values())]
    if any(band is None for band in bands):
        raise ValueError("a band is None, so its size is unknown; give zeros")
    return sum(math.prod(getattr(band, "shape", band)) for band in bands)
