"""What a kind of bank must provide for `Plan` to run it."""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from .._checks import Array, Floats
from .._kernels import core
from ..banks import Bank
from . import inputs

MAX_BYTES = 1 << 48
UNBOUNDED = 1 << (40 if sys.maxsize >> 32 else 22)  # a length whose ends are out of reach
NOT_LINEAR = "an integer transform rounds, so it has no adjoint or matrix; use integer=False"

Shape: TypeAlias = tuple[int, ...]

# Reads its first array and fills its second, on so many threads. It may decline, by returning
# False, unless both are aligned, C-contiguous and of the type that it was built for.
Runner: TypeAlias = Callable[[Array, Array, int], bool]

# The transform of an array of any shape. All that does not depend on the shape is settled before.
Builder: TypeAlias = Callable[[tuple[int, ...]], "Transform"]


class Direction(IntEnum):
    """One of the four linear maps of a transform."""

    FORWARD = 0
    INVERSE = 1
    ADJOINT = 2
    INVERSE_ADJOINT = 3

    @property
    def merges(self) -> bool:
        """Whether it takes coefficients to a signal."""
        return self in (Direction.INVERSE, Direction.ADJOINT)

    @property
    def is_dual(self) -> bool:
        """Whether it uses the filters that reconstruct."""
        return self in (Direction.INVERSE, Direction.INVERSE_ADJOINT)


# Looking up a member of an enum is slow enough to show on short signals.
FORWARD, INVERSE = Direction.FORWARD, Direction.INVERSE


class Variant(ABC):
    """Another transform than the bank's own. Subclasses are frozen dataclasses of plain values."""

    kind: ClassVar[str]

    @abstractmethod
    def builder(self, bank: Bank, request: "Request") -> Builder:
        """What makes its transforms."""


class Request(NamedTuple):
    """A plan's checked arguments, less its shape. `level` and `mode` may be left to the bank."""

    dtype: np.dtype[Any]
    axes: tuple[int, ...]
    level: int | None
    mode: str | None
    integer: bool
    variant: Variant | None = None


class Band(NamedTuple):
    """Where a band lies among the coefficients."""

    start: int
    stop: int
    shape: tuple[int, ...]
    paired: bool = False  # whether it is complex numbers, stored as pairs among real ones

    def view(self, data: Array) -> Array:
        """The band within the flat array `data`. Pairs that are not floats take a last axis."""
        entries = data[self.start : self.stop]
        if not self.paired:
            return entries.reshape(self.shape)
        if data.dtype.char not in "fd":
            return entries.reshape(*self.shape, 2)
        if not entries.flags.c_contiguous:
            raise ValueError("complex bands need contiguous data; use the coefficients' copy()")
        return entries.view(f"{data.dtype.byteorder}{data.dtype.char.upper()}").reshape(self.shape)


class Outline(NamedTuple):
    """The shapes of the bands: the approximation, and the details of each level from the finest."""

    approx: Shape
    details: list[list[Shape]]
    paired: bool = False  # whether the details are complex although the signal is real


class Transform(ABC):
    """A bank applied to one shape of array, with every choice made."""

    level: int
    mode: str
    size: int
    container: type | None = None  # a subclass of `Coefficients`, if it needs one
    first = 1  # of the levels, and of each one's bands, that users can name
    is_heavy = False  # whether its tables are too large to keep without a use

    def __init__(self, request: Request, shape: tuple[int, ...]) -> None:
        self._request, self.shape, self._dtype = request, shape, request.dtype

    @property
    @abstractmethod
    def approx(self) -> Band:
        """The coarsest approximation."""

    @abstractmethod
    def details(self, level: int) -> Iterator[Band]:
        """The detail bands of `level`, in the public order."""

    def bands(self) -> Iterator[Band]:
        """All of them, in the order of the data."""
        yield self.approx
        for level in range(self.level, 0, -1):
            yield from self.details(level)

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """The bands that another shape and level would have; None means the default level.

        The shape may have more axes in front. This uses integer arithmetic and comparisons alone,
        so a compiler may pass it symbols.
        """
        raise NotImplementedError

    @property
    def _axes_from_end(self) -> list[int]:
        return [axis - len(self.shape) for axis in self._request.axes]

    def band_count(self, level: int) -> int:
        """How many bands of `level` users can name."""
        return sum(1 for _ in self.details(level))

    def detail_span(self, level: int) -> slice:
        """The part of the coefficients that those bands fill."""
        bands = list(self.details(level))
        return slice(bands[0].start, bands[-1].stop)

    @abstractmethod
    def positions(self, level: int, band: int, axis: int) -> Floats:
        """The sample on which each coefficient is centred. Band 0 is the level's approximation."""

    @abstractmethod
    def frequencies(self, level: int) -> Floats:
        """Nominal edges in cycles per sample, as [band, axis, edge]; the approximation is first."""

    @abstractmethod
    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """What runs one direction on arrays of `dtype`, if there are any levels."""

    def magnification_bound(self) -> float:
        """A cheap bound on how much a round trip magnifies rounding errors."""
        return 1

    @property
    def separable(self) -> Any:
        """Itself, if it is a `SeparableLayout`: one tree, which splits each axis in turn."""
        return None

    @property
    def integers(self) -> Any:
        """Itself, if it is an `IntegerTransform`."""
        return None

    def in_c(self, direction: Direction) -> Any:
        """The object of `core` that runs all of a direction, if there is one, and any level."""
        return None

    def attempt(self, direction: Direction, source: Any, target: Any, workers: int) -> Array | None:
        """As `split` or `merge` in one call of C, or None if the arrays need a second look."""
        return None

    def run(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, out: Array, workers: int
    ) -> Array:
        """Fill `out` from `source`, computing in `dtype`. Either may go through a buffer."""
        runner = self.runner(direction, dtype) if self.level else copy_through
        if runner(source, out, workers):
            return out
        # The coefficients are the first to be given a buffer, and the signal only if that fails.
        for is_source in (direction.merges, not direction.merges):
            if is_source:
                source = inputs.as_native(source, dtype)
            elif not inputs.is_native(out, dtype):
                buffer = core.empty(out.shape, dtype)
                inputs.copy_into(out, self.run(direction, dtype, source, buffer, workers))
                return out
            if runner(source, out, workers):
                return out
        raise AssertionError("a runner declined native arrays")

    def run_measuring(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, out: Array, workers: int
    ) -> tuple[int, int]:
        """As `run`, in integers. Returns the least and the greatest sample of the signal."""
        if not direction.merges:
            source = inputs.as_native(source, dtype)
            self.run(direction, dtype, source, out, workers)
            return core.extremes(source)
        signal = out if inputs.is_native(out, dtype) else core.empty(out.shape, dtype)
        self.run(direction, dtype, source, signal, workers)
        if signal is not out:
            inputs.copy_into(out, signal)
        return core.extremes(signal)

    def split(self, direction: Direction, x: Array, out: Array | None, workers: int) -> Array:
        """The flat coefficients of a signal of the right shape."""
        dtype = self._dtype
        if out is None:
            out = core.empty((self.size,), dtype)
        else:
            inputs.check_out(out, (self.size,), dtype, x)
        return self.run(direction, dtype, x, out, workers)

    def merge(self, direction: Direction, data: Array, out: Array | None, workers: int) -> Array:
        """The signal of flat coefficients of the right size."""
        dtype = self._dtype
        if data.dtype is not dtype and not np.can_cast(data.dtype, dtype, "same_kind"):
            raise TypeError(f"c holds {data.dtype} but its plan needs {dtype}; convert c.data")
        if out is None:
            out = core.empty(self.shape, dtype)
        else:
            inputs.check_out(out, self.shape, dtype, data, rounds=direction is INVERSE)
        return self.run(direction, dtype, data, out, workers)

    def merge_apart(self, direction: Direction, bands: list[Array], workers: int) -> Array:
        """As `merge`, from an array for each of `bands`. This form gathers them first."""
        data = core.empty((self.size,), self._dtype)
        for band, given in zip(self.bands(), bands, strict=True):
            inputs.copy_into(band.view(data), given)
        return self.merge(direction, data, None, workers)

    def _readable(self, bands: list[Array]) -> list[Array]:
        """Those bands as the kernels take them. Any may be complex, as those of a dual tree are."""
        complex_type = np.result_type(self._dtype, np.complex64)
        return [
            inputs.as_native(band, complex_type if band.dtype.kind == "c" else self._dtype)
            for band in bands
        ]


def copy_through(source: Array, target: Array, workers: int) -> bool:
    """The runner of a transform with no levels."""
    inputs.copy_into(target, source.reshape(target.shape))
    return True


class StreamStage(NamedTuple):
    """A stage, and a band's coefficients before and after those level with the signal."""

    stage: core.Stage
    lead: int
    trail: int


def choose_mode(
    bank: Bank,
    mode: str | None,
    modes: Sequence[str],
    hint: str = "",
    accepts: Callable[[str], bool] = bool,
) -> str:
    """`mode` if it is one of the `modes` that the bank `accepts`, or the first of them for None."""
    if mode is None:
        return next(filter(accepts, modes))
    if mode not in modes or not accepts(mode):
        choices = ", ".join(filter(accepts, modes))
        raise ValueError(
            f"mode={mode!r} is not available for {bank!r}; choose from {choices}{hint}"
        )
    return mode


def refuse_integer(bank: Bank, request: Request) -> None:
    """For banks that have no integer form."""
    if request.integer:
        raise ValueError(f"integer=True needs a lifting scheme, got {bank!r}; {bank._way_to_lift}")


def check_size(shape: tuple[int, ...], dtype: np.dtype[Any], coefficients: int) -> None:
    """Refuse a transform that no machine could hold."""
    if coefficients * dtype.itemsize > MAX_BYTES:
        raise ValueError(
            f"shape {shape} gives {coefficients} coefficients, past the limit of 2**48 "
            "bytes; use a smaller array, or fewer axes or levels"
        )


def power(base: float, exponent: int) -> float:
    """For bounds, which may be huge without harm."""
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return math.inf


def resized(shape: Shape, axes: Sequence[int], lengths: Sequence[int]) -> Shape:
    """`shape` with those lengths on those axes."""
    result = list(shape)
    for axis, length in zip(axes, lengths, strict=True):
        result[axis] = length
    return tuple(result)
