"""One level of the transform, and one channel of several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, integer_in_range
from .._engine import inputs
from . import _engine as engine
from ._engine import Axes, Bands
from ._modes import Mode, ModePerAxis, mode_names
from ._wavelet import PerAxis, WaveletLike, as_wavelets

_MAX_UPCOEF_LEVEL = 40


def _repeats(axes: Axes, ndim: int) -> bool:
    return len({axis + ndim if axis < 0 else axis for axis in axes}) < len(axes)


def _steps(wavelet: Any, mode: Any, axes: Axes) -> list[tuple[Any, str, Axes]]:
    count = len(axes)
    return list(zip(as_wavelets(wavelet, count), mode_names(mode, count), zip(axes), strict=True))


def _split(x: Array, wavelet: Any, mode: Any, axes: Axes) -> Bands:
    if axes and not _repeats(axes, x.ndim):
        return engine.split(x, wavelet, mode, axes, 1, False)
    bands = [x]
    for step in _steps(wavelet, mode, axes):
        bands = [half for band in bands for half in engine.split(band, *step, 1, False)]
    return bands


def _merge(bands: Bands, wavelet: Any, mode: Any, axes: Axes) -> Array:
    ndim = next((np.ndim(band) for band in bands if band is not None), 0)
    if axes and not _repeats(axes, ndim):
        return engine.merge_level(bands, wavelet, mode, axes)
    bands, model = engine.of_one_type(bands)
    bands = [np.zeros_like(model) if band is None else band for band in bands]
    for step in reversed(_steps(wavelet, mode, axes)):
        bands = [engine.merge_level(bands[i : i + 2], *step) for i in range(0, len(bands), 2)]
    return np.asarray(bands[0])


def dwt(
    data: ArrayLike, wavelet: WaveletLike, mode: Mode = "symmetric", axis: int = -1
) -> tuple[Array, Array]:
    """Split one axis into an approximation and a detail.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.dwt([1, 2, 3, 5], "haar")[1].round(3)
    array([-0.707, -1.414])
    """
    approx, detail = engine.split(inputs.as_numbers(data), wavelet, mode, (axis,), 1, False)
    return approx, detail


def idwt(
    cA: ArrayLike | None,
    cD: ArrayLike | None,
    wavelet: WaveletLike,
    mode: Mode = "symmetric",
    axis: int = -1,
) -> Array:
    """Undo `dwt`. Either band may be None, for zeros.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.idwt(pywt.dwt([1, 2, 3, 5], "haar")[0], None, "haar")
    array([1.5, 1.5, 4. , 4. ])
    """
    return engine.merge_level([cA, cD], wavelet, mode, (axis,))


def dwt2(
    data: ArrayLike,
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    axes: Sequence[int] = (-2, -1),
) -> tuple[Array, tuple[Array, Array, Array]]:
    """Split two axes into ``cA, (cH, cV, cD)``.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> cA, (cH, cV, cD) = pywt.dwt2([[1, 2], [5, 6]], "haar")
    >>> cA, cH, cV
    (array([[7.]]), array([[-4.]]), array([[-1.]]))
    """
    signal, _ = engine.as_signal(data, ())
    aa, ad, da, dd = _split(signal, wavelet, mode, engine.two_axes(axes, signal.ndim))
    return aa, (da, ad, dd)


def idwt2(
    coeffs: Any, wavelet: PerAxis, mode: ModePerAxis = "symmetric", axes: Sequence[int] = (-2, -1)
) -> Array:
    """Undo `dwt2`. A band may be None, for zeros.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.idwt2(([[8]], (None, [[2]], None)), "haar")
    array([[5., 3.],
           [5., 3.]])
    """
    aa, (da, ad, dd) = coeffs
    return _merge([aa, ad, da, dd], wavelet, mode, engine.two_axes(axes))


def dwtn(
    data: ArrayLike,
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    axes: Sequence[int] | None = None,
) -> dict[str, Array]:
    """Split any axes. A band's key has ``a`` or ``d`` for each, for approximation or detail.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.dwtn([[1, 2], [5, 6]], "haar")["da"]
    array([[-4.]])
    """
    signal, chosen = engine.as_signal(data, axes)
    return dict(zip(engine.keys(len(chosen)), _split(signal, wavelet, mode, chosen), strict=True))


def idwtn(
    coeffs: dict[str, Any],
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    axes: Sequence[int] | None = None,
) -> Array:
    """Undo `dwtn`. A band that is missing or None is zeros.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.idwtn({"aa": [[8]], "ad": [[2]]}, "haar")
    array([[5., 3.],
           [5., 3.]])
    """
    given = {key: band for key, band in coeffs.items() if band is not None}
    chosen = engine.keyed_axes([given], axes, 0)
    return _merge([given.get(key) for key in engine.keys(len(chosen))], wavelet, mode, chosen)


def _channel(part: str, values: ArrayLike, function: str) -> tuple[int, Array]:
    if part not in ("a", "d"):
        raise ValueError(f"part must be 'a' or 'd', got {part!r}")
    is_plain = type(values) is np.ndarray and not values.dtype.hasobject
    line: Any = values if is_plain else inputs.as_numbers(values)
    if line.ndim != 1:
        raise ValueError(f"{function} takes one-dimensional data, got shape {line.shape}")
    return part == "d", line


def downcoef(
    part: str, data: ArrayLike, wavelet: WaveletLike, mode: Mode = "symmetric", level: int = 1
) -> Array:
    """Compute the approximation (``"a"``) or the detail (``"d"``) of one level.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.downcoef("d", [1, 2, 3, 5], "haar", level=2)
    array([-2.5])
    """
    channel, line = _channel(part, data, "downcoef")
    if level < 1:
        raise ValueError(f"level must be at least 1, got {level}")
    band: Array = engine.split(line, wavelet, mode, (0,), level, False)[channel]
    return band.copy()


def upcoef(
    part: str, coeffs: ArrayLike, wavelet: WaveletLike, level: int = 1, take: int = 0
) -> Array:
    """Compute all that one band of `level` adds to a signal, or its central `take` samples.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.upcoef("d", [2], "haar", level=2)
    array([ 1.,  1., -1., -1.])
    """
    channel, line = _channel(part, coeffs, "upcoef")
    if take < 0:
        raise ValueError(f"take must not be negative, got {take}")
    if type(level) is not int or not 1 <= level <= _MAX_UPCOEF_LEVEL:
        level = integer_in_range("level", level, 1, _MAX_UPCOEF_LEVEL)
    bands: Bands = [None] * (1 + level)
    dtype = engine.working_dtype(line.dtype)
    bands[channel] = line if line.dtype is dtype else line.astype(dtype)
    signal = engine.try_merge(bands, line, wavelet, engine.FULL, (0,), level)
    assert signal is not None
    return signal[(len(signal) - take) // 2 :][:take] if 0 < take < len(signal) else signal
