"""The multilevel transform."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._engine import inputs
from .._kernels import core
from . import _engine as engine
from . import _layouts as layouts
from ._engine import Axes, Bands
from ._modes import Mode, ModePerAxis
from ._wavelet import PerAxis, WaveletLike


def _cropped(approx: Any, details: Bands, axes: Axes) -> Any:
    """An approximation comes back one sample too long where its length was odd."""
    shape = next((np.shape(band) for band in details if band is not None), None)
    if approx is None or shape is None or np.ndim(approx) != len(shape):
        return approx
    kept = [slice(None)] * len(shape)
    for axis in inputs.checked_axes(axes, len(shape)):
        if np.shape(approx)[axis] == shape[axis] + 1:
            kept[axis] = slice(-1)
    return np.asarray(approx)[tuple(kept)]


def merge(bands: Bands, wavelet: Any, mode: Any, axes: Axes) -> Any:
    """The signal, in one call if the bands allow that, and otherwise level by level."""
    count = 2 ** len(axes) - 1
    level, finest = len(bands) // count if count > 1 else len(bands) - 1, bands[-1]
    if type(finest) is np.ndarray and 0 < level <= core.MAX_LEVELS:
        signal = engine.try_merge(bands, finest, wavelet, mode, axes, level)
        if signal is not None:
            return signal
    approx = bands[0]
    for start in range(1, len(bands), count):
        details = bands[start : start + count]
        approx = engine.merge_level(
            [_cropped(approx, details, axes), *details], wavelet, mode, axes
        )
    return approx


def wavedec(
    data: ArrayLike,
    wavelet: WaveletLike,
    mode: Mode = "symmetric",
    level: int | None = None,
    axis: int = -1,
) -> list[Array]:
    """Decompose one axis into ``[cA, cD, ..., cD]``, from coarse to fine.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.wavedec([1, 3, 5, 7], "haar")[:2]
    [array([8.]), array([-4.])]
    """
    return engine.split(inputs.as_numbers(data), wavelet, mode, (axis,), level, True)


def waverec(
    coeffs: Sequence[Any], wavelet: WaveletLike, mode: Mode = "symmetric", axis: int = -1
) -> Any:
    """Undo `wavedec`. A band may be None, for zeros. An odd length comes back one sample longer.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.waverec(pywt.wavedec([1, 3, 5], "haar"), "haar")
    array([1., 3., 5., 5.])
    """
    return merge(layouts.from_arrays(coeffs), wavelet, mode, (axis,))


def wavedec2(
    data: ArrayLike,
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    level: int | None = None,
    axes: Sequence[int] = (-2, -1),
) -> list[Any]:
    """Decompose two axes into ``[cA, (cH, cV, cD), ...]``, from coarse to fine.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> cA, coarse, fine = pywt.wavedec2(np.ones((4, 4)), "haar")
    >>> cA, fine[0].shape
    (array([[4.]]), (2, 2))
    """
    signal = inputs.as_numbers(data)
    chosen = engine.two_axes(axes, signal.ndim)
    return layouts.to_triples(engine.split(signal, wavelet, mode, chosen, level, True))


def waverec2(
    coeffs: Sequence[Any],
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    axes: Sequence[int] = (-2, -1),
) -> Any:
    """Undo `wavedec2`. A band may be None, for zeros.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.waverec2(pywt.wavedec2([[1, 2], [5, 6]], "haar"), "haar")
    array([[1., 2.],
           [5., 6.]])
    """
    return merge(layouts.from_triples(coeffs), wavelet, mode, engine.two_axes(axes))


def wavedecn(
    data: ArrayLike,
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    level: int | None = None,
    axes: Sequence[int] | int | None = None,
) -> list[Any]:
    """Decompose any axes into ``[cA, details, ...]``, with each level keyed as by `dwtn`.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> list(pywt.wavedecn(np.ones((2, 2, 2)), "haar")[1])
    ['aad', 'ada', 'add', 'daa', 'dad', 'dda', 'ddd']
    """
    signal, chosen = engine.as_signal(data, axes)
    return layouts.to_dicts(engine.split(signal, wavelet, mode, chosen, level, True), len(chosen))


def waverecn(
    coeffs: Sequence[Any],
    wavelet: PerAxis,
    mode: ModePerAxis = "symmetric",
    axes: Sequence[int] | int | None = None,
) -> Any:
    """Undo `wavedecn`. A missing band is zeros.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.waverecn([[[8]], {"ad": [[2]]}], "haar")
    array([[5., 3.],
           [5., 3.]])
    """
    bands, chosen = layouts.from_dicts(coeffs, axes)
    return merge(bands, wavelet, mode, chosen)
