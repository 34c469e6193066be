"""Removing noise by shrinking wavelet coefficients."""

import math
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..._checks import Array, Floats, as_flag, one_of, real_in_range
from ..._engine import inputs
from ..._engine.runtime import worker_count
from ..._kernels import core
from ...banks.given import WaveletLike, as_bank
from .amplification import warn_of_amplification
from .axes import colour_axes, explain_refusal, signal_axes
from .batch import denoised_batch
from .recipe import LARGE, Recipe, default_mode, default_wavelet
from .survey import surveyed
from .thresholds import METHODS
from .whitened import clean_adaptively, clean_counts
from .whitened.adaptive import check_recipe
from .whitened.poisson import check_counts

_NOISES = ("white", "correlated", "poisson")


class _Default(str):
    """A name that was not asked for, and so gives way where its bank cannot run."""


_DEFAULT = _Default("hilbert")


def _computing_dtype(signal: Array, dtype: DTypeLike | None) -> np.dtype[Any]:
    inputs.checked_shape("the shape of x", signal.shape)
    if dtype is not None and np.dtype(dtype).kind in "iub":
        raise TypeError(
            f"dtype must be float32, float64, complex64 or complex128, got {np.dtype(dtype)}; for "
            "a result of integers, pass an array of them as out="
        )
    return inputs.computing_dtype(signal.dtype, dtype, False)


def _sigma_by_item(sigma: ArrayLike, shape: tuple[int, ...], axes: tuple[int, ...]) -> Floats:
    """In the shape of x, with a single sample along `axes`."""
    kept = [1 if axis in axes else length for axis, length in enumerate(shape)]
    batch = tuple(length for axis, length in enumerate(shape) if axis not in axes)
    given = inputs.as_array("sigma", sigma)
    if given.ndim == 0:
        return np.full(kept, real_in_range("sigma", given.item(), 0, math.inf))
    if given.dtype.kind not in "iuf":
        raise TypeError(f"sigma must hold real numbers, got {reprlib.repr(sigma)}")
    if not (given >= 0).all():
        raise ValueError(f"sigma must be from 0 to inf, got {reprlib.repr(sigma)}")
    keeps_axes = given.ndim == len(shape) and all(given.shape[axis] == 1 for axis in axes)
    try:
        values = np.broadcast_to(given.squeeze(axes) if keeps_axes else given, batch)
    except ValueError:
        raise ValueError(
            f"sigma has shape {given.shape}, but x of shape {shape} with axes={axes} is a batch of "
            f"shape {batch}; pass one number, or one for each item"
        ) from None
    return values.astype(np.float64).reshape(kept)


def _denoised(
    signal: Array,
    dtype: np.dtype[Any],
    axes: tuple[int, ...],
    colour: tuple[int, ...],
    sigma: Floats | None,
    noise: str,
    recipe: Recipe,
    out: Array | None,
) -> Array:
    """`colour` has the axis of any channels that are denoised together."""
    inner = (*colour, *axes)
    last = range(signal.ndim - len(inner), signal.ndim)

    def as_groups(array: Array) -> Array:
        channels = math.prod(array.shape[axis] for axis in colour)
        return np.moveaxis(array, inner, last).reshape(
            -1, channels, *(array.shape[a] for a in axes)
        )

    groups, sigmas = as_groups(signal), None if sigma is None else as_groups(sigma)
    is_banded = recipe.method != "adaptive" and noise != "poisson"
    if out is None and signal.size > LARGE and len(groups) * groups.shape[1] > 1:
        out = np.empty(signal.shape, dtype)  # or putting the axes back would take as much again
    # Only a batch of one axis, or none, is sure to be a view once it is reshaped.
    direct = as_groups(out) if out is not None and signal.ndim <= len(inner) + 1 else None
    if is_banded:
        direct = None if direct is None else direct[:, 0]
        result = denoised_batch(
            groups[:, 0], dtype, None if sigmas is None else sigmas.ravel(), recipe, direct
        )
    else:
        result = (
            direct
            if direct is not None and direct.dtype == dtype
            else np.empty(groups.shape, dtype)
        )
        if noise == "poisson":
            clean_counts(groups, recipe, result)
        else:
            clean_adaptively(
                groups, None if sigmas is None else sigmas.reshape(groups.shape[:2]), recipe, result
            )
    if out is not None and result is direct:
        return out
    result = np.moveaxis(result.reshape(np.moveaxis(signal, inner, last).shape), last, inner)
    if out is None:
        return inputs.as_native(result, dtype)
    inputs.copy_into(out, result)
    return out


def denoise(
    x: ArrayLike,
    wavelet: WaveletLike = _DEFAULT,
    sigma: ArrayLike | None = None,
    method: str = "bayes",
    axes: int | Iterable[int] | None = None,
    *,
    noise: str = "white",
    channel_axis: int | None = None,
    level: int | None = None,
    rule: str = "soft",
    mode: str | None = None,
    stationary: bool = False,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Array | None = None,
) -> Array:
    """Remove noise, by shrinking the wavelet coefficients that it could have made.

    Parameters
    ----------
    x : array_like
        The noisy signal, which must be finite. The result keeps its units, and is not clipped.
        Flat regions, such as masks, padding, saturation and silence, come back as they are, and
        have no say in the noise estimate or the thresholds.
    wavelet : str or bank, optional
        Any bank. The default is the dual tree ``"hilbert"``, which leaves fewer artefacts than a
        real wavelet, or ``"coif2"`` with `stationary` or more axes than a dual tree takes.
    sigma : float or array_like, optional
        The standard deviation of the noise, in the units of `x`. An array, such as one number for
        each channel, broadcasts against the shape of `x` without `axes`. The default is
        estimated, as by `estimate_noise`. It goes with white noise alone.
    method : {"bayes", "sure", "universal", "adaptive"}, optional
        The first three give each band a threshold: BayesShrink, SureShrink, or the universal one,
        which is smoother but blurs. ``"adaptive"`` shrinks each coefficient by its neighbours and
        its parent, and denoises colours together. It is the best, for up to three axes.
    axes : int or tuple of int, optional
        The default leaves out axes of up to four samples, such as colour, and those far shorter
        than the longest, such as the leads of a recording. Each item of the remaining batch gets
        its own `sigma` and thresholds.
    noise : {"white", "correlated", "poisson"}, optional
        Gaussian noise that is white, or has a spectrum of its own, which is measured in each band;
        or the noise of counts, in which case `x` must be in counts and has no flat regions.
    channel_axis : int, optional
        An axis that counts channels. `axes` then defaults to all others of more than four samples.
    level : int, optional
        The default leaves an approximation of at least 16 samples a side, or 8 for
        ``"adaptive"``, or is 1.
    rule : {"soft", "hard", "garrote", "firm"}, optional
        As for `threshold`. The methods are made for the soft rule, but the universal threshold
        does better with the hard one.
    mode : str, optional
        The default is ``"symmetric"`` for a dual tree or with `stationary`, or else the bank's own.
    stationary : bool, optional
        Use the undecimated transform of a real wavelet.
    dtype : dtype, optional
        The type to compute in, as for `decompose`.
    workers : int, optional
        The number of threads; see `set_workers`.
    out : ndarray, optional
        Where to write the result: an array of the type computed in, or of integers, to which the
        result is rounded and clipped. It may have any strides, but must not overlap `x`.

    Returns
    -------
    ndarray
        `out`, or a new array of the shape of `x` and the type computed in.

    Warns
    -----
    UserWarning
        If a short axis could be either signal or channels, or if the bank, mode and level amplify
        noise or error enough to do harm.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> clean = np.sin(np.linspace(0, 20, 4096))
    >>> noisy = clean + np.random.default_rng(0).normal(0, 0.5, 4096)
    >>> bool(np.std(wc.denoise(noisy) - clean) < 0.06)
    True
    >>> bool(np.std(wc.denoise(noisy, method="adaptive") - clean) < 0.06)
    True
    >>> leads = np.stack([noisy, 2 * noisy], axis=1)
    >>> wc.denoise(leads, sigma=[0.5, 1], channel_axis=1).shape
    (4096, 2)
    """
    signal, bank = inputs.as_array("x", x), None if wavelet is _DEFAULT else as_bank(wavelet)
    dtype, shape = _computing_dtype(signal, dtype), signal.shape
    workers = worker_count(workers)
    if out is not None:
        inputs.check_out(out, shape, dtype, signal, rounds=True)
    method = one_of("method", method, [*METHODS, "adaptive"])
    rule, stationary = one_of("rule", rule, core.RULES), as_flag("stationary", stationary)
    axes = signal_axes(shape, axes, channel_axis, bank)
    if one_of("noise", noise, _NOISES) != "white" and sigma is not None:
        raise ValueError(f"sigma is the size of white noise, but noise={noise!r}; leave it out")
    sigmas = None if sigma is None else _sigma_by_item(sigma, shape, axes)
    if bank is None:
        bank = as_bank(default_wavelet(stationary, len(axes)))
    if mode is None:
        mode = "symmetric" if stationary else default_mode(bank)
    elif isinstance(mode, str) and mode.strip().lower() == "causal":
        raise ValueError(
            "mode='causal' cannot make denoise causal, as thresholds come from the whole signal; "
            "apply threshold to the result of stationary instead"
        )
    recipe = Recipe(
        bank, level, mode, stationary, method, rule, workers, None, noise == "correlated"
    )
    colour: tuple[int, ...] = ()
    if method == "adaptive":
        check_recipe(recipe, axes)
        colour = colour_axes(shape, axes, channel_axis)
    if noise == "poisson":
        check_counts(signal, dtype, axes[-1])

    try:
        result = _denoised(signal, dtype, axes, colour, sigmas, noise, recipe, out)
    except ValueError:
        explain_refusal(signal, axes, recipe)
        raise
    banded = recipe._replace(method=method if method in METHODS else "bayes", correlated=False)
    warn_of_amplification(banded, tuple(shape[axis] for axis in axes))
    return result


def estimate_noise(
    x: ArrayLike,
    axes: int | Iterable[int] | None = None,
    *,
    channel_axis: int | None = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
) -> Any:
    """Estimate the standard deviation of white noise.

    It comes from the median magnitude of the finest details. Flat regions have no say in it.

    Parameters
    ----------
    x, axes, channel_axis, dtype, workers
        As for `denoise`.

    Returns
    -------
    float or ndarray
        One number for each item, in the units of `x` and its shape without `axes`.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> photo = np.random.default_rng(0).normal(100, [2, 5, 3], (300, 400, 3))
    >>> wc.estimate_noise(photo).round()
    array([2., 5., 3.])
    """
    signal = inputs.as_array("x", x)
    dtype = _computing_dtype(signal, dtype)
    axes = signal_axes(signal.shape, axes, channel_axis, None)
    moved = np.moveaxis(signal, axes, range(-len(axes), 0))
    batch, lengths = moved.shape[: -len(axes)], moved.shape[-len(axes) :]
    return surveyed(moved.reshape(-1, *lengths), dtype, workers).sigma.reshape(batch)[()]
