"""Shrinking coefficients by their magnitudes."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, integer_in_range, one_of, real_in_range
from ._kernels import core
from .transforms import Coefficients, inputs, runtime

Thresholds: TypeAlias = float | Sequence[float] | Mapping[int, float] | Array


def shrink(source: Array, target: Array, thresholds: ArrayLike, rule: str, ratio: float) -> None:
    """Fill `target`, which may be `source`. Its runs of equal length each have a threshold."""
    dtype = inputs.working_dtype("c", target.dtype)
    result = target if inputs.is_native(target, dtype) else core.empty(target.shape, dtype)
    core.shrink(inputs.as_native(source, dtype), result, thresholds, rule, ratio, runtime.isa)
    if result is not target:
        inputs.copy_into(target, np.rint(result) if target.dtype.kind in "biu" else result)


def _checked_value(value: Any) -> float:
    return real_in_range(
        "value", value[()] if isinstance(value, np.ndarray) else value, 0, math.inf
    )


def _by_level(value: Any, levels: int) -> dict[int, float]:
    if isinstance(value, Mapping):
        return {
            integer_in_range("each level in value", level, 1, levels): _checked_value(each)
            for level, each in value.items()
        }
    if isinstance(value, Real | str) or np.ndim(value) == 0:
        return dict.fromkeys(range(1, levels + 1), _checked_value(value))
    if len(value) != levels:
        raise ValueError(f"value must be one number or {levels}, finest level first, got {value!r}")
    return dict(enumerate(map(_checked_value, value), start=1))


def _target(source: Array, out: Array | None, dtype: np.dtype[Any]) -> Array:
    if out is None:
        return core.empty(source.shape, dtype)
    if out is source:
        inputs.check_writable("out", out)
    else:
        inputs.check_out(out, source.shape, dtype, source)
    return out


def _threshold_details(
    c: Coefficients, value: Thresholds, rule: str, ratio: float, out: Coefficients | None
) -> Coefficients:
    transform, values = c.plan._transform, _by_level(value, c.level)
    if out is not None:
        c.plan._check_coefficients("out", out)
    inputs.working_dtype("c", c.data.dtype)
    data = _target(c.data, None if out is None else out.data, c.data.dtype)
    if data is not c.data:
        data[...] = c.data
    for level, each in values.items():
        details = data[transform.detail_span(level)]
        if next(transform.details(level)).paired:
            pairs = inputs.as_native(details, inputs.working_dtype("c", data.dtype))
            numbers = pairs.view(pairs.dtype.char.upper())
            shrink(numbers, numbers, each, rule, ratio)
            if pairs is not details:
                details[...] = pairs
        else:
            shrink(details, details, each, rule, ratio)
    return c.like(data) if out is None else out


@overload
def threshold(
    c: Coefficients,
    value: Thresholds,
    rule: str = ...,
    *,
    ratio: float = ...,
    out: Coefficients | None = ...,
) -> Coefficients: ...
@overload
def threshold(
    c: ArrayLike, value: float, rule: str = ..., *, ratio: float = ..., out: Array | None = ...
) -> Array: ...
def threshold(c: Any, value: Any, rule: str = "soft", *, ratio: float = 2, out: Any = None) -> Any:
    """Zero the details whose magnitude is below a threshold, and shrink the others by a rule.

    Parameters
    ----------
    c : Coefficients or array_like
        The approximation is left alone, and complex numbers keep their phase. Integer coefficients
        stay integers. A plain array is all details.
    value : float, sequence or mapping
        One threshold t, or one for each level from the finest, or ``{level: t}`` for some levels.
    rule : {"soft", "hard", "garrote", "firm"}, optional
        A magnitude m above t becomes m - t, stays m, becomes m - t**2 / m, or rises in a straight
        line until it meets m at ``ratio * t``. The hard rule also keeps m = t.
    ratio : float, optional
        For the firm rule. At 1 it is the hard rule, and at infinity the soft one.
    out : Coefficients or ndarray, optional
        Where to write. Pass `c` itself to work in place.

    Returns
    -------
    Coefficients or ndarray

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.threshold([0.5, 3, -2], 1)
    array([ 0.,  2., -1.])
    >>> c = wc.decompose([1, 2, 8, 9], "haar")
    >>> wc.reconstruct(wc.threshold(c, 1, "hard", out=c))
    array([1.5, 1.5, 8.5, 8.5])
    """
    rule, ratio = one_of("rule", rule, core.RULES), real_in_range("ratio", ratio, 1, math.inf)
    if isinstance(c, Coefficients):
        return _threshold_details(c, value, rule, ratio, out)
    source, value = inputs.as_array("c", c), _checked_value(value)
    target = _target(source, out, inputs.working_dtype("c", source.dtype))
    shrink(source, target, value, rule, ratio)
    return target
