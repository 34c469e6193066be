"""The dual-tree transform: each tree on its own, then the complex sums of their details."""

import itertools
import math

import numpy as np
import torch
from torch import Tensor

from ..._engine.contract import Shape
from .._setting import Setting
from .filters import Filters
from .levels import Bands, Details, Tree, tensor_like


class DualTree:
    """`taps` has the four filters of the real tree, the imaginary one and the first level."""

    def __init__(self, setting: Setting, taps: list[Tensor], like: Tensor) -> None:
        model = setting.model
        if taps:
            real, imag, first = (torch.stack(taps[i : i + 4]) for i in (0, 4, 8))
            filters = [first * math.sqrt(0.5)] * 2 + [real, imag]
        else:
            filters = [tensor_like(rule.filters, like) for rule in model.rules]
        stages = list(map(Filters, model.rules, filters))
        choices = list(itertools.product((0, 1), repeat=len(setting.axes)))
        self._trees = [
            Tree(setting, [stages[2 + c] for c in choice], [stages[c] for c in choice])
            for choice in choices
        ]
        # A real signal has the same at negative frequencies, so it takes half of the signs.
        self._is_real = not setting.dtype.startswith("complex")
        signs = list(itertools.product((1j, -1j), repeat=len(setting.axes)))
        signs = signs[: len(signs) >> self._is_real]
        weights = np.where(choices, np.array(signs)[:, None], 1).prod(axis=2) / math.sqrt(
            len(signs)
        )
        self._weights = torch.complex(
            *(tensor_like(w.copy(), like) for w in (weights.real, weights.imag))
        )

    def split(self, x: Tensor) -> Bands:
        """The trees' approximations as a stack, and the complex details from the finest."""
        approx, details = zip(*(tree.split(x) for tree in self._trees), strict=True)
        levels = []
        for level in zip(*details, strict=True):
            stacks = (
                torch.stack(band).to(self._weights.dtype) for band in zip(*level, strict=True)
            )
            levels.append([z for each in stacks for z in torch.tensordot(self._weights, each, 1)])
        return torch.stack(approx), levels

    def merge(self, approx: Tensor, details: Details, shape: Shape) -> Tensor:
        """The sum of the trees' inverses."""
        count, weights, levels = len(self._weights), self._weights.conj().T, []
        for bands in details:
            stacks = (torch.stack(bands[i : i + count]) for i in range(0, len(bands), count))
            mixed = (torch.tensordot(weights, each, 1) for each in stacks)
            levels.append([(each.real if self._is_real else each).unbind() for each in mixed])
        signals = [
            tree.merge(approx[t], [[band[t] for band in level] for level in levels], shape)
            for t, tree in enumerate(self._trees)
        ]
        return sum(signals[1:], signals[0])
