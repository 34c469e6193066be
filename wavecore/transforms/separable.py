"""Separable transforms that run in the C driver."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Array
from .._kernels import core
from .base import Direction, Runner, copy_through
from .layout import BandRule, SeparableLayout


class AxisRule(BandRule):
    """A bank and a boundary mode, as one level along one axis."""

    @abstractmethod
    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`; those before it are the finer levels'."""


class SeparableTransform(SeparableLayout):
    """Mallat's cascade, in one call of C."""

    _rule: AxisRule

    def _band_starts(self, level: int) -> Array:
        """Where all bands of `level` start, with the channel indices in the array's axis order."""
        starts = np.array([0, *(band.start for band in self.details(level))], np.intp)
        grid = starts.reshape([len(lengths) for lengths in self._channel_lengths(level)])
        return grid.transpose(np.argsort(self._request.axes)).ravel()

    def prepare(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """Build the C cascade for one direction."""
        if self.level == 0:
            return copy_through
        shape, axes = self._request.shape, sorted(self._request.axes)
        levels = range(1, self.level + 1)

        # The parts of a complex number are one more batch axis.
        sample_type = np.empty(0, dtype).real.dtype
        parts = dtype.itemsize // sample_type.itemsize
        bounds = itertools.pairwise([-1, *axes, len(shape) + 1])
        batch = [math.prod((*shape, parts)[before + 1 : after]) for before, after in bounds]

        stages = tuple(
            self._rule.stage(self._lengths[axis][:level], direction, sample_type.name)
            for level in levels
            for axis in axes
        )
        sizes = math.prod(shape) * dtype.itemsize, self.size * dtype.itemsize
        return core.Cascade(
            np.array(batch, np.intp),
            np.array([shape[axis] for axis in axes], np.intp),
            stages,
            parts * np.concatenate([self._band_starts(level) for level in levels]),
            dtype,
            *(sizes[::-1] if direction.merges else sizes),
        ).run
