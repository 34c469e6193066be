"""Separable transforms that run in the C driver."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._kernels import core
from .contract import Direction, Request, Runner, copy_through
from .inputs import sample_type_of
from .layout import BandRule, SeparableLayout


class AxisRule(BandRule):
    """A bank and a boundary mode, as one level along one axis."""

    is_local = True

    @abstractmethod
    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`; those before it are the finer levels'."""


def multilevel(
    rules: Sequence[AxisRule], request: Request, level: int, direction: Direction
) -> core.Multilevel:
    """At least one level, with a rule for each of the axes."""
    shape, dtype, axes, *_ = request
    sample_type, lengths, stages = sample_type_of(dtype), [[shape[axis]] for axis in axes], []
    for _ in range(level):
        for rule, finer in zip(rules, lengths, strict=True):
            stages.append(rule.stage(finer, direction, sample_type))
            finer.append(rule.band_lengths(finer[-1])[0])
    return core.Multilevel(shape, axes, tuple(stages), dtype)


class SeparableTransform(SeparableLayout):
    """Mallat's algorithm, in one call of C."""

    rule: AxisRule

    def prepare(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        """Build the C transform for one direction."""
        if self.level == 0:
            return copy_through
        rules = [self.rule] * len(self._request.axes)
        return multilevel(rules, self._request._replace(dtype=dtype), self.level, direction)
