"""The undecimated transform."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_integer, warn
from .._engine import inputs
from .._engine.runtime import default_workers
from .._kernels import core
from ..transforms.stationary.rules import StationaryRule
from . import _engine as engine
from . import _layouts as layouts
from ._engine import Axes, Bands
from ._sizes import swt_max_level
from ._wavelet import PerAxis, WaveletLike, as_banks, as_wavelets, steady


@engine.memo
def _setting(
    wavelet: Any, dtype: np.dtype[Any], ndim: int, axes: Axes, norm: bool, start: int
) -> engine.Setting:
    axes = inputs.checked_axes(axes, ndim)
    rules = tuple(StationaryRule.of(bank, norm, start) for bank in as_banks(wavelet, len(axes)))
    return engine.new_setting(axes, rules, dtype, ndim)


def _check_lengths(shape: Axes, axes: Axes, level: int) -> None:
    for axis in axes:
        if shape[axis] == 0 or shape[axis] % (1 << level):
            raise ValueError(
                f"level {level} needs a positive multiple of {2**level} samples, but "
                f"axis {axis} has {shape[axis]}; wavecore.stationary takes any length"
            )


def split(
    x: Array, wavelet: Any, axes: Axes, level: int, start: int, trims: bool, norm: bool
) -> list[Bands]:
    """One list of bands if it `trims`, or else a list for each level, the coarsest first."""
    if not 0 <= as_integer("start_level", start) <= start + level <= core.MAX_LEVELS:
        raise ValueError(f"start_level={start} and level={level} are out of range")
    if norm and not all(each.orthogonal for each in as_wavelets(wavelet, len(axes))):
        subject = "wavelet is" if len(axes) == 1 else "wavelets used are"
        warn(f"norm=True, but the {subject} not orthogonal, so the bands will not keep the energy")
    if level == 0:
        return [[x]] if trims else []
    results: list[Bands] = []
    wavelet, depth, workers = steady(wavelet), level if trims else 1, default_workers()
    for first in range(start, start + level, depth):
        setting = _setting(wavelet, x.dtype, x.ndim, axes, bool(norm), first)
        if not results:
            _check_lengths(x.shape, setting.axes, start + level)
        if (order := setting.order) is None:
            bands = setting.for_signal(x, depth).split(x, inputs.as_native, workers)
        else:
            x = x.transpose(order)
            setting = _setting(
                wavelet, x.dtype, x.ndim, tuple(sorted(setting.axes)), bool(norm), first
            )
            bands = setting.for_signal(x, depth).split(x, inputs.as_native, workers)
            bands = [engine.transposed_back(band, order) for band in bands]
        results.insert(0, bands)
        x = results[0][0]
    return results


def _is_haar(setting: engine.Setting, shape: Axes, level: int) -> bool:
    """Whether an inverse over several axes has two taps on each, and lengths that `swt` gives."""
    return 1 < len(setting.axes) <= core.SHIFTS_MAX_AXES and all(
        rule.bank.dec_lo.size == 2 and shape[axis] % (1 << level) == 0
        for axis, rule in zip(setting.axes, setting.rules, strict=True)
    )


def _averaged(bands: Bands, model: Array, setting: engine.Setting, level: int, norm: bool) -> Array:
    """Haar's inverse with PyWavelets' own rounding, which no separable one has."""
    axes, is_complex = setting.axes, model.dtype.kind == "c"
    order = (*(axis for axis in range(model.ndim + is_complex) if axis not in axes), *axes)
    is_turned = order != tuple(range(len(order)))

    def laid_out(band: Array | None) -> Array:
        band = np.zeros_like(model) if band is None else band
        band = inputs.as_parts(band) if is_complex else band
        return inputs.as_native(band.transpose(order) if is_turned else band, band.dtype)

    taps = np.array([rule.bank._array[2:] for rule in setting.rules]) * (
        math.sqrt(2) if norm else 1
    )
    signal, count = laid_out(bands[0]), (1 << len(axes)) - 1
    for j in range(level):
        details = map(laid_out, bands[1 + j * count : 1 + (j + 1) * count])
        signal = core.average_shifts(
            [signal, *details], taps, 1 << level - 1 - j, default_workers()
        )
    signal = engine.transposed_back(signal, order) if is_turned else signal
    return signal.view(model.dtype)[..., 0] if is_complex else signal


def _fits(band: Any, model: Array) -> bool:
    return band is None or (
        type(band) is np.ndarray and band.shape == model.shape and band.dtype == model.dtype
    )


def _try_merge(bands: Bands, model: Array, wavelet: Any, axes: Axes, norm: bool) -> Array | None:
    level = (len(bands) - 1) // ((1 << len(axes)) - 1)
    if level == 0:
        return model.astype(engine.working_dtype(model.dtype))
    setting = _setting(steady(wavelet), model.dtype, model.ndim, axes, bool(norm), 0)
    if model.size == 0:
        _check_lengths(model.shape, setting.axes, 0)
    elif _is_haar(setting, model.shape, level):
        is_ready = model.dtype == engine.working_dtype(model.dtype)
        is_ready = is_ready and all(_fits(band, model) for band in bands)
        return _averaged(bands, model, setting, level, norm) if is_ready else None
    return setting.for_signal(model, level).merge(bands, inputs.as_native, default_workers())


def merge(bands: Bands, wavelet: Any, axes: Axes, norm: bool) -> Array:
    """The signal of the coarsest approximation and all the details."""
    approx = bands[0]
    signal = _try_merge(bands, approx, wavelet, axes, norm) if type(approx) is np.ndarray else None
    if signal is None:
        signal = _try_merge(*engine.of_one_type(bands), wavelet, axes, norm)
    if signal is None:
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
