"""The levels and bands of a transform that splits each axis in turn."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from .._kernels import core
from .base import Band, Request, Transform, check_size


class BandRule(ABC):
    """The sizes of one level along one axis, for a bank and a boundary mode."""

    mode: str

    def min_length(self) -> int:
        """The fewest samples that a level can split."""
        return 1

    @abstractmethod
    def band_lengths(self, length: int) -> tuple[int, ...]:
        """How many coefficients each channel takes from `length` samples."""

    @abstractmethod
    def useful_levels(self, length: int) -> int:
        """The level past which every coefficient feels the boundary."""


class CircularRule(BandRule):
    """Two infinite filters on a periodic signal."""

    mode = "periodization"

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """An odd length repeats its last sample."""
        return ((length + 1) // 2,) * 2

    def useful_levels(self, length: int) -> int:
        """Every coefficient feels the boundary, so this just leaves four or more."""
        return max(length.bit_length() - 3, 0)


def _possible_levels(rule: BandRule, length: int) -> int:
    if rule.min_length() == 1:
        return core.MAX_LEVELS
    for level in range(core.MAX_LEVELS):
        if length < rule.min_length():
            return level
        length = rule.band_lengths(length)[0]
    return core.MAX_LEVELS


def choose_level(rule: BandRule, request: Request) -> int:
    """The level asked for, if it is possible, or else the deepest that is useful."""
    axis = min(request.axes, key=request.shape.__getitem__)
    length = request.shape[axis]
    deepest = _possible_levels(rule, length)
    if request.level is None:
        return min(rule.useful_levels(length), deepest)
    if request.level > deepest:
        raise ValueError(
            f"level={request.level} is too deep for the {length} samples of axis {axis}: in mode "
            f"{rule.mode!r} each level of this wavelet needs at least {rule.min_length()}, so the "
            f"deepest level possible is {deepest}"
        )
    return request.level


class SeparableLayout(Transform):
    """The approximation is stored first, then the details from coarse to fine."""

    def __init__(self, rule: BandRule, request: Request) -> None:
        super().__init__(request)
        self._rule, self.mode = rule, rule.mode
        shape, axes = request.shape, request.axes
        self.level = choose_level(rule, request)

        # Both are indexed by axis, then by level from the finest.
        self._lengths = {axis: [shape[axis]] for axis in axes}
        self._band_lengths: dict[int, list[tuple[int, ...]]] = {axis: [] for axis in axes}
        for axis in axes:
            for _ in range(self.level):
                self._band_lengths[axis].append(rule.band_lengths(self._lengths[axis][-1]))
                self._lengths[axis].append(self._band_lengths[axis][-1][0])

        coarsest = self._band_shape([self._lengths[axis][-1] for axis in axes])
        self.approx = Band(0, math.prod(coarsest), coarsest)
        self.size = self.approx.stop
        self._detail_starts = {}
        for level in range(self.level, 0, -1):
            self._detail_starts[level] = self.size
            channels = self._channel_lengths(level)
            self.size += math.prod(self._band_shape([sum(lengths) for lengths in channels]))
            self.size -= math.prod(self._band_shape([lengths[0] for lengths in channels]))
        check_size(request, self.size)

    def _band_shape(self, lengths: Sequence[int]) -> tuple[int, ...]:
        shape = list(self._request.shape)
        for axis, length in zip(self._request.axes, lengths, strict=True):
            shape[axis] = length
        return tuple(shape)

    def _channel_lengths(self, level: int) -> list[tuple[int, ...]]:
        return [self._band_lengths[axis][level - 1] for axis in self._request.axes]

    def details(self, level: int) -> Iterator[Band]:
        """The detail bands of `level`, in C order of their channel on each axis as given."""
        start = self._detail_starts[level]
        for lengths in itertools.islice(itertools.product(*self._channel_lengths(level)), 1, None):
            shape = self._band_shape(lengths)
            yield Band(start, start + math.prod(shape), shape)
            start += math.prod(shape)
