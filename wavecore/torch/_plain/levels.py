"""Mallat's algorithm, for anything that can split and merge one axis.

One axis is always the middle one of a real tensor of three: all before it, itself, and all after.
"""

import math
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import torch
from torch import Tensor

from ..._engine.contract import Shape
from ..._engine.rule import Rule
from .._setting import Setting

Details: TypeAlias = list[list[Tensor]]
Bands: TypeAlias = tuple[Tensor, Details]


def tensor_like(values: Any, like: Tensor) -> Tensor:
    """Numbers in the type of `like`, and on its device."""
    return torch.tensor(values, dtype=like.dtype).to(like.device)


class Stage(Protocol):
    """One level along the middle axis. `lengths` is that axis's at each level up to this one."""

    rule: Any

    def split(self, x: Tensor, lengths: Sequence[int]) -> tuple[Tensor, Tensor]:
        """The low and the high band."""

    def merge(self, low: Tensor, high: Tensor, lengths: Sequence[int]) -> Tensor:
        """The signal."""


def _lines(x: Tensor, axis: int) -> Tensor:
    before, after = x.shape[:axis], x.shape[axis:][1:]
    parts = torch.view_as_real(x.resolve_conj()) if x.is_complex() else x
    return parts.reshape(math.prod(before), x.shape[axis], math.prod(after) << x.is_complex())


def _restored(lines: Tensor, axis: int, like: Tensor) -> Tensor:
    shape = list(like.shape)
    shape[axis] = lines.shape[1]
    if like.is_complex():
        return torch.complex(*lines.reshape(*shape, 2).unbind(-1))
    return lines.reshape(shape)


def _passes_through(rule: Rule, length: int) -> bool:
    if 1 < length < rule.shortest:
        raise ValueError(f"level is too deep: mode {rule.mode!r} needs {rule.shortest} samples")
    return length < rule.shortest


class Tree:
    """The levels of one separable transform. Its `stage` serves all, unless `first` has some."""

    def __init__(
        self, setting: Setting, stage: Stage | Sequence[Stage], first: Sequence[Stage] = ()
    ) -> None:
        self._axes, self._level = setting.axes, setting.level or 0
        later = stage if isinstance(stage, Sequence) else [stage] * len(self._axes)
        self._stages = [first or later] + [later] * (self._level - 1)

    def _steps(self, shape: Shape) -> list[list[tuple[int, Stage, list[int]]]]:
        """For each level and axis: the axis, its stage, and its lengths so far."""
        steps, lengths = [], {axis: [shape[axis]] for axis in self._axes}
        for stages in self._stages:
            level = [(a, s, lengths[a]) for a, s in zip(self._axes, stages, strict=True)]
            lengths = {a: [*ns, s.rule.lengths_of(ns[-1])[0]] for a, s, ns in level}
            steps.append(level)
        return steps

    def split(self, x: Tensor) -> Bands:
        """The approximation, and the details of each level from the finest."""
        details = []
        for level in self._steps(tuple(x.shape)):
            bands = [x]
            for step in level:
                bands = [half for band in bands for half in self._split(band, *step)]
            x = bands[0]
            details.append(bands[1:])
        return x, details

    def merge(self, approx: Tensor, details: Details, shape: Shape) -> Tensor:
        """The inverse."""
        for level, its_details in zip(self._steps(shape)[::-1], details[::-1], strict=True):
            bands = [approx, *its_details]
            for step in level[::-1]:
                pairs = zip(bands[::2], bands[1::2], strict=True)
                bands = [self._merge(low, high, *step) for low, high in pairs]
            (approx,) = bands
        return approx

    @staticmethod
    def _split(x: Tensor, axis: int, stage: Stage, lengths: list[int]) -> list[Tensor]:
        if _passes_through(stage.rule, lengths[-1]):
            return [x, x.narrow(axis, 0, 0)]
        return [_restored(band, axis, x) for band in stage.split(_lines(x, axis), lengths)]

    @staticmethod
    def _merge(low: Tensor, high: Tensor, axis: int, stage: Stage, lengths: list[int]) -> Tensor:
        if _passes_through(stage.rule, lengths[-1]):
            return low
        return _restored(stage.merge(_lines(low, axis), _lines(high, axis), lengths), axis, low)
