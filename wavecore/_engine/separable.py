"""Transforms that split each axis in turn, laid out and run by the C driver."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any, Self

import numpy as np

from .._caches import lazy
from .._checks import Array, Floats
from .._kernels import core
from . import inputs, location
from .contract import (
    Band,
    Direction,
    Outline,
    Request,
    Runner,
    Shape,
    Transform,
    check_size,
    power,
    resized,
)
from .rule import Rule


def _too_deep(rule: Rule, request: Request, shape: tuple[int, ...]) -> ValueError:
    deepest, length, axis = min(
        (core.Multilevel((shape[a],), (0,), (rule,), request.dtype, 0).deepest, shape[a], a)
        for a in request.axes
    )
    return ValueError(
        f"level={request.level} is too deep for the {length} samples of axis {axis}: in mode "
        f"{rule.mode!r} each level of this wavelet needs at least {rule.shortest}, so the deepest "
        f"level possible is {deepest}"
        + "; or leave that axis out of axes="
        * (len(request.axes) > 1)
    )


class SeparableTransform(Transform):
    """Mallat's algorithm, in one call of C. `trees` has the four rules of a dual tree."""

    def __init__(
        self, rule: Rule, request: Request, shape: tuple[int, ...], trees: tuple[Rule, ...] = ()
    ) -> None:
        dtype, axes, level = request[:3]
        native = core.Multilevel(shape, axes, trees or (rule,), dtype, level, bool(trees))
        self._request, self.shape, self._dtype, self._native = request, shape, dtype, native
        self.rule, self.mode, self.level, self.size = rule, rule.mode, native.level, native.size
        self.attempt = native.attempt  # type: ignore[method-assign, assignment]
        self.is_heavy = native.is_heavy
        if level is not None and level > self.level:
            raise _too_deep(rule, request, shape)
        check_size(shape, dtype, self.size)

    @property
    def separable(self) -> Self | None:
        """Itself."""
        return self

    @property
    def fan(self) -> int:
        """The bands of a level, with its approximation."""
        return int(self.rule.channels ** len(self._request.axes))

    @lazy
    def lengths(self) -> dict[int, list[int]]:
        """For each axis, the length of the signal and then of each approximation."""
        table = {axis: [self.shape[axis]] for axis in self._request.axes}
        for lengths in table.values():
            for _ in range(self.level):
                lengths.append(self.rule.band_lengths(lengths[-1])[0])
        return table

    @property
    def approx(self) -> Band:
        """It is stored first, and then the details from coarse to fine."""
        return Band(*self._native.band(self.level, 0))

    def details(self, level: int) -> Iterator[Band]:
        """The detail bands of `level`, in C order of their channel on each axis as given."""
        return (Band(*self._native.band(level, number)) for number in range(1, self.fan))

    def detail_span(self, level: int) -> slice:
        """Without making a band for each."""
        return slice(self._native.band(level, 1)[0], self._native.band(level, self.fan - 1)[1])

    def rule_at(self, level: int) -> Rule:
        """One that has the sizes of that level."""
        return self.rule

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """As the layout in C has them."""
        axes, details = self._axes_from_end, []
        if level is None:
            level = min(self.rule.default_level(shape[axis]) for axis in axes)
        for j in range(1, level + 1):
            lengths = (self.rule_at(j).lengths_of(shape[axis]) for axis in axes)
            shape, *bands = (resized(shape, axes, each) for each in itertools.product(*lengths))
            details.append(bands)
        return Outline(shape, details)

    def band_channels(self) -> Array:
        """The channel of each of a level's bands on each axis, as [band, axis]."""
        count = len(self._request.axes)
        return np.indices((self.rule.channels,) * count).reshape(count, -1).T

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """The band's channel on that axis, after the low-pass one at each finer level."""
        if level == 0:
            return np.arange(self.shape[axis], dtype=np.float64)
        channel, lengths = (
            self.band_channels()[band, self._request.axes.index(axis)],
            self.lengths[axis],
        )
        path = zip([0] * (level - 1) + [channel], lengths, strict=False)
        filtered = [each for each, length in path if length >= self.rule.shortest]
        count = self.rule.band_lengths(lengths[level - 1])[channel]
        return self.rule.path_positions(filtered, count, self.shape[axis])

    def frequencies(self, level: int) -> Floats:
        """The channels share the last approximation's band equally."""
        return location.edges(self.band_channels(), float(self.rule.channels) ** level)

    def magnification_bound(self) -> float:
        """That of each axis in turn."""
        return power(self.rule.magnification_bound(self.level), len(self._request.axes))

    def _in_type(self, dtype: np.dtype[Any]) -> core.Multilevel:
        if dtype == self._dtype:
            return self._native
        return core.Multilevel(self.shape, self._request.axes, (self.rule,), dtype, self.level)

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """It takes a signal of any layout and type."""
        return partial(self._in_type(dtype).fill, direction)

    def in_c(self, direction: Direction) -> Any:
        """One serves all four."""
        return self._native

    def merge_apart(self, direction: Direction, bands: list[Array], workers: int) -> Array:
        """The driver reads each where it lies."""
        if not self.level:
            return super().merge_apart(direction, bands, workers)
        return self._native.merge_apart(direction, self._readable(bands), workers)

    def run_measuring(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, out: Array, workers: int
    ) -> tuple[int, int]:
        """A signal that goes through a buffer is measured while it is there."""
        bounds = None
        if self.level and not inputs.is_native(out if direction.merges else source, dtype):
            bounds = self._in_type(dtype).fill_measuring(direction, source, out, workers)
        return bounds or super().run_measuring(direction, dtype, source, out, workers)
