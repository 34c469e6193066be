"""What a kind of bank must provide for `Plan` to run it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from functools import singledispatch
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._checks import Array
from ..banks import Bank

MAX_BYTES = 1 << 48

# Reads its first array and fills its second, both native and C-contiguous, on so many threads.
Runner: TypeAlias = Callable[[Array, Array, int], None]


class Direction(Enum):
    """One of the four linear maps of a transform."""

    FORWARD = "forward"
    INVERSE = "inverse"
    ADJOINT = "adjoint"
    INVERSE_ADJOINT = "inverse_adjoint"

    @property
    def merges(self) -> bool:
        """Whether it takes coefficients to a signal."""
        return self in (Direction.INVERSE, Direction.ADJOINT)

    @property
    def is_dual(self) -> bool:
        """Whether it uses the filters that reconstruct."""
        return self in (Direction.INVERSE, Direction.INVERSE_ADJOINT)


class Request(NamedTuple):
    """The checked arguments of a plan. `level` and `mode` may be left to the bank."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    axes: tuple[int, ...]
    level: int | None
    mode: str | None
    integer: bool


class Band(NamedTuple):
    """Where a band lies among the coefficients."""

    start: int
    stop: int
    shape: tuple[int, ...]

    def view(self, data: Array) -> Array:
        """The band within the flat array `data`."""
        return data[self.start : self.stop].reshape(self.shape)


class Transform(ABC):
    """A bank applied to one shape of array, with every choice made."""

    level: int
    mode: str
    size: int
    dtype: np.dtype[Any]  # of the coefficients
    approx: Band

    @abstractmethod
    def details(self, level: int) -> Iterator[Band]:
        """The detail bands of `level`, in the public order."""

    @abstractmethod
    def runner(self, direction: Direction) -> Runner:
        """Prepare one direction."""


@singledispatch
def make_transform(bank: Bank, request: Request) -> Transform:
    """The transform for a kind of bank; each kind's module registers its own."""
    raise TypeError(f"wavelet is {bank!r}, a kind of bank that has no transform")


def choose_mode(bank: Bank, mode: str | None, modes: Sequence[str]) -> str:
    """`mode` if it is one of the bank's `modes`, or the first of them for None."""
    if mode is None:
        return modes[0]
    if mode not in modes:
        raise ValueError(
            f"mode={mode!r} is not available for {bank!r}; choose from {', '.join(modes)}"
        )
    return mode


def check_size(request: Request, coefficients: int) -> None:
    """Refuse a transform that no machine could hold."""
    if coefficients * request.dtype.itemsize > MAX_BYTES:
        raise ValueError(
            f"shape {request.shape} gives {coefficients} coefficients, past the limit of 2**48 "
            "bytes; use a smaller array, or fewer axes or levels"
        )
