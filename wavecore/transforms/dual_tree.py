"""The dual-tree complex transform: a tree for each choice of the two banks on every axis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from .._boundaries import extension, fir_rule
from .._boundaries.expansive import Expansive
from .._boundaries.periodization import Periodization
from .._boundaries.rule import FirRule
from .._checks import Array, Floats
from .._engine import inputs, location, runtime
from .._engine.contract import (
    Band,
    Direction,
    Request,
    Runner,
    Transform,
    check_size,
    choose_mode,
    copy_through,
    power,
    refuse_integer,
)
from .._engine.layout import band_channels, choose_level
from .._engine.location import Correlations
from .._kernels import core
from ..banks import DualTreeBank

_MODES = ("periodization", *extension.EXPANSIVE)


@dataclass(frozen=True)
class _FirstLevel(FirRule):
    """One bank for both trees, which each take half of the energy. Tree 0 is a sample early."""

    tree: int

    @property
    def filters(self) -> Floats:
        return super().filters * math.sqrt(0.5)

    @property
    def offset(self) -> int:
        return super().offset - 1 + self.tree


class _FirstPeriodization(_FirstLevel, Periodization):
    pass


class _FirstExpansive(_FirstLevel, Expansive):
    def band_lengths(self, length: int) -> tuple[int, ...]:
        """As many as the earlier tree needs."""
        return super().band_lengths(length + 1)


class DualTreeTransform(Transform):
    """The trees' approximations are stored first, then the complex details from coarse to fine."""

    def __init__(self, bank: DualTreeBank, mode: str, request: Request) -> None:
        super().__init__(request)
        first = _FirstPeriodization if mode == "periodization" else _FirstExpansive
        self._first = [first(bank.first, mode, tree) for tree in (0, 1)]
        self._later = [fir_rule(tree, mode) for tree in (bank.real, bank.imag)]
        self.mode, self.level = mode, choose_level(self._later[0], request)
        self._trees = 2 ** len(request.axes)

        self._shapes = [request.shape]  # of one tree's approximation, by level
        for level in range(1, self.level + 1):
            halved = self._rule(level, 0).band_lengths
            lengths = enumerate(self._shapes[-1])
            self._shapes.append(tuple(halved(n)[0] if a in request.axes else n for a, n in lengths))
        shape = (self._trees, *self._shapes[-1]) if self.level else request.shape
        self.approx = Band(0, math.prod(shape), shape)
        self.size = self.approx.stop
        self._detail_starts = {}
        for level in range(self.level, 0, -1):
            self._detail_starts[level] = self.size
            self.size += (self._trees - 1) * self._trees * math.prod(self._shapes[level])
        check_size(request, self.size)

    def _rule(self, level: int, tree: int) -> FirRule:
        return (self._first if level == 1 else self._later)[tree]

    def details(self, level: int) -> Iterator[Band]:
        """The bands in C order of their channels, then of the signs of their frequencies."""
        shape, paired = self._shapes[level], self._dtype.kind != "c"
        start, step = self._detail_starts[level], math.prod(shape) * (1 + paired)
        for index in range((self._trees - 1) * self._trees // (1 + paired)):
            yield Band(start + index * step, start + (index + 1) * step, shape, paired)

    def magnification_bound(self) -> float:
        """That of the worst of the banks."""
        worst = max(rule.magnification_bound(self.level) for rule in self._first + self._later)
        return power(worst, len(self._request.axes))

    def _bands(self) -> tuple[Array, Array]:
        """The channel and the sign of each band on each axis, with the approximation first."""
        channels = band_channels(self._later[0], self._request)
        # The weights are not conjugated, so a plus takes the negative frequencies. A real signal
        # has both alike.
        is_complex = self._dtype.kind == "c"
        signs = 2 * channels - 1 if is_complex else 1 - 2 * channels[: self._trees // 2]
        return (
            np.vstack([channels[:1], np.repeat(channels[1:], len(signs), axis=0)]),
            np.vstack([abs(signs[:1]), np.tile(signs, (self._trees - 1, 1))]),
        )

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """Halfway between those of the two trees."""
        channel = self._bands()[0][band, self._request.axes.index(axis)]
        centres = []
        for tree in (0, 1):
            path = (self._rule(j, tree).filter(channel * (j == level)) for j in range(1, level + 1))
            steps = list(map(Correlations.of, path))
            centres.append(reduce(lambda a, b: a.then(b, 2), steps).centre if steps else 0)
        count = self._shapes[level][axis]
        return self._later[0].positions(sum(centres) / 2, level, count, self._shape[axis])

    def frequencies(self, level: int) -> Floats:
        """Those of a real tree, on the side of zero that each band takes."""
        channels, signs = self._bands()
        return np.sort(location.edges(channels, 2.0**level) * signs[..., None]) + 0.0

    def prepare(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """Build the C transform for one direction."""
        if self.level == 0:
            return copy_through
        axes, levels = self._request.axes, range(1, self.level + 1)
        sample_type = inputs.sample_type_of(dtype)
        stages = [
            self._rule(level, tree).stage([self._shapes[level - 1][axis]], direction, sample_type)
            for tree in (0, 1)
            for level in levels
            for axis in axes
        ]
        return core.Multilevel(self._shape, axes, tuple(stages), dtype, (sample_type, runtime.isa))


def transform(bank: DualTreeBank, request: Request) -> Transform:
    """The transform that a plan asks for."""
    refuse_integer(bank, request)
    if len(request.axes) > core.DUAL_TREE_MAX_AXES:
        raise ValueError(
            f"axes must name at most {core.DUAL_TREE_MAX_AXES} axes for {bank!r}, "
            f"got {request.axes}; the others can be a batch"
        )
    return DualTreeTransform(bank, choose_mode(bank, request.mode, _MODES), request)
