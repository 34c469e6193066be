"""A signal as a sum of components, one for each band."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, one_of
from .._engine import inputs
from . import _engine as engine
from . import _layouts as layouts
from . import _multilevel, _stationary
from ._engine import Axes, Bands
from ._modes import Mode, ModePerAxis, mode_names
from ._sizes import swt_max_level
from ._wavelet import PerAxis, WaveletLike


def _components(
    x: Array, wavelet: Any, level: int | None, axes: Axes, transform: str, mode: Any, suffix: str
) -> Bands:
    if one_of("transform", transform, (f"swt{suffix}", f"dwt{suffix}")).startswith("dwt"):
        bands = engine.split(x, wavelet, mode, axes, level, True)
        merge = partial(_multilevel.merge, wavelet=wavelet, mode=mode, axes=axes)
    else:
        if mode_names(mode, 1) != ("periodization",):
            raise ValueError(f"transform {transform!r} needs mode='periodization', got {mode!r}")
        if level is None:
            level = min(swt_max_level(x.shape[a]) for a in inputs.checked_axes(axes, x.ndim))
        [bands] = _stationary.split(x, wavelet, axes, level, 0, trims=True, norm=True)
        merge = partial(_stationary.merge, wavelet=wavelet, axes=axes, norm=True)
    zeros = {band.shape: np.zeros_like(band) for band in {b.shape: b for b in bands}.values()}
    silent, signal = [zeros[band.shape] for band in bands], tuple(map(slice, x.shape))
    return [merge([*silent[:i], band, *silent[i + 1 :]])[signal] for i, band in enumerate(bands)]


def _total(bands: Bands) -> Array:
    return np.asarray(reduce(np.add, bands))


def mra(
    data: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    axis: int = -1,
    transform: str = "swt",
    mode: Mode = "periodization",
) -> list[Array]:
    """Return what each band of `swt`, or of `wavedec` for ``"dwt"``, adds to the signal.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.mra([1, 3, 5, 11], "haar", 1, transform="dwt")
    [array([2., 2., 8., 8.]), array([-1.,  1., -3.,  3.])]
    """
    return _components(inputs.as_numbers(data), wavelet, level, (axis,), transform, mode, "")


def imra(mra_coeffs: Sequence[Array]) -> Array:
    """Add up the result of `mra`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.imra(pywt.mra([1, 3, 5, 11], "haar"))
    array([ 1.,  3.,  5., 11.])
    """
    return _total(list(mra_coeffs))


def mra2(
    data: ArrayLike,
    wavelet: PerAxis,
    level: int | None = None,
    axes: Sequence[int] = (-2, -1),
    transform: str = "swt2",
    mode: ModePerAxis = "periodization",
) -> list[Any]:
    """Do as `mra` on two axes, with the nesting of `wavedec2`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.mra2([[1, 2], [5, 6]], "haar", transform="dwt2")[1][0]
    array([[-2., -2.],
           [ 2.,  2.]])
    """
    signal = inputs.as_numbers(data)
    chosen = engine.two_axes(axes, signal.ndim)
    return layouts.to_triples(_components(signal, wavelet, level, chosen, transform, mode, "2"))


def imra2(mra_coeffs: Sequence[Any]) -> Array:
    """Add up the result of `mra2`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.imra2(pywt.mra2([[1, 2], [5, 6]], "haar"))[1]
    array([5., 6.])
    """
    return _total([mra_coeffs[0], *(part for level in mra_coeffs[1:] for part in level)])


def mran(
    data: ArrayLike,
    wavelet: PerAxis,
    level: int | None = None,
    axes: Sequence[int] | None = None,
    transform: str = "swtn",
    mode: ModePerAxis = "periodization",
) -> list[Any]:
    """Do as `mra` on any axes, with the nesting of `wavedecn`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.mran([[1, 2], [5, 6]], "haar", transform="dwtn")[1]["ad"][0]
    array([-0.5,  0.5])
    """
    signal, chosen = engine.as_signal(data, axes)
    parts = _components(signal, wavelet, level, chosen, transform, mode, "n")
    return layouts.to_dicts(parts, len(chosen))


def imran(mra_coeffs: Sequence[Any]) -> Array:
    """Add up the result of `mran`.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.imran(pywt.mran([[1, 2], [5, 6]], "haar"))[1]
    array([5., 6.])
    """
    return _total([mra_coeffs[0], *(part for level in mra_coeffs[1:] for part in level.values())])
