"""Turning what users hold into what the kernels take."""

import reprlib
from collections.abc import Iterable
from functools import cache
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, as_integer
from .._kernels import core

_WORKING_TYPES = {"e": "f", "f": "f", "d": "d", "F": "F", "D": "D"}
_PANEL_COLUMNS = 16
_MISSING = {"NAType", "MaskedConstant"}


def _has_masked_values(x: object, depth: int) -> bool:
    """Whether `x`, which makes an array of `depth` axes, or any row of it is masked."""
    if isinstance(x, list | tuple):
        return depth > 1 and any(_has_masked_values(item, depth - 1) for item in x)
    array = np.asanyarray(x)
    return type(array) is not np.ndarray and bool(np.any(getattr(array, "mask", False)))


def _unboxed(name: str, objects: Array) -> Array:
    """Python's numbers in the type that a list of them would take; anything else as it is."""
    kinds = set(map(type, objects.flat))
    others = {kind.__name__ for kind in kinds if not issubclass(kind, Number | np.bool_)}
    if others and others <= _MISSING:
        raise ValueError(f"{name} has missing values; fill them, as a table's interpolate() does")
    if others:
        return objects
    numbers = np.array(objects.tolist()).reshape(objects.shape)
    if numbers.dtype.hasobject:  # fractions, decimals or very large integers
        is_complex = any(issubclass(kind, complex | np.complexfloating) for kind in kinds)
        return objects.astype(complex if is_complex else float)
    return numbers


def as_numbers(x: ArrayLike, name: str = "data") -> Array:
    """As `numpy.asarray`, but numbers that come as objects get a type of their own."""
    array = np.asarray(x)
    return _unboxed(name, array) if array.dtype.hasobject else array


def as_array(name: str, x: ArrayLike) -> Array:
    """`x` as a plain array, without a copy where it is one. Masked values are refused."""
    if type(x) is not np.ndarray:
        try:
            array = np.asanyarray(x)
        except ValueError as error:
            raise ValueError(
                f"{name} must be a rectangular array of numbers, got {reprlib.repr(x)}"
            ) from error
        if _has_masked_values(x if isinstance(x, list | tuple) else array, array.ndim):
            raise ValueError(
                f"{name} has masked values; interpolate them, or fill them as in "
                f"{name}.filled({name}.mean())"
            )
        x = array
    return as_numbers(x, name)


def working_dtype(name: str, dtype: DTypeLike) -> np.dtype[Any]:
    """The floating-point type in which data of `dtype` are transformed."""
    given = np.dtype(dtype)
    if given.kind in "biu":
        return np.dtype(np.float64)
    if given.char not in _WORKING_TYPES:
        raise TypeError(
            f"{name} must hold numbers of at most double precision, got dtype {given}; "
            "convert to float32, float64, complex64 or complex128"
        )
    return np.dtype(_WORKING_TYPES[given.char])


@cache
def sample_type_of(dtype: np.dtype[Any]) -> str:
    """The kernels' name for the type of a number's parts."""
    return np.empty(0, dtype).real.dtype.name


def signal_dtype(name: str, dtype: DTypeLike, integer: bool) -> np.dtype[Any]:
    """The type in which a signal of `dtype` comes back from a round trip."""
    if not integer:
        return working_dtype(name, dtype)
    given = np.dtype(dtype)
    if given.kind not in "biu":
        raise TypeError(
            f"{name} must hold integers when integer=True, got dtype {given}; "
            "round and convert it, or leave integer=False"
        )
    return np.dtype(given.name)


def computing_dtype(given: np.dtype[Any], dtype: DTypeLike | None, integer: bool) -> np.dtype[Any]:
    """The `signal_dtype` of `x`, which holds `given`, unless a user's `dtype` chooses another."""
    own = signal_dtype("x", given, integer)
    if dtype is None:
        return own
    chosen = np.dtype(dtype).newbyteorder("=")
    if chosen != signal_dtype("dtype", chosen, integer):
        raise TypeError(
            f"dtype must be float32, float64, complex64 or complex128, got {chosen}; "
            "for integer coefficients, use integer=True"
        )
    if own.kind == "c" and chosen.kind != "c":
        raise TypeError(f"x holds {given}, so dtype must be complex64 or complex128, got {chosen}")
    return chosen


def as_integers(name: str, values: int | Iterable[int]) -> tuple[int, ...]:
    """One integer or several, as a tuple."""
    if isinstance(values, Iterable) and getattr(values, "ndim", 1) != 0:
        return tuple(as_integer(f"each of {name}", value) for value in values)
    return (as_integer(name, values),)


def checked_shape(name: str, shape: int | Iterable[int]) -> tuple[int, ...]:
    """`shape` as a tuple of at least one positive length."""
    lengths = as_integers(name, shape)
    if not lengths or min(lengths) < 1:
        raise ValueError(
            f"{name} is {lengths}, but a transform needs at least one axis and no empty one"
        )
    if len(lengths) > core.MAX_DIMENSIONS:
        raise ValueError(f"{name} must have at most {core.MAX_DIMENSIONS} axes, got {len(lengths)}")
    return lengths


def checked_axes(axes: int | Iterable[int] | None, ndim: int) -> tuple[int, ...]:
    """`axes` as distinct non-negative indices, in the order given."""
    given = tuple(range(ndim)) if axes is None else as_integers("axes", axes)
    if not 1 <= len(given) <= core.MAX_AXES:
        raise ValueError(f"axes must name from 1 to {core.MAX_AXES} axes, got {given}")
    if not all(-ndim <= axis < ndim for axis in given):
        raise np.exceptions.AxisError(
            f"axes={axes!r} is out of range for {ndim}-dimensional data; "
            f"use axes from {-ndim} to {ndim - 1}"
        )
    indices = tuple(axis % ndim for axis in given)
    if len(set(indices)) < len(indices):
        raise ValueError(f"axes={axes!r} repeats an axis; name each one once")
    return indices


def is_native(array: Array, dtype: np.dtype[Any]) -> bool:
    """Whether the kernels can use the memory of `array` as it is."""
    flags = array.flags
    return flags.c_contiguous and flags.aligned and (array.dtype is dtype or array.dtype == dtype)


def copy_into(target: Array, source: Array) -> None:
    """Copy between any two layouts and types. Floats are rounded and clipped to integers."""
    if core.copy(target, source):
        return
    if target.dtype.kind in "biu" and source.dtype.kind == "f":
        # Only the kernel rounds and clips.
        rounded = core.empty(target.shape, target.dtype.newbyteorder("="))
        core.copy(rounded, as_native(source, working_dtype("the source", source.dtype)))
        source = rounded
    strided = source if target.flags.c_contiguous else target
    steps = [abs(s) for s, n in zip(strided.strides, strided.shape, strict=True) if n > 1 and s]
    if strided.size < 1 << 16 or not steps or steps[-1] <= max(min(steps), 256):
        np.copyto(target, source, casting="unsafe")
        return
    # NumPy would touch a new page for every sample; a panel reuses its few pages and lines.
    columns = max(_PANEL_COLUMNS, (1 << 14) * strided.shape[-1] // strided.size)
    for start in range(0, strided.shape[-1], columns):
        panel = np.s_[..., start : start + columns]
        np.copyto(target[panel], source[panel], casting="unsafe")


def as_native(array: Array, dtype: np.dtype[Any]) -> Array:
    """`array`, or a copy of it, that the kernels can read."""
    if is_native(array, dtype):
        return array
    copy = core.empty(array.shape, dtype)
    copy_into(copy, array)
    return copy


def as_parts(array: Array) -> Array:
    """A real view with one more axis, which holds the parts of a complex number."""
    return array[..., None].view(np.empty(0, array.dtype).real.dtype)


def has_parts_of(array: Array, dtype: np.dtype[Any]) -> bool:
    """Whether `array` is complex just if `dtype` is, so that their parts correspond."""
    return (array.dtype.kind == "c") == (dtype.kind == "c")


def _overlap(a: Array, b: Array) -> bool:
    try:
        return np.shares_memory(a, b, 10_000)  # type: ignore[arg-type]
    except np.exceptions.TooHardError:
        return True


def check_writable(name: str, array: object) -> None:
    """Refuse anything but an array whose every element can take a value of its own."""
    if not isinstance(array, np.ndarray) or _has_masked_values(array, 0):
        raise TypeError(f"{name} must be a NumPy array with no mask, got {type(array).__name__}")
    flags = array.flags
    if not flags.writeable:
        raise ValueError(f"{name} is read-only; pass a writable array")
    if not flags.c_contiguous:
        extent = array.itemsize
        for stride, length in sorted(zip(map(abs, array.strides), array.shape, strict=True)):
            if length > 1 and stride < extent:
                raise ValueError(f"{name} overlaps itself; pass an array of its own")
            extent += stride * (length - 1)


def check_out(
    out: Array, shape: tuple[int, ...], dtype: np.dtype[Any], source: Array, rounds: bool = False
) -> None:
    """Refuse an `out` that cannot take the result. If that `rounds`, a real one fits integers."""
    check_writable("out", out)
    if out.shape != shape:
        raise ValueError(f"out must have shape {shape}, got {out.shape}")
    rounds = rounds and dtype.kind == "f"
    if dtype not in (out.dtype, out.dtype.newbyteorder()) and not (
        rounds and out.dtype.kind in "iu"
    ):
        others = "; integers would do too" * rounds
        raise TypeError(f"out must have dtype {dtype}, got {out.dtype}{others}")
    if _overlap(out, source):
        raise ValueError("out overlaps the input; pass an array of its own")
