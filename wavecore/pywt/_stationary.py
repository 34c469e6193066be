"""The undecimated transform."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._caches import cached
from .._checks import Array, as_integer, warn
from .._engine import inputs
from .._engine.runtime import default_workers
from .._kernels import core
from ..transforms.stationary import StationaryRule
from . import _engine as engine
from . import _layouts as layouts
from ._engine import Axes, Bands
from ._sizes import swt_max_level
from ._wavelet import PerAxis, WaveletLike, as_wavelets


@cached()
def _multilevel(
    shape: Axes,
    dtype: np.dtype[Any],
    wavelet: Any,
    axes: Axes,
    levels: range,
    norm: bool,
    merges: bool,
) -> core.Multilevel:
    axes = inputs.checked_axes(axes, len(shape))
    for axis in axes:
        if shape[axis] == 0 or (not merges and shape[axis] % 2**levels.stop):
            raise ValueError(
                f"level {levels.stop} needs a positive multiple of {2**levels.stop} samples, but "
                f"axis {axis} has {shape[axis]}; wavecore.stationary takes any length"
            )
    rules = [StationaryRule(w._bank, norm, levels.start) for w in as_wavelets(wavelet, len(axes))]
    return engine.multilevel(rules, shape, dtype, axes, len(levels), merges)


def split(
    x: Array, wavelet: Any, axes: Axes, level: int, start: int, trims: bool, norm: bool
) -> list[Bands]:
    """One list of bands if it `trims`, or else a list for each level, the coarsest first."""
    wavelet = engine.wavelet_key(wavelet)
    if not 0 <= as_integer("start_level", start) <= start + level <= core.MAX_LEVELS:
        raise ValueError(f"start_level={start} and level={level} are out of range")
    if norm and not all(each.orthogonal for each in as_wavelets(wavelet, len(axes))):
        subject = "wavelet is" if len(axes) == 1 else "wavelets used are"
        warn(f"norm=True, but the {subject} not orthogonal, so the bands will not keep the energy")
    runs = (
        [range(start, start + level)]
        if trims
        else [range(j, j + 1) for j in range(start, start + level)]
    )
    results: list[Bands] = []
    for levels in runs:
        if not levels:
            return [[x]]
        multilevel = _multilevel(x.shape, x.dtype, wavelet, axes, levels, bool(norm), False)
        results.insert(0, multilevel.split(x, inputs.as_native, default_workers()))
        x = results[0][0]
    return results


def merge(bands: Bands, wavelet: Any, axes: Axes, norm: bool) -> Array:
    """The signal of the coarsest approximation and all the details."""
    levels, wavelet = range((len(bands) - 1) // (2 ** len(axes) - 1)), engine.wavelet_key(wavelet)

    def attempt(arrays: Bands, model: Array) -> Array | None:
        if not levels:
            return model.astype(engine.working_dtype(model.dtype))
        multilevel = _multilevel(model.shape, model.dtype, wavelet, axes, levels, bool(norm), True)
        return multilevel.merge(arrays, inputs.as_native, default_workers())

    signal = attempt(bands, bands[0]) if type(bands[0]) is np.ndarray else None
    if signal is None and (signal := attempt(*engine.of_one_type(bands))) is None:
        raise RuntimeError(engine.mismatch(bands))
    return signal


def _trimmed(coeffs: Sequence[Any]) -> Sequence[Any]:
    """``[cA, details, ...]``, from that or from a pair for each level."""
    if not isinstance(coeffs[0], (tuple, list)):
        return list(coeffs)
    return [coeffs[0][0], *[details for _, details in coeffs]]


def swt(
    data: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    start_level: int = 0,
    axis: int = -1,
    trim_approx: bool = False,
    norm: bool = False,
) -> list[Any]:
    """Return ``[(cA, cD), ...]`` from coarse to fine, or with `trim_approx`, ``[cA, cD, ...]``.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.swt([1, 3, 5, 11], "haar", 1, norm=True)
    [(array([2., 4., 8., 6.]), array([-1., -1., -3.,  5.]))]
    """
    signal = inputs.as_numbers(data)
    if level is None:
        level = swt_max_level(signal.shape[inputs.checked_axes(axis, signal.ndim)[0]]) - start_level
    if level < 1:
        raise ValueError(f"level must be at least 1 and the length even, got level {level}")
    results = split(signal, wavelet, (axis,), level, start_level, trim_approx, norm)
    return results[0] if trim_approx else list(map(tuple, results))


def iswt(coeffs: Sequence[Any], wavelet: WaveletLike, norm: bool = False, axis: int = -1) -> Array:
    """Undo `swt` with no `start_level`, from either form of its result.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.iswt(pywt.swt([1, 3, 5, 11], "db2"), "db2")
    array([ 1.,  3.,  5., 11.])
    """
    return merge(list(_trimmed(coeffs)), wavelet, (axis,), norm)


def swt2(
    data: ArrayLike,
    wavelet: PerAxis,
    level: int,
    start_level: int = 0,
    axes: Sequence[int] = (-2, -1),
    trim_approx: bool = False,
    norm: bool = False,
) -> list[Any]:
    """Do as `swt` on two axes, with ``(cH, cV, cD)`` for each level's details.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> [(cA, (cH, cV, cD))] = pywt.swt2(np.ones((2, 4)), "haar", 1)
    >>> cA[0], cD.shape
    (array([2., 2., 2., 2.]), (2, 4))
    """
    signal, _ = engine.as_signal(data, ())
    chosen = engine.two_axes(axes, signal.ndim)
    results = split(signal, wavelet, chosen, level, start_level, trim_approx, norm)
    if trim_approx:
        return layouts.to_triples(results[0])
    return [(aa, (da, ad, dd)) for aa, ad, da, dd in results]


def iswt2(
    coeffs: Sequence[Any], wavelet: PerAxis, norm: bool = False, axes: Sequence[int] = (-2, -1)
) -> Array:
    """Undo `swt2` with no `start_level`, from either form of its result.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.iswt2(pywt.swt2([[1, 2], [5, 6]], "haar", 1), "haar")
    array([[1., 2.],
           [5., 6.]])
    """
    return merge(layouts.from_triples(_trimmed(coeffs)), wavelet, engine.two_axes(axes), norm)


def swtn(
    data: ArrayLike,
    wavelet: PerAxis,
    level: int,
    start_level: int = 0,
    axes: Sequence[int] | None = None,
    trim_approx: bool = False,
    norm: bool = False,
) -> list[Any]:
    """Do as `swt` on any axes, with a dict for each level, keyed as by `dwtn`.

    Examples
    --------
    >>> import numpy as np, wavecore.pywt as pywt
    >>> [list(level) for level in pywt.swtn(np.ones((4, 4)), "haar", 2)]
    [['aa', 'ad', 'da', 'dd'], ['aa', 'ad', 'da', 'dd']]
    """
    signal, chosen = engine.as_signal(data, axes)
    results = split(signal, wavelet, chosen, level, start_level, trim_approx, norm)
    if trim_approx:
        return layouts.to_dicts(results[0], len(chosen))
    return [dict(zip(engine.keys(len(chosen)), bands, strict=True)) for bands in results]


def iswtn(
    coeffs: Sequence[Any], wavelet: PerAxis, axes: Sequence[int] | None = None, norm: bool = False
) -> Array:
    """Undo `swtn` with no `start_level`, from either form of its result.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.iswtn(pywt.swtn([[1, 2], [5, 6]], "haar", 1), "haar")
    array([[1., 2.],
           [5., 6.]])
    """
    if isinstance(coeffs[0], dict):
        coeffs = [coeffs[0].get("a" * (engine.key_length(coeffs) or 0)), *coeffs]
    bands, chosen = layouts.from_dicts(coeffs, axes)
    return merge(bands, wavelet, chosen, norm)
