"""Removing white Gaussian noise by thresholding."""

import math
import reprlib
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..._checks import Array, Floats, as_flag, one_of, real_in_range
from ..._engine import inputs
from ..._kernels import core
from ...banks.given import WaveletLike, as_bank
from .amplification import warn_of_amplification
from .axes import explain_refusal, signal_axes
from .batch import denoised_batch
from .recipe import Recipe, default_mode, default_wavelet
from .thresholds import METHODS


class _Default(str):
    """A name that was not asked for, and so gives way where its bank cannot run."""


_DEFAULT = _Default("hilbert")


def _sigma_by_item(sigma: ArrayLike, shape: tuple[int, ...], axes: tuple[int, ...]) -> Floats:
    batch = tuple(length for axis, length in enumerate(shape) if axis not in axes)
    given = inputs.as_array("sigma", sigma)
    if given.ndim == 0:
        return np.full(math.prod(batch), real_in_range("sigma", given.item(), 0, math.inf))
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
    return values.astype(np.float64).ravel()


def denoise(
    x: ArrayLike,
    wavelet: WaveletLike = _DEFAULT,
    sigma: ArrayLike | None = None,
    method: str = "bayes",
    axes: int | Iterable[int] | None = None,
    *,
    channel_axis: int | None = None,
    level: int | None = None,
    rule: str = "soft",
    mode: str | None = None,
    stationary: bool = False,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Array | None = None,
) -> Array:
    """Remove white Gaussian noise, with a threshold for each band that allows for its gain.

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
        each channel, broadcasts against the shape of `x` without `axes`. The default is an estimate
        from the median magnitude of the finest details.
    method : {"bayes", "sure", "universal"}, optional
        BayesShrink, SureShrink, or the universal threshold, which is smoother but blurs.
    axes : int or tuple of int, optional
        The default leaves out axes of up to four samples, such as colour, and those far shorter
        than the longest, such as the leads of a recording. Each item of the remaining batch gets
        its own `sigma` and thresholds.
    channel_axis : int, optional
        An axis that counts channels. `axes` then defaults to all others of more than four samples.
    level : int, optional
        The default leaves an approximation of at least 16 samples a side, or is 1.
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
        The number of threads for the transforms; see `set_workers`.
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
    >>> leads = np.stack([noisy, 2 * noisy], axis=1)
    >>> wc.denoise(leads, sigma=[0.5, 1], channel_axis=1).shape
    (4096, 2)
    """
    signal, bank = inputs.as_array("x", x), None if wavelet is _DEFAULT else as_bank(wavelet)
    dtype, shape = inputs.computing_dtype(signal.dtype, dtype, False), signal.shape
    inputs.checked_shape("the shape of x", shape)
    if out is not None:
        inputs.check_out(out, shape, dtype, signal, rounds=True)
    method, rule = one_of("method", method, METHODS), one_of("rule", rule, core.RULES)
    stationary, axes = (
        as_flag("stationary", stationary),
        signal_axes(shape, axes, channel_axis, bank),
    )
    sigmas = None if sigma is None else _sigma_by_item(sigma, shape, axes)
    if bank is None:
        bank = as_bank(default_wavelet(stationary, len(axes)))
    if mode is None:
        mode = "symmetric" if stationary else default_mode(bank)
    recipe = Recipe(bank, level, mode, stationary, method, rule, workers)

    lengths, last = tuple(shape[axis] for axis in axes), range(signal.ndim - len(axes), signal.ndim)
    moved = np.moveaxis(signal, axes, last)
    # Only a batch of one axis, or none, is sure to be a view once it is reshaped.
    direct = None
    if out is not None and signal.ndim <= len(axes) + 1:
        direct = np.moveaxis(out, axes, last).reshape(-1, *lengths)
    try:
        result = denoised_batch(moved.reshape(-1, *lengths), dtype, sigmas, recipe, direct)
    except ValueError:
        explain_refusal(signal, axes, recipe)
        raise
    warn_of_amplification(recipe, lengths)
    if out is None:
        return inputs.as_native(np.moveaxis(result.reshape(moved.shape), last, axes), dtype)
    if result is not direct:
        inputs.copy_into(np.moveaxis(out, axes, last), result.reshape(moved.shape))
    return out
