"""The undecimated transform: periodic levels, on a signal that some modes give margins first."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional

from ..._engine import transform_of
from ..._engine.contract import Shape
from ...transforms.stationary.rules import StationaryRule
from .._setting import Setting
from .filters import correlated
from .levels import Bands, Details, Tree, tensor_like


class _Level:
    def __init__(self, rule: StationaryRule, filters: Tensor) -> None:
        sides = filters[:2].flip(-1), filters[2:]
        self.rule, self._reach = rule, filters.shape[1] - 1
        self._weights = [w * tensor_like(g, w) for w, g in zip(sides, rule.gains, strict=True)]

    def _filtered(self, x: Tensor, weights: Tensor, start: int, spacing: int) -> Tensor:
        """Round the circle, from so many samples on."""
        length = x.shape[1]
        if spacing > length:  # whole turns change nothing
            spacing = spacing % int(length) or int(length)
        at = torch.arange(length + self._reach * spacing, device=x.device) + start % length
        window = x.index_select(1, at % length)[:, None]
        return correlated(window, weights[None, None], spacing=spacing)[:, 0]

    def _starts(self, lengths: Sequence[int]) -> tuple[int, list[int]]:
        depth = len(lengths) - 1
        shifts = self.rule.shifts(depth, lengths[-1])
        return 1 << depth, [shift + (self.rule.start << depth) for shift in shifts]

    def split(self, x: Tensor, lengths: Sequence[int]) -> tuple[Tensor, Tensor]:
        spacing, starts = self._starts(lengths)
        low, high = (self._filtered(x, self._weights[0][c], starts[c], spacing) for c in (0, 1))
        return low, high

    def merge(self, low: Tensor, high: Tensor, lengths: Sequence[int]) -> Tensor:
        spacing, starts = self._starts(lengths)
        low, high = (
            self._filtered(band, weights.flip(0), -start - self._reach * spacing, spacing)
            for band, weights, start in zip((low, high), self._weights[1], starts, strict=True)
        )
        return low + high


def _padded(x: Tensor, axis: int, before: int, after: int, value: float = 0) -> Tensor:
    if x.is_complex() and value:
        return torch.complex(
            *(_padded(p, axis, before, after, v) for p, v in ((x.real, value), (x.imag, 0)))
        )
    return functional.pad(x, (0, 0) * (-1 - axis) + (before, after), value=value)


class Undecimated:
    """As `transforms.stationary.margins` has its modes."""

    def __init__(self, setting: Setting, filters: Tensor) -> None:
        self._setting, self._level = setting, setting.level or 0
        self._model = setting.model
        self._tree = Tree(setting, _Level(self._model.rule, filters))

    def _extended(self, shape: Shape) -> Shape:
        is_periodic = self._setting.mode == "periodic"
        return shape if is_periodic else self._model.extended(shape, self._level)

    def _cropped(self, x: Tensor, shape: Shape) -> Tensor:
        for axis in self._setting.axes:
            start = x.shape[axis] - shape[axis] if self._setting.mode == "causal" else 0
            x = x.narrow(axis, start, shape[axis])
        return x

    def split(self, x: Tensor) -> Bands:
        """The approximation, and the details of each level from the finest."""
        shape, mode = tuple(x.shape), self._setting.mode
        for axis in self._setting.axes if mode != "periodic" else ():
            margin = self._extended(shape)[axis] - shape[axis]
            if mode == "causal":
                at = torch.arange(-margin, shape[axis], device=x.device).clamp(min=0)
                x = x.index_select(axis, at)
            else:
                images = (
                    x.flip(axis).narrow(axis, 0, (margin + 1) // 2),
                    x.narrow(axis, 0, margin // 2).flip(axis),
                )
                x = torch.cat([x, *images], axis)
        approx, details = self._tree.split(x)
        if mode != "causal":
            return approx, details
        return self._cropped(approx, shape), [
            [self._cropped(b, shape) for b in level] for level in details
        ]

    def merge(self, approx: Tensor, details: Details, shape: Shape) -> Tensor:
        """The inverse."""
        extended, axes = self._extended(shape), self._setting.axes
        if self._setting.mode != "causal":
            return self._cropped(self._tree.merge(approx, details, extended), shape)

        def with_past(band: Tensor) -> Tensor:
            for axis in axes:
                band = _padded(band, axis, extended[axis] - shape[axis], 0)
            return band

        details = [list(map(with_past, level)) for level in details]
        x = self._cropped(self._tree.merge(with_past(approx), details, extended), shape)
        if delay := self._model.rule.delay(self._level):
            transform_of(self._setting.plan(tuple(map(int, shape)))).warn_of_delay()  # type: ignore[attr-defined]
            for axis in axes:
                x = _padded(x.narrow(axis, 0, shape[axis] - delay), axis, 0, delay, math.nan)
        return x
