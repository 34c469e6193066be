"""Lossless transforms of integers, which never overflow without saying so."""

from abc import abstractmethod
from functools import cache
from typing import Any, Self

import numpy as np

from .._algebra.headroom import Growth, largest_input
from .._caches import lazy
from .._checks import Array
from .._kernels import core
from . import inputs
from .contract import NOT_LINEAR, Direction, Transform

INT32, INT64 = np.dtype(np.int32), np.dtype(np.int64)


def extremes(array: Array) -> tuple[int, int]:
    """The least and the greatest of an array of integers."""
    if inputs.is_native(array, INT32) or inputs.is_native(array, INT64):
        return core.extremes(array)
    return int(array.min()), int(array.max())


def magnitude(bounds: tuple[int, int]) -> int:
    """The largest absolute value between two bounds."""
    return max(-bounds[0], bounds[1])


@cache
def _type_bounds(dtype: np.dtype[Any]) -> tuple[int, int]:
    return (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)


@cache
def _working_types(dtype: np.dtype[Any]) -> tuple[np.dtype[Any], ...]:
    return (INT32, INT64) if np.can_cast(dtype, INT32) else (INT64,)


class IntegerTransform(Transform):
    """Mixed into a transform, runs it in the narrowest integers that are sure to hold it."""

    @abstractmethod
    def growths(self, merges: bool) -> list[list[Growth]]:
        """The growth along each axis of each level, from the finest."""

    @lazy
    def _limits(self) -> dict[tuple[bool, np.dtype[Any]], int]:
        return {}

    @lazy
    def _type_bounds(self) -> tuple[int, int]:
        return _type_bounds(self._dtype)

    def limit(self, merges: bool, dtype: np.dtype[Any]) -> int:
        """The largest input that cannot overflow `dtype`."""
        if (merges, dtype) not in self._limits:
            largest = _type_bounds(dtype)[1]
            self._limits[merges, dtype] = largest_input(self.growths(merges), merges, largest)
        return self._limits[merges, dtype]

    @property
    def integers(self) -> Self:
        """Itself."""
        return self

    def type_for_any_input(self) -> np.dtype[Any]:
        """The type of the coefficients, where it must be chosen before the signal is seen."""
        return INT32 if magnitude(self._type_bounds) <= self.limit(False, INT32) else INT64

    def holds(self, bounds: tuple[int, int]) -> bool:
        """Whether the signal's type holds all values between those."""
        return self._type_bounds[0] <= bounds[0] and bounds[1] <= self._type_bounds[1]

    def _check_signal(self, bounds: tuple[int, int], dtype: np.dtype[Any]) -> bool:
        """Whether `dtype` is wide enough to transform a signal within those bounds."""
        if not self.holds(bounds):
            raise OverflowError(
                f"x runs from {bounds[0]} to {bounds[1]}, which the plan's {self._dtype} cannot "
                "hold; make a plan for the dtype of x"
            )
        return magnitude(bounds) <= self.limit(False, dtype)

    def split(self, direction: Direction, x: Array, out: Array | None, workers: int) -> Array:
        """The coefficients, with a look at the range of `x` unless its type settles the matter."""
        if direction is not Direction.FORWARD:
            raise ValueError(NOT_LINEAR)
        bounds = _type_bounds(inputs.signal_dtype("x", x.dtype, integer=True))
        types = _working_types(self._dtype)
        if out is not None:
            types = (INT32 if out.dtype.itemsize == 4 else INT64,)
            inputs.check_out(out, (self.size,), types[0], x)
        if not self.holds(bounds) or magnitude(bounds) > self.limit(False, types[0]):
            if out is None and np.can_cast(x.dtype, types[0]):
                # Nothing is lost by trying, so the range is found on the way.
                data = core.empty((self.size,), types[0])
                bounds = self.run_measuring(direction, types[0], x, data, workers)
                if self._check_signal(bounds, types[0]):
                    return data
                del data
            else:
                bounds = extremes(x)
        for dtype in types:
            if self._check_signal(bounds, dtype):
                out = core.empty((self.size,), dtype) if out is None else out
                return self.run(direction, dtype, x, out, workers)
        raise OverflowError(
            f"x reaches {magnitude(bounds)}, but this transform could overflow {dtype} past "
            f"{self.limit(False, dtype)}; use {'an int64 out, ' * (dtype == INT32)}fewer levels, "
            "or smaller values"
        )

    def merge(self, direction: Direction, data: Array, out: Array | None, workers: int) -> Array:
        """The signal, in its own type."""
        if direction is not Direction.INVERSE:
            raise ValueError(NOT_LINEAR)
        if not np.can_cast(data.dtype, INT64):
            raise TypeError(
                f"c holds {data.dtype} but its plan needs int32 or int64; convert c.data"
            )
        types = _working_types(data.dtype)
        if out is not None:
            inputs.check_out(out, self.shape, self._dtype, data)
            if self._dtype in types and magnitude(extremes(data)) <= self.limit(True, self._dtype):
                return self.run(direction, self._dtype, data, out, workers)

        signal = self._checked_inverse(data, types, workers)
        if out is None:
            return signal
        inputs.copy_into(out, signal)
        return out

    def _checked_inverse(
        self, data: Array, types: tuple[np.dtype[Any], ...], workers: int
    ) -> Array:
        # The kernels wrap round, which keeps them one-to-one. So a result that is a safe input to
        # the forward transform is the true one, and no coefficients of a safe input are refused.
        signal = core.empty(self.shape, self._dtype)
        for dtype in types:
            bounds = self.run_measuring(Direction.INVERSE, dtype, data, signal, workers)
            if magnitude(bounds) > self.limit(False, dtype):
                continue
            if not self.holds(bounds):
                raise OverflowError(
                    f"c reconstructs to values from {bounds[0]} to {bounds[1]}, which the signal's "
                    f"{self._dtype} cannot hold; to change coefficients, decompose a wider type"
                )
            return signal
        raise OverflowError(
            "c is too large to reconstruct without overflow in int64; scale it down"
        )
