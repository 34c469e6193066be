"""Shrinking coefficients by their magnitudes."""

import math
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import singledispatch
from typing import Any, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, integer_in_range, one_of, real_in_range
from .._engine import Coefficients, Plan, check_belongs, inputs, transform_of
from .._engine.contract import Band
from .._kernels import core


class _HasPlan(Protocol):
    """Coefficients, in memory or lazy."""

    @property
    def plan(self) -> Plan: ...


_AnyCoefficients = TypeVar("_AnyCoefficients", bound=_HasPlan)
Thresholds: TypeAlias = ArrayLike | Sequence[Any] | Mapping[int, Any] | _HasPlan

# Takes a name and what a user gave for it to a number or an array of thresholds.
Check: TypeAlias = Callable[[str, Any], Any]

_LONG_RUN = 128  # numbers with one threshold that repay a call of the kernel


def _apply(
    kernel: Callable[..., None],
    source: Array,
    target: Array,
    thresholds: ArrayLike,
    rule: str,
    ratio: float,
) -> None:
    dtype = inputs.working_dtype("c", target.dtype)
    result = target if inputs.is_native(target, dtype) else core.empty(target.shape, dtype)
    kernel(inputs.as_native(source, dtype), result, thresholds, rule, ratio)
    if result is not target:
        inputs.copy_into(target, result)


def shrink(source: Array, target: Array, thresholds: ArrayLike, rule: str, ratio: float) -> None:
    """Fill `target`, which may be `source`. Its runs of equal length each have a threshold."""
    _apply(core.shrink, source, target, thresholds, rule, ratio)


def shrink_each(
    source: Array, target: Array, thresholds: float | Array, rule: str, ratio: float
) -> None:
    """The same, with thresholds that broadcast to `source`."""
    if not isinstance(thresholds, np.ndarray):
        shrink(source, target, thresholds, rule, ratio)
        return
    spread = np.broadcast_to(thresholds, source.shape)
    runs = spread
    while runs.size and runs.ndim and (runs.strides[-1] == 0 or runs.shape[-1] == 1):
        runs = runs[..., 0]
    if 0 < runs.size * _LONG_RUN <= spread.size:
        shrink(source, target, runs.astype(np.float64), rule, ratio)
        return
    parts = np.dtype(inputs.sample_type_of(inputs.working_dtype("c", target.dtype)))
    with np.errstate(over="ignore", under="ignore"):
        each = inputs.as_native(spread, parts)
    _apply(core.shrink_each, source, target, each, rule, ratio)


def _is_single(value: Any) -> bool:
    if isinstance(value, np.ndarray | np.generic):
        return value.ndim == 0
    return isinstance(value, str) or not (hasattr(value, "__len__") or hasattr(value, "__array__"))


def checked_thresholds(name: str, value: Any) -> float | Array:
    """A number or an array of them, none negative or NaN."""
    if _is_single(value):
        return real_in_range(
            name, value[()] if isinstance(value, np.ndarray) else value, 0, math.inf
        )
    array = inputs.as_array(name, value)
    if array.dtype.kind not in "iuf":
        raise TypeError(
            f"{name} must hold real numbers, got {reprlib.repr(value)} of dtype {array.dtype}"
        )
    real_in_range(f"each of {name}", array.min() if array.size else 0, 0, math.inf)
    return array


def larger_part(values: Any) -> Any:
    """The thresholds that a complex band holds, where a user may have filled one part or both."""
    if values.dtype.kind != "c":
        return values
    least = np.minimum(values.real, values.imag)
    return np.where(least < 0, least, np.maximum(values.real, values.imag))


def _fitted(name: str, thresholds: Any, shape: tuple[int, ...]) -> Any:
    given = getattr(thresholds, "shape", ())
    pairs = zip(given[::-1], shape[::-1], strict=False)
    if len(given) > len(shape) or any(n not in (1, length) for n, length in pairs):
        raise ValueError(
            f"{name} has shape {given}, which does not broadcast to the {shape} of its "
            "coefficients; give each axis their length or 1"
        )
    return thresholds


def _by_level(value: Any, plan: Plan) -> Mapping[int, Any] | None:
    """What `value` gives each level, or None if it is laid out as the coefficients are."""
    levels, size = plan.level, transform_of(plan).size
    if isinstance(value, Mapping):
        return {
            integer_in_range("each level in value", level, 1, levels): each
            for level, each in value.items()
        }
    if isinstance(value, Coefficients):
        check_belongs("value", value, plan)
        return None
    if hasattr(value, "plan"):
        raise TypeError("value is lazy but c is not; pass value.compute()")
    if getattr(value, "ndim", None) == 0:
        return dict.fromkeys(range(1, levels + 1), value)
    if len(value) == levels:
        return dict(enumerate(value, start=1))
    if len(value) != size or getattr(value, "ndim", 1) != 1:
        raise ValueError(
            f"value must be one number or {levels}, finest level first, or a flat array of {size} "
            f"like c.data, got {reprlib.repr(value)}"
        )
    return None


def _whole_level(plan: Plan, level: int) -> Band:
    """Its details as one flat band, which spares a loop over many packets."""
    span, paired = (
        transform_of(plan).detail_span(level),
        next(transform_of(plan).details(level)).paired,
    )
    return Band(span.start, span.stop, ((span.stop - span.start) // (1 + paired),), paired)


def from_entries(shape: tuple[int, ...], paired: bool, entries: Array) -> Array:
    """The thresholds of a band, from those of its entries in a flat array."""
    checked_thresholds("value", entries)
    return (np.maximum(entries[::2], entries[1::2]) if paired else entries).reshape(shape)


def band_thresholds(
    plan: Plan, value: Any, check: Check, *, joins_bands: bool
) -> Iterator[tuple[Band, Any]]:
    """Each band that `value` speaks of, and thresholds that broadcast to it.

    If it `joins_bands`, a level that needs no shapes comes as one flat band.
    """

    def bands_of(level: int, is_flat: bool) -> list[Band]:
        if is_flat and joins_bands:
            return [_whole_level(plan, level)]
        return list(transform_of(plan).details(level))

    if _is_single(value) and not hasattr(value, "plan"):
        number = check("value", value)
        for level in range(1, plan.level + 1):
            yield from ((band, number) for band in bands_of(level, is_flat=True))
        return
    levels = _by_level(value, plan)
    if levels is None:
        flat = larger_part(value.data) if isinstance(value, Coefficients) else value
        flat = _fitted("value", inputs.as_array("value", flat), (transform_of(plan).size,))
        for level in range(1, plan.level + 1):
            for band in bands_of(level, is_flat=True):
                yield band, from_entries(band.shape, band.paired, flat[band.start : band.stop])
        return
    for level, given in levels.items():
        name, bands = f"value for level {level}", bands_of(level, _is_single(given))
        if not isinstance(given, tuple):
            checked = [check(name, given)] * len(bands)
        elif len(given) == len(bands):
            checked = [check(name, each) for each in given]
        else:
            raise ValueError(
                f"{name} is a tuple of {len(given)}, but the level has {len(bands)} bands; give "
                "one for each band, or an array to broadcast to them all"
            )
        for band, each in zip(bands, checked, strict=True):
            yield band, _fitted(name, each, band.shape)


def _target(source: Array, out: Array | None, dtype: np.dtype[Any]) -> Array:
    if out is None:
        return core.empty(source.shape, dtype)
    if out is source:
        inputs.check_writable("out", out)
    else:
        inputs.check_out(out, source.shape, dtype, source)
    return out


def _apart(thresholds: float | Array, target: Array) -> float | Array:
    """Thresholds that writing to `target` leaves as they are."""
    if isinstance(thresholds, np.ndarray) and np.may_share_memory(thresholds, target):
        return thresholds.copy()
    return thresholds


@singledispatch
def thresholded(c: Any, value: Any, rule: str, ratio: float, out: Any) -> Any:
    """`threshold` for a kind of `c`, once the rule is checked. Lazy coefficients register here."""
    source = inputs.as_array("c", c)
    thresholds = _fitted("value", checked_thresholds("value", value), source.shape)
    target = _target(source, out, inputs.working_dtype("c", source.dtype))
    shrink_each(source, target, _apart(thresholds, target), rule, ratio)
    return target


@thresholded.register
def _(c: Coefficients, value: Any, rule: str, ratio: float, out: Any) -> Any:
    work = list(band_thresholds(c.plan, value, checked_thresholds, joins_bands=True))
    if out is not None:
        check_belongs("out", out, c.plan)
    dtype = inputs.working_dtype("c", c.data.dtype)
    data = _target(c.data, None if out is None else out.data, c.data.dtype)
    work = [(band, _apart(thresholds, data)) for band, thresholds in work]
    if data is not c.data:
        data[...] = c.data
    for band, thresholds in work:
        entries = data[band.start : band.stop]
        if band.paired:
            pairs = inputs.as_native(entries, dtype)
            numbers = pairs.view(pairs.dtype.char.upper()).reshape(band.shape)
            shrink_each(numbers, numbers, thresholds, rule, ratio)
            if pairs is not entries:
                entries[...] = pairs
        else:
            numbers = entries.reshape(band.shape)
            shrink_each(numbers, numbers, thresholds, rule, ratio)
    return c.like(data) if out is None else out


@overload
def threshold(
    c: _AnyCoefficients,
    value: Thresholds,
    rule: str = ...,
    *,
    ratio: float = ...,
    out: _AnyCoefficients | None = ...,
) -> _AnyCoefficients: ...
@overload
def threshold(
    c: ArrayLike, value: ArrayLike, rule: str = ..., *, ratio: float = ..., out: Array | None = ...
) -> Array: ...
def threshold(c: Any, value: Any, rule: str = "soft", *, ratio: float = 2, out: Any = None) -> Any:
    """Zero the details whose magnitude is below a threshold, and shrink the others by a rule.

    Parameters
    ----------
    c : Coefficients, LazyCoefficients or array_like
        The approximation is left alone, and complex numbers keep their phase. Integer coefficients
        stay integers. A plain array is all details. Lazy coefficients stay lazy.
    value : float, sequence, mapping, array_like or Coefficients
        One threshold t, or one for each level from the finest, or ``{level: t}`` for some levels.
        A level's t is a number, an array that broadcasts to its bands, or a tuple of those with
        one for each band. Coefficients of the same plan, or a flat array like ``c.data``, give each
        coefficient its own; a complex one takes the larger of its two parts' thresholds. For a
        plain array, `value` is anything that broadcasts to it.
    rule : {"soft", "hard", "garrote", "firm"}, optional
        A magnitude m above t becomes m - t, stays m, becomes m - t**2 / m, or rises in a straight
        line until it meets m at ``ratio * t``. The hard rule also keeps m = t.
    ratio : float, optional
        For the firm rule. At 1 it is the hard rule, and at infinity the soft one.
    out : Coefficients, LazyCoefficients or ndarray, optional
        Where to write. Pass `c` itself to work in place.

    Returns
    -------
    Coefficients, LazyCoefficients or ndarray

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.threshold([0.5, 3, -2], 1)
    array([ 0.,  2., -1.])
    >>> wc.threshold([0.5, 3, -2], [0, 1, 1.5])
    array([ 0.5,  2. , -0.5])
    >>> c = wc.decompose([1, 2, 8, 9], "haar")
    >>> wc.reconstruct(wc.threshold(c, 1, "hard", out=c))
    array([1.5, 1.5, 8.5, 8.5])
    """
    rule, ratio = one_of("rule", rule, core.RULES), real_in_range("ratio", ratio, 1, math.inf)
    return thresholded(c, value, rule, ratio, out)
