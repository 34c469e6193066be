"""The levels and bands of a transform that splits each axis in turn."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._checks import Array, Floats
from .._kernels import core
from ..banks import Bank
from . import location
from .base import Band, Request, Transform, check_size
from .location import Filter

_WINDOW = 1024  # of an infinite filter's taps, which hold all but a trace of its energy


class BandRule(ABC):
    """The sizes of one level along one axis, for a bank and a boundary mode."""

    mode: str

    @property
    def channels(self) -> int:
        """The number of bands."""
        return 2

    def min_length(self) -> int:
        """The fewest samples that a level can split."""
        return 1

    @abstractmethod
    def band_lengths(self, length: int) -> tuple[int, ...]:
        """How many coefficients each channel takes from `length` samples."""

    @abstractmethod
    def useful_levels(self, length: int) -> int:
        """The level past which every coefficient feels the boundary."""

    @abstractmethod
    def filter(self, channel: int) -> Filter:
        """What a channel applies, away from the boundary."""

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """Those of `count` coefficients of `level`, the first centred on `centre`."""
        step = float(self.channels) ** level
        grid = centre + step * np.arange(count, dtype=np.float64)
        return (
            location.wrapped(grid, length, step * count) if self.mode == "periodization" else grid
        )

    def path_positions(self, path: Sequence[int], count: int, length: int) -> Floats:
        """Those of the band that takes the channels `path`, from the finest level on."""
        centre = location.centre(map(self.filter, path), self.channels)
        return self.positions(centre, len(path), count, length)


@dataclass(frozen=True)
class CircularRule(BandRule):
    """Two infinite filters on a periodic signal."""

    bank: Bank
    mode = "periodization"

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """An odd length repeats its last sample."""
        return ((length + 1) // 2,) * 2

    def useful_levels(self, length: int) -> int:
        """Every coefficient feels the boundary, so this just leaves four or more."""
        return max(length.bit_length() - 3, 0)

    def filter(self, channel: int) -> Filter:
        """The middle of the impulse response."""
        responses = self.bank._responses(2 * np.pi * np.fft.rfftfreq(_WINDOW), synthesis=False)
        return Filter(np.fft.fftshift(np.fft.irfft(responses[channel])), -_WINDOW // 2)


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


def band_channels(rule: BandRule, request: Request) -> Array:
    """The channel of each of a level's bands on each axis, as [band, axis]."""
    count = len(request.axes)
    return np.indices((rule.channels,) * count).reshape(count, -1).T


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

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """The band's channel on that axis, after the low-pass one at each finer level."""
        if level == 0:
            return np.arange(self._shape[axis], dtype=np.float64)
        channel = band_channels(self._rule, self._request)[band, self._request.axes.index(axis)]
        count = self._band_lengths[axis][level - 1][channel]
        return self._rule.path_positions([0] * (level - 1) + [channel], count, self._shape[axis])

    def frequencies(self, level: int) -> Floats:
        """The channels share the last approximation's band equally."""
        slots = band_channels(self._rule, self._request)
        return location.edges(slots, float(self._rule.channels) ** level)
