"""Variance, covariance and correlation by scale, after Percival and Walden."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..._checks import Floats, real_in_range
from ..._engine.runtime import worker_count
from ...banks.given import WaveletLike, as_bank
from ...transforms.stationary import finite_filters
from .moments import Moments, Series, checked_level, moments_by_level
from .result import ByScale

__all__ = ["ByScale", "correlation", "covariance", "variance"]

_Interval = tuple[Floats, Floats, Floats]  # an estimate, and its low and high ends


def _variance(m: Moments, tail: float) -> _Interval:
    low, high = (m.xx * m.dof / special.chdtri(m.dof, each) for each in (tail, 1 - tail))
    return m.xx, low, high


def _covariance(m: Moments, tail: float) -> _Interval:
    """A covariance is a difference of two variances, whose errors add in squares (Zou, Donner)."""
    _, below, above = _variance(m._replace(xx=np.ones(m.dof.shape)), tail)
    more, less = ((np.sqrt(m.xx * m.yy) + sign * m.xy) / 2 for sign in (1, -1))
    down, up = 1 - below, above - 1
    return m.xy, m.xy - np.hypot(more * down, less * up), m.xy + np.hypot(more * up, less * down)


def _correlation(m: Moments, tail: float) -> _Interval:
    """Fisher's transform makes the error nearly normal. The means are known to be zero."""
    with np.errstate(divide="ignore", invalid="ignore"):
        value = (m.xy / np.sqrt(m.xx * m.yy)).clip(-1, 1)
        step = np.tanh(-special.ndtri(tail) / np.sqrt(np.maximum(m.dof - 2, 0)))
        low, high = (
            np.where(step < 1, (value + each) / (1 + value * each), each + 0 * value)
            for each in (-step, step)
        )
    return value, low, high


def _by_scale(
    interval: Callable[[Moments, float], _Interval],
    x: Series,
    y: Series,
    wavelet: WaveletLike,
    level: int | None,
    confidence: float,
    workers: int | None,
) -> ByScale:
    bank, confidence = as_bank(wavelet), real_in_range("confidence", confidence, 0.001, 0.999999)
    filters, length = finite_filters(bank), x.lines.shape[-1]
    if abs(filters.dec_hi.sum()) > 1e-2 * np.abs(filters.dec_hi).sum():
        raise ValueError(f"wavelet must have a high-pass filter that sums to zero, got {bank!r}")
    pairs = zip(x.lines.shape[::-1], y.lines.shape[::-1], strict=False)
    if y.lines.shape[-1] != length or any(a != b and 1 not in (a, b) for a, b in pairs):
        raise ValueError(
            "x and y must have one length along the axis, and other axes that broadcast; with the "
            f"axis last, their shapes are {x.lines.shape} and {y.lines.shape}"
        )
    level = checked_level(level, length, filters)
    m = moments_by_level(x, y, filters, level, worker_count(workers))
    value, low, high = (
        each if interval is _correlation else each * x.unit * y.unit
        for each in interval(m, (1 - confidence) / 2)
    )
    name = bank.name or repr(bank)
    return ByScale(interval.__name__.lstrip("_"), name, confidence, value, low, high, m.dof)


def variance(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axis: int = -1,
    confidence: float = 0.95,
    workers: int | None = None,
) -> ByScale:
    """Estimate the wavelet variance: how much of a series' variance lies at each scale.

    It is the mean square of the details of the MODWT, which is `stationary` with ``norm=True``.
    Those that reach an end of the series are left out, so it is unbiased. With ``"haar"`` it is
    half the overlapping Allan variance.

    Parameters
    ----------
    x : array_like
        A real, finite series, or a batch of them.
    wavelet : str, FilterBank or LiftingScheme
        With an orthogonal one, the levels share out the variance of `x`.
    level : int, optional
        The number of levels. The default is the deepest whose filter fits in the series.
    axis : int, optional
        The axis of time.
    confidence : float, optional
        How often an interval should hold the true value, if the details are Gaussian.
    workers : int, optional
        The number of threads; see `set_workers`.

    Returns
    -------
    ByScale
        Its ``value``, ``low`` and ``high`` have the levels along their last axis.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> v = wc.variance(np.random.default_rng(0).standard_normal(100_000), "sym4", 3)
    >>> v.value.round(2), bool((v.low < v.value).all())
    (array([0.5 , 0.25, 0.13]), True)
    """
    series = Series.of("x", x, axis)
    return _by_scale(_variance, series, series, wavelet, level, confidence, workers)


def covariance(
    x: ArrayLike,
    y: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axis: int = -1,
    confidence: float = 0.95,
    workers: int | None = None,
) -> ByScale:
    """Estimate how much of the covariance of two series lies at each scale.

    Parameters
    ----------
    x, y : array_like
        Real, finite series of one length. Their other axes broadcast against each other.
    wavelet, level, axis, confidence, workers
        As for `variance`.

    Returns
    -------
    ByScale

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> x, noise = np.random.default_rng(0).standard_normal((2, 100_000))
    >>> wc.covariance(x, 4 * x + noise, "sym4", 3).value.round(1)
    array([2. , 1. , 0.5])
    """
    series = Series.of("x", x, axis), Series.of("y", y, axis)
    return _by_scale(_covariance, *series, wavelet, level, confidence, workers)


def correlation(
    x: ArrayLike,
    y: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axis: int = -1,
    confidence: float = 0.95,
    workers: int | None = None,
) -> ByScale:
    """Estimate the correlation of two series at each scale.

    Parameters
    ----------
    x, y, wavelet, level, axis, confidence, workers
        As for `covariance`.

    Returns
    -------
    ByScale
        It holds NaN for a constant series.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> x, noise = np.random.default_rng(0).standard_normal((2, 100_000))
    >>> wc.correlation(x, 3 * x + 4 * noise, "sym4", 3).value.round(1)
    array([0.6, 0.6, 0.6])
    """
    series = Series.of("x", x, axis), Series.of("y", y, axis)
    return _by_scale(_correlation, *series, wavelet, level, confidence, workers)
