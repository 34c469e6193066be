"""The one-call interface, over a small cache of plans."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._caches import cached, on_clear
from .._checks import Array
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank
from . import inputs
from .coefficients import Coefficients, checked_coefficients
from .contract import FORWARD, INVERSE, Variant
from .plan import Plan
from .runtime import default_workers


def _plan_for(
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    wavelet: WaveletLike,
    name: str | None,  # keeps equal banks with different names apart in the cache
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
    integer: bool,
    variant: Variant | None,
) -> Plan:
    inputs.signal_dtype("x", dtype, integer is True)
    inputs.checked_shape("the shape of x", shape)
    return Plan._of(variant, shape, dtype, wavelet, level, axes, mode, integer)


_cached_plan_for = cached()(_plan_for)


_IMMUTABLE = (str, Bank)
# The wavelet, level, axes and mode of the latest call of decompose, and its plan.
_latest: tuple[object, object, object, object, Plan | None] = (None,) * 5


@on_clear
def _forget_latest() -> None:
    global _latest
    _latest = (None,) * 5


def _is_plain(given: object) -> bool:
    return (
        given is None
        or type(given) is int
        or (type(given) is tuple and {*map(type, given)} == {int})
    )


def plan_for(
    signal: Array,
    wavelet: WaveletLike,
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
    integer: bool,
    variant: Variant | None,
) -> Plan:
    """The plan for a user's arguments, made anew only if it is not among the latest."""
    name = None
    if type(wavelet) is not str:
        wavelet = as_bank(wavelet)
        name = wavelet.name
    # The cache would take (0.0,) for (0,), so only plain integers skip the check.
    if not _is_plain(axes):
        axes = inputs.checked_axes(axes, signal.ndim)
    arguments: tuple[Any, ...] = (
        signal.shape,
        signal.dtype,
        wavelet,
        name,
        level,
        axes,
        mode,
        integer,
        variant,
    )
    try:
        plan = _cached_plan_for(*arguments)
    except TypeError:
        plan = None
    # The cache may only have found an argument unhashable; the plan says what is wrong with it.
    plan = plan or _plan_for(*arguments)
    if plan._warnings:
        plan._warn()
    return plan


def decompose(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    integer: bool = False,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the multilevel wavelet transform of an array of any number of dimensions.

    Parameters
    ----------
    x : array_like
        The signal; it is never written to. float32, float64, complex64 and complex128 keep their
        type, float16 becomes float32, and integers and bools become float64 unless `integer`.
    wavelet : str or bank
        A name from `wavelist`, a bank, or anything with a ``filter_bank`` attribute.
    level : int, optional
        The number of levels, from 0 to 64. The default is the deepest at which some coefficients
        are still clear of the boundary.
    axes : int or tuple of int, optional
        The axes to transform, all by default and at most 16. The others are a batch.
    mode : str, optional
        How the signal continues past its ends. The default is the bank's own, ``"symmetric"`` for a
        `FilterBank`.
    integer : bool, optional
        Map integers to integers without loss, in int32 or, where the input needs it, int64. This
        needs lifting steps. `reconstruct` then restores the type of `x`.
    workers : int, optional
        The number of threads; see `set_workers`.
    out : Coefficients, optional
        The result of an earlier call with the same arguments, to overwrite.

    Returns
    -------
    Coefficients

    Warns
    -----
    UserWarning
        If `axes` is left out and one axis looks like colours or channels, or if a round trip would
        lose over half the digits.

    See Also
    --------
    reconstruct : The inverse.
    Plan : The same transform with its adjoints.

    Examples
    --------
    >>> import wavecore as wc
    >>> c = wc.decompose([1, 3, 5, 7], "haar")
    >>> c.approx, c.details[2]
    (array([8.]), (array([-4.]),))
    """
    global _latest
    # On a short signal, finding the plan would take as long as running it.
    its_wavelet, its_level, its_axes, its_mode, plan = _latest
    if (
        wavelet is its_wavelet
        and level is its_level
        and axes is its_axes
        and mode is its_mode
        and integer is False
        and workers is None
        and out is None
        and plan is not None
        and (data := plan._shortcuts[FORWARD](x, None, default_workers())) is not None
    ):
        return plan._coefficients(data)

    signal = inputs.as_array("x", x)
    plan = plan_for(signal, wavelet, level, axes, mode, integer, None)
    if (
        integer is False
        and isinstance(wavelet, _IMMUTABLE)
        and not plan._warnings
        and _is_plain(level)
        and _is_plain(axes)
    ):
        _latest = wavelet, level, axes, mode, plan
    return plan._split(FORWARD, signal, out, workers)


def reconstruct(c: Coefficients, *, workers: int | None = None, out: Array | None = None) -> Array:
    """Compute the signal that has the given coefficients.

    Parameters
    ----------
    c : Coefficients
        The result of a transform, changed or not.
    workers : int, optional
        The number of threads; see `set_workers`.
    out : ndarray, optional
        An array of the result's shape and type, to overwrite.

    Returns
    -------
    ndarray
        An array of the original shape, odd lengths included.

    Examples
    --------
    >>> import wavecore as wc
    >>> c = wc.decompose([1, 2, 3, 4, 5], "haar", level=1)
    >>> wc.reconstruct(c)
    array([1., 2., 3., 4., 5.])
    >>> c.details[1][0][:] = 0
    >>> wc.reconstruct(c)
    array([1.5, 1.5, 3.5, 3.5, 5. ])
    """
    plan = (c if type(c) is Coefficients else checked_coefficients("c", c))._plan
    return plan._merge(INVERSE, c, out, workers)
