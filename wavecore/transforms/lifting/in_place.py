"""Transforms that overwrite their input, with the coefficients interleaved."""

from collections.abc import Iterable

import numpy as np

from ..._checks import Array
from ..._engine import Plan, inputs, transform_of
from ..._engine.integer import INT32, extremes, magnitude
from ..._engine.runtime import worker_count
from ..._kernels import core
from ...banks import LiftingScheme
from ...banks.given import as_bank
from .rule import LiftingRule, interpolates
from .sweeps import sweeps

_TYPES = ("float32", "float64", "complex64", "complex128", "int32", "int64")
_NO_STEPS = LiftingScheme([])


def _run(plan: Plan, x: Array, workers: int, undo: bool) -> None:
    if not x.flags.aligned:
        aligned = x.astype(plan.dtype)
        _run(plan, aligned, workers, undo)
        x[...] = aligned
    elif not x.dtype.isnative:
        swapped = x.byteswap(inplace=True).view(plan.dtype)
        try:
            _run(plan, swapped, workers, undo)
        finally:
            x.byteswap(inplace=True)
    else:
        assert isinstance(plan.wavelet, LiftingScheme)
        reach = plan.wavelet._reach * (2 if plan.mode == "interval" else 1)
        lazy = LiftingRule.of(_NO_STEPS, plan.mode if plan.mode == "periodization" else "stepwise")
        rules = transform_of(plan).separable.rule, lazy
        order = -1 if undo else 1
        for view, axes, depth in list(sweeps(x, plan.axes, plan.level, reach))[::order]:
            split, merge = (
                core.Multilevel(view.shape, axes, (each,), x.dtype, depth)
                for each in rules[::order]
            )
            core.overwrite(view, split, merge, workers)


def _checked_plan(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
) -> Plan:
    inputs.check_writable("x", x)
    if x.dtype.name not in _TYPES:
        raise TypeError(
            f"x must hold its own coefficients, so its dtype must be one of {', '.join(_TYPES)}, "
            f"got {x.dtype}; convert it first"
        )
    bank = as_bank(scheme)
    if not isinstance(bank, LiftingScheme):
        raise TypeError(f"scheme must be a lifting scheme, got {bank!r}; {bank._way_to_lift}")
    shape = inputs.checked_shape("the shape of x", x.shape)
    plan = Plan(shape, x.dtype, bank, level, axes=axes, mode=mode, integer=x.dtype.kind == "i")
    modes = ["folded", "stepwise", "periodization", *["interval"] * interpolates(bank)]
    if plan.mode not in modes:
        raise ValueError(f"mode={plan.mode!r} cannot run in place; use the default or 'stepwise'")
    if transform_of(plan).size != x.size:
        raise ValueError(
            f"mode='periodization' runs in place only on lengths that divide by {2**plan.level}, "
            f"got shape {shape}; use the default mode, fewer levels, or axes= for those that do"
        )
    return plan


def _overflow(plan: Plan, x: Array) -> OverflowError | None:
    """The error to raise if lifting `x` could overflow."""
    if (transform := transform_of(plan).integers) is None:
        return None
    largest, limit = magnitude(extremes(x)), transform.limit(False, plan.dtype)
    if largest <= limit:
        return None
    return OverflowError(
        f"the signal reaches {largest}, but this transform could overflow {plan.dtype} past "
        f"{limit}; use {'int64, ' * (plan.dtype == INT32)}fewer levels, or smaller values"
    )


def lift(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    workers: int | None = None,
) -> Array:
    """Replace an array by its wavelet coefficients, with only a few small buffers.

    The values are those of `decompose`, interleaved. Along each axis, level j leaves its low band
    at the multiples of 2**j and its high band halfway between them.

    Parameters
    ----------
    x : ndarray
        A writable array in any layout. float32, float64, complex64 and complex128 get the linear
        transform; int32 and int64 get the integer one.
    scheme : str or LiftingScheme
        A lifting scheme or its name.
    level, axes, workers
        As for `decompose`.
    mode : str, optional
        A mode of the scheme that gives as many coefficients as samples.

    Returns
    -------
    ndarray
        `x` itself.

    Raises
    ------
    OverflowError
        If integers might not fit. `x` is then unchanged.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.lift(np.array([10, 20, 15, -7, 3, 100, 42]), "cdf53", 1)
    array([ 14,   8,  13, -16,  19,  78,  81])
    """
    plan = _checked_plan(x, scheme, level, axes, mode)
    count = worker_count(workers)
    if error := _overflow(plan, x):
        raise error
    _run(plan, np.asarray(x), count, undo=False)
    return x


def unlift(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    workers: int | None = None,
) -> Array:
    """Undo `lift`, in place.

    Parameters
    ----------
    x : ndarray
        Interleaved coefficients.
    scheme, level, axes, mode
        As they were for `lift`.
    workers : int, optional
        The number of threads; see `set_workers`.

    Returns
    -------
    ndarray
        `x` itself.

    Raises
    ------
    OverflowError
        If integers might not fit. `x` is then unchanged.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.unlift(np.array([14, 8, 13, -16, 19, 78, 81]), "cdf53", 1)
    array([ 10,  20,  15,  -7,   3, 100,  42])
    """
    plan = _checked_plan(x, scheme, level, axes, mode)
    count = worker_count(workers)
    _run(plan, np.asarray(x), count, undo=True)
    # The kernels wrap round on overflow, so lifting again restores x whatever happened.
    if error := _overflow(plan, x):
        _run(plan, np.asarray(x), count, undo=False)
        raise error
    return x
