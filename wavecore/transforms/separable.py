"""Separable transforms that run in the C driver."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Array
from .._kernels import core
from .base import Direction, Request, Runner, copy_through
from .layout import BandRule, SeparableLayout


class AxisRule(BandRule):
    """A bank and a boundary mode, as one level along one axis."""

    @abstractmethod
    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`; those before it are the finer levels'."""


def batch_extents(shape: Sequence[int], axes: Sequence[int], parts: int) -> Array:
    """The sizes before, between and after `axes`. The `parts` of a number are one more axis."""
    bounds = itertools.pairwise([-1, *sorted(axes), len(shape) + 1])
    return np.array([math.prod((*shape, parts)[a + 1 : b]) for a, b in bounds], np.intp)


def native_cascade(
    request: Request,
    size: int,
    stages: Sequence[core.Stage],
    band_starts: Array,
    direction: Direction,
    dtype: np.dtype[Any],
    dual_tree: tuple[list[int], str, str] | None = None,
) -> Runner:
    """`stages` take the axes in the array's order; `band_starts` by level, then as given."""
    shape, axes = request.shape, request.axes
    parts = 2 if dtype.kind == "c" else 1
    sizes = math.prod(shape) * dtype.itemsize, size * dtype.itemsize
    return core.Cascade(
        batch_extents(shape, axes, parts),
        np.array([shape[axis] for axis in sorted(axes)], np.intp),
        tuple(stages),
        parts * band_starts.transpose(0, *1 + np.argsort(axes)).astype(np.intp).ravel(),
        dtype,
        *(sizes[::-1] if direction.merges else sizes),
        dual_tree,
    ).run


class SeparableTransform(SeparableLayout):
    """Mallat's cascade, in one call of C."""

    _rule: AxisRule

    def _band_starts(self, level: int) -> Array:
        starts = [0, *(band.start for band in self.details(level))]
        return np.reshape(starts, [len(lengths) for lengths in self._channel_lengths(level)])

    def prepare(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """Build the C cascade for one direction."""
        if self.level == 0:
            return copy_through
        levels, sample_type = range(1, self.level + 1), np.empty(0, dtype).real.dtype.name
        stages = [
            self._rule.stage(self._lengths[axis][:level], direction, sample_type)
            for level in levels
            for axis in sorted(self._request.axes)
        ]
        starts = np.array([self._band_starts(level) for level in levels])
        return native_cascade(self._request, self.size, stages, starts, direction, dtype)
