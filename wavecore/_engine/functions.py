"""The one-call interface."""

from collections.abc import Iterable
from typing import Any

from numpy import ndarray
from numpy.typing import ArrayLike, DTypeLike

from .._caches import on_clear
from .._checks import Array, warn
from ..banks.given import WaveletLike, as_bank
from . import inputs
from .coefficients import Coefficients, checked_coefficients
from .contract import FORWARD, INVERSE, Variant
from .plan import new_plan
from .planner import planner_for
from .runtime import default_workers

# The latest plain call of `decompose` that found its plan, and that plan. On 256 samples, looking
# for it again would add half to the time.
_repeated: tuple[Any, ...]


def _forget_call() -> None:
    global _repeated
    _repeated = (object(),) * 6


_forget_call()
on_clear(_forget_call)


def transformed(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
    integer: bool,
    dtype: DTypeLike | None,
    variant: Variant | None,
    workers: int | None,
    out: Coefficients | None,
) -> Coefficients:
    """`decompose`, or a variant of it."""
    global _repeated
    if type(x) is not ndarray or x.dtype.hasobject:
        x = inputs.as_array("x", x)
    if type(wavelet) is not str:
        wavelet = as_bank(wavelet)
    planner = planner_for(wavelet, x.dtype, x.ndim, level, axes, mode, integer, dtype, variant)
    if (plan := planner.plans.get(x.shape)) is None:
        plan = new_plan(planner, x.shape)
    elif variant is None and dtype is None and integer is False and not plan._warnings:
        _repeated = wavelet, level, axes, mode, x.dtype, plan
    for message in plan._warnings:
        warn(message)
    return plan._split(FORWARD, x, out, workers, True)


def decompose(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    integer: bool = False,
    dtype: DTypeLike | None = None,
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
    dtype : data-type, optional
        The type to compute in, such as float32 for integers. `x` is converted a tile at a time.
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
    its_wavelet, its_level, its_axes, its_mode, its_type, plan = _repeated
    if (
        wavelet is its_wavelet
        and level is its_level
        and axes is its_axes
        and mode is its_mode
        and integer is False
        and dtype is None
        and workers is None
        and out is None
        and type(x) is ndarray
        and x.dtype is its_type
        and (data := plan._attempt(FORWARD, x, None, default_workers())) is not None
    ):
        c: Coefficients = object.__new__(plan._container)
        c._plan, c._data = plan, data
        return c
    return transformed(x, wavelet, level, axes, mode, integer, dtype, None, workers, out)


def reconstruct(c: Coefficients, *, workers: int | None = None, out: Array | None = None) -> Array:
    """Compute the signal that has the given coefficients.

    Parameters
    ----------
    c : Coefficients
        The result of a transform, changed or not.
    workers : int, optional
        The number of threads; see `set_workers`.
    out : ndarray, optional
        An array of the result's shape and type, to overwrite. A real signal may also go into
        integers: it is then rounded, and clipped to their range.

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
