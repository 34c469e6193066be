"""Removing white Gaussian noise by thresholding."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, as_flag, one_of, real_in_range
from .._kernels import core
from .._threshold import shrink
from ..banks import Bank, DualTreeBank
from ..catalog import WaveletLike, as_bank
from ..transforms import Coefficients, decompose, inputs, reconstruct
from ..transforms.stationary import stationary as undecimated
from .gains import finest_noise, noise_gains
from .thresholds import METHODS

_MEDIAN_MAGNITUDE = 0.6744897501960817  # of a standard normal variable
_MOST_CHANNELS = 4  # an axis no longer than this is taken for colour
_SAFE_EXPONENT = 24  # within so many octaves of 1, sums of squares are safe in float32
_SMALLEST_APPROX = 16


def _default_axes(shape: tuple[int, ...]) -> list[int]:
    long = [axis for axis, length in enumerate(shape) if length > _MOST_CHANNELS]
    return long or [int(np.argmax(shape))]


def _default_level(bank: Bank, lengths: list[int]) -> int:
    """Deeper levels hold little of the noise, and too few coefficients to set a threshold by."""
    return max(int(math.log(min(lengths) / _SMALLEST_APPROX, bank._channels) + 1e-9), 1)


def _scales(items: Array) -> Floats:
    """A power of two for each item that brings it near 1, or 1 if it is near enough."""
    reals = items.view(items.real.dtype).reshape(len(items), -1)
    peaks = np.maximum(reals.max(axis=1), -reals.min(axis=1))
    if not np.isfinite(peaks).all():
        raise ValueError("x must be finite, but holds NaN or infinity; fill those samples first")
    exponents = np.frexp(peaks)[1].clip(
        np.finfo(peaks.dtype).minexp, np.finfo(peaks.dtype).maxexp - 1
    )
    return np.ldexp(1.0, np.where(np.abs(exponents) > _SAFE_EXPONENT, exponents, 0))


def _estimated_sigma(c: Coefficients) -> Floats:
    finest, gain = finest_noise(c)
    sizes, middle = np.abs(finest), finest.shape[1] // 2
    sizes.partition(middle, axis=1)
    return sizes[:, middle].astype(np.float64) / (_MEDIAN_MAGNITUDE * gain)


def _shrink_bands(c: Coefficients, sigma: Floats, method: str, rule: str) -> None:
    samples, is_noisy = math.prod(c.plan.shape[1:]), sigma > 0
    for level, gains in noise_gains(c.plan).items():
        for band, gain in zip(c.details[level], gains, strict=True):
            rows, noise = band.reshape(len(band), -1), np.where(is_noisy, sigma * gain, 1)
            with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
                values = noise * METHODS[method](rows, noise, samples)
            shrink(rows, rows, np.where(is_noisy & ~np.isnan(values), values, 0), rule, 2)


def denoise(
    x: ArrayLike,
    wavelet: WaveletLike = "hilbert",
    sigma: float | None = None,
    method: str = "bayes",
    axes: int | Iterable[int] | None = None,
    *,
    level: int | None = None,
    rule: str = "soft",
    mode: str | None = None,
    stationary: bool = False,
    workers: int | None = None,
) -> Array:
    """Remove white Gaussian noise, with a threshold for each band that allows for its gain.

    Parameters
    ----------
    x : array_like
        The noisy signal, which must be finite. The result keeps its units, and is not clipped.
    wavelet : str or bank, optional
        Any bank. The default, a dual tree, leaves fewer artefacts than a real wavelet.
    sigma : float, optional
        The standard deviation of the noise, in the units of `x`. The default is an estimate from
        the median magnitude of the finest details.
    method : {"bayes", "sure", "universal"}, optional
        BayesShrink, SureShrink, or the universal threshold, which is smoother but blurs.
    axes : int or tuple of int, optional
        The default is every axis of more than four samples, which leaves out colour. Each item of
        the remaining batch gets its own `sigma` and thresholds.
    level : int, optional
        The default leaves an approximation of at least 16 samples a side, or is 1.
    rule : {"soft", "hard", "garrote", "firm"}, optional
        As for `threshold`. The methods are made for the soft rule, but the universal threshold
        does better with the hard one.
    mode : str, optional
        The default is ``"symmetric"`` for a dual tree or with `stationary`, or else the bank's own.
    stationary : bool, optional
        Use the undecimated transform of a real wavelet.
    workers : int, optional
        The number of threads for the transforms; see `set_workers`.

    Returns
    -------
    ndarray
        Of the shape of `x`, and of the type in which `decompose` computes.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> clean = np.sin(np.linspace(0, 20, 4096))
    >>> noisy = clean + np.random.default_rng(0).normal(0, 0.5, 4096)
    >>> bool(np.std(wc.denoise(noisy) - clean) < 0.06)
    True
    """
    signal, bank = inputs.as_array("x", x), as_bank(wavelet)
    dtype, shape = inputs.working_dtype("x", signal.dtype), signal.shape
    inputs.checked_shape("the shape of x", shape)
    axes = inputs.checked_axes(_default_axes(shape) if axes is None else axes, signal.ndim)
    method, rule = one_of("method", method, METHODS), one_of("rule", rule, core.RULES)
    if sigma is not None:
        sigma = real_in_range("sigma", sigma, 0, math.inf)
    if mode is None and (as_flag("stationary", stationary) or isinstance(bank, DualTreeBank)):
        mode = "symmetric"

    lengths, last = [shape[axis] for axis in axes], range(signal.ndim - len(axes), signal.ndim)
    moved = inputs.as_native(np.moveaxis(signal, axes, last), dtype)
    items = moved.reshape(-1, *lengths)
    scales = _scales(items)
    units = scales.astype(items.real.dtype).reshape(-1, *[1] * len(axes))
    is_scaled = (scales != 1).any()
    c = (undecimated if stationary else decompose)(
        items / units if is_scaled else items,
        bank,
        _default_level(bank, lengths) if level is None else level,
        axes=tuple(range(1, items.ndim)),
        mode=mode,
        workers=workers,
    )
    if c.level > 0:
        _shrink_bands(c, _estimated_sigma(c) if sigma is None else sigma / scales, method, rule)
    result = reconstruct(c, workers=workers)
    if is_scaled:
        result *= units
    return inputs.as_native(np.moveaxis(result.reshape(moved.shape), last, axes), dtype)
