"""The levels and bands of a transform that splits each axis in turn."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._caches import cached
from .._checks import Array, Floats
from .._kernels import core
from ..banks import Bank
from . import location
from .contract import Band, Request, Transform, check_size, power
from .location import Correlations, Filter

_WINDOW = 1024  # of an infinite filter's taps, which hold all but a trace of its energy


class BandRule(ABC):
    """The sizes of one level along one axis, for a bank and a boundary mode."""

    bank: Bank
    mode: str
    is_local = False  # whether each coefficient depends on a few neighbouring samples alone

    def __sizeof__(self) -> int:
        return self.bank.__sizeof__()

    @property
    def channels(self) -> int:
        """The number of bands."""
        return 2

    def min_length(self) -> int:
        """The fewest samples that a level can split. A single one passes through instead."""
        return 1

    def magnification_bound(self, level: int) -> float:
        """As that of a `Transform`, along one axis."""
        return power(self.bank._conditioning, level)

    def passes(self, length: int) -> bool:
        """Whether a level leaves `length` samples as they are, with no details."""
        return length < self.min_length()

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
        return self.positions(_correlations(self, tuple(path)).centre, len(path), count, length)


@cached()
def _correlations(rule: BandRule, path: tuple[int, ...]) -> Correlations:
    """The nodes of a packet tree share most of their paths."""
    if len(path) > 1:
        return _correlations(rule, path[:-1]).then(_correlations(rule, path[-1:]), rule.channels)
    return Correlations.of(rule.filter(*path) if path else Filter(np.ones(1), 0))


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
    for level in range(core.MAX_LEVELS if rule.min_length() > 2 else 0):
        if 1 < length < rule.min_length():
            return level
        length = rule.band_lengths(length)[0]
    return core.MAX_LEVELS


def choose_level(rule: BandRule, request: Request) -> int:
    """The level asked for, if it is possible, or else the deepest that is useful."""
    shape = request.shape
    deepest, length, axis = min(
        (_possible_levels(rule, shape[a]), shape[a], a) for a in request.axes
    )
    if request.level is None:
        return min(rule.useful_levels(min(shape[a] for a in request.axes)), deepest)
    if request.level > deepest:
        raise ValueError(
            f"level={request.level} is too deep for the {length} samples of axis {axis}: in mode "
            f"{rule.mode!r} each level of this wavelet needs at least {rule.min_length()}, so the "
            f"deepest level possible is {deepest}"
            + "; or leave that axis out of axes="
            * (len(request.axes) > 1)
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
        self.rule, self.mode = rule, rule.mode
        shape, axes = request.shape, request.axes
        self.level = choose_level(rule, request)

        # Both are indexed by axis, then by level from the finest.
        self.lengths = {axis: [shape[axis]] for axis in axes}
        self._band_lengths: dict[int, list[tuple[int, ...]]] = {axis: [] for axis in axes}
        for axis in axes:
            for _ in range(self.level):
                self._band_lengths[axis].append(rule.band_lengths(self.lengths[axis][-1]))
                self.lengths[axis].append(self._band_lengths[axis][-1][0])

        coarsest = self._band_shape([self.lengths[axis][-1] for axis in axes])
        self.approx = Band(0, math.prod(coarsest), coarsest)
        self.size = self.approx.stop
        self._detail_starts = {}
        for level in range(self.level, 0, -1):
            self._detail_starts[level] = self.size
            channels = self.channel_lengths(level)
            self.size += math.prod(self._band_shape([sum(lengths) for lengths in channels]))
            self.size -= math.prod(self._band_shape([lengths[0] for lengths in channels]))
        check_size(request, self.size)

    @property
    def separable(self) -> Self:
        """Itself."""
        return self

    def magnification_bound(self) -> float:
        """That of each axis in turn."""
        return power(self.rule.magnification_bound(self.level), len(self._request.axes))

    def footprint(self) -> int:
        """Mostly the tables of bands, in all four directions."""
        bands = self.level * self.rule.channels ** len(self._request.axes)
        return super().footprint() + 32 * (len(self._shape) + 4) * int(bands)

    def _band_shape(self, lengths: Sequence[int]) -> tuple[int, ...]:
        shape = list(self._request.shape)
        for axis, length in zip(self._request.axes, lengths, strict=True):
            shape[axis] = length
        return tuple(shape)

    def channel_lengths(self, level: int) -> list[tuple[int, ...]]:
        """For each axis as given, the length of each channel of `level`."""
        return [self._band_lengths[axis][level - 1] for axis in self._request.axes]

    def details(self, level: int) -> Iterator[Band]:
        """The detail bands of `level`, in C order of their channel on each axis as given."""
        start = self._detail_starts[level]
        for lengths in itertools.islice(itertools.product(*self.channel_lengths(level)), 1, None):
            shape = self._band_shape(lengths)
            yield Band(start, start + math.prod(shape), shape)
            start += math.prod(shape)

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """The band's channel on that axis, after the low-pass one at each finer level."""
        if level == 0:
            return np.arange(self._shape[axis], dtype=np.float64)
        channel = band_channels(self.rule, self._request)[band, self._request.axes.index(axis)]
        count = self._band_lengths[axis][level - 1][channel]
        path = zip([0] * (level - 1) + [channel], self.lengths[axis], strict=False)
        filtered = [each for each, length in path if not self.rule.passes(length)]
        return self.rule.path_positions(filtered, count, self._shape[axis])

    def frequencies(self, level: int) -> Floats:
        """The channels share the last approximation's band equally."""
        slots = band_channels(self.rule, self._request)
        return location.edges(slots, float(self.rule.channels) ** level)
