"""Argument checks and type names that every layer uses."""

import operator
import os
import sys
import warnings
from collections.abc import Collection, Iterator
from numbers import Real
from types import FrameType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]


def as_integer(name: str, value: Any) -> int:
    """`value` as an int. Floats and bools are refused."""
    try:
        if not isinstance(value, bool | np.bool_):
            return operator.index(value)
    except TypeError:
        pass
    raise TypeError(f"{name} must be an integer, got {value!r}")


def integer_in_range(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`, both included."""
    number = as_integer(name, value)
    if not low <= number <= high:
        raise ValueError(f"{name} must be from {low} to {high}, got {number}")
    return number


def real_in_range(name: str, value: Any, low: float, high: float) -> float:
    """`value` as a float from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    number = float(value) if isinstance(value, np.floating) else value  # or the limits are narrowed
    if number < low or not number <= high:
        raise ValueError(f"{name} must be from {low} to {high}, got {value}")
    return float(value)


def as_flag(name: str, value: Any) -> bool:
    """`value` as a bool. Nothing else is taken for one."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """`value`, which must be among the `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")
    return value


def real_array(name: str, values: ArrayLike) -> Floats:
    """A float64 copy of finite, real numbers."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO":
            raise TypeError
        numbers = array.astype(np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a sequence of real numbers, got {values!r}") from None
    if not np.isfinite(numbers).all():
        raise ValueError(f"{name} must be finite, got {values!r}")
    return numbers


def scaled_sanely(name: str, taps: Floats) -> Floats:
    """`taps`, whose products must neither overflow nor vanish."""
    if not 1e-100 < (largest := np.abs(taps).max()) < 1e100:
        raise ValueError(
            f"{name} must have its largest tap between 1e-100 and 1e100, got {largest}"
        )
    return taps


def real_vector(name: str, values: ArrayLike, max_size: int) -> Floats:
    """A float64 copy of a short, finite, real sequence."""
    vector = real_array(name, values)
    if vector.ndim != 1 or not 1 <= vector.size <= max_size:
        raise ValueError(
            f"{name} must be one-dimensional with 1 to {max_size} entries, got shape {vector.shape}"
        )
    return vector


def frozen(array: Floats) -> Floats:
    """A copy that cannot be made writable, with -0.0 as 0.0 so that equal values hash alike."""
    return np.ndarray(array.shape, buffer=(array + 0.0).tobytes())


def _callers(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the line that called into the package."""
    package = os.path.dirname(__file__) + os.sep
    frames = enumerate(_callers(sys._getframe()), start=1)
    outermost = max(
        depth for depth, frame in frames if frame.f_code.co_filename.startswith(package)
    )
    warnings.warn(message, category, stacklevel=outermost + 1)
