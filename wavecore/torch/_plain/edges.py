"""The few rows of a transform that lie near an end of the signal.

They are worked out on a short model of the signal, and name each sample by its distance from the
nearer end. So one table serves every longer signal, and a length may stay a symbol.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ..._boundaries.rule import FirRule
from ..._caches import cached
from ..._checks import Array, Floats
from ..._engine.contract import UNBOUNDED
from ..._kernels import core
from .levels import tensor_like


class Patch(NamedTuple):
    """Rows that are weighted sums of some samples, which count from the end if negative."""

    samples: Array
    weights: Floats

    @classmethod
    def of(cls, matrix: Floats) -> "Patch":
        """From rows as long as the model."""
        length, used = matrix.shape[1], np.flatnonzero(matrix.any(axis=0))
        return cls(np.where(2 * used < length, used, used - length), matrix[:, used])

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.weights)

    def _places(self, x: Tensor) -> Tensor:
        return torch.tensor(self.samples).to(x.device) % x.shape[1]

    def rows(self, x: Tensor) -> Tensor:
        """Their values."""
        return tensor_like(self.weights, x) @ x.index_select(1, self._places(x))

    def added_to(self, x: Tensor, rows: Tensor) -> Tensor:
        """`x`, plus the transpose of `rows`."""
        return x.index_add(1, self._places(x), tensor_like(self.weights.T.copy(), x) @ rows)


def _model(length: int, least: int, has_parity: bool) -> int:
    if length < least + 2:
        return int(length)
    return least + int((length - least) % 2) if has_parity else least


@cached()
def _outside(extension: str, length: int, margin: int) -> tuple[Patch, ...]:
    patches = []
    for start in (-margin, length):
        positions = np.arange(start, start + margin, dtype=np.intp)
        samples, weights = core.extension_terms(extension, positions, length, 2)
        matrix = np.zeros((margin, length))
        np.add.at(matrix, (np.arange(margin)[:, None], samples), weights)
        patches.append(Patch.of(matrix))
    return tuple(patches)


def _margins(extension: str, length: int, margin: int) -> tuple[Patch, ...]:
    fills_pairs = extension in ("periodization", "padded")
    return _outside(extension, _model(length, 2 * margin + 4, fills_pairs), margin)


def padded(x: Tensor, extension: str, margin: int) -> Tensor:
    """`x`, continued by `margin` samples past each end."""
    if extension == "zero":
        return torch.nn.functional.pad(x, (0, 0, margin, margin))
    before, after = _margins(extension, x.shape[1], margin)
    return torch.cat([before.rows(x), x, after.rows(x)], 1)


def folded(x: Tensor, extension: str, margin: int) -> Tensor:
    """The transpose of that."""
    head, inside, tail = torch.split(x, [margin, x.shape[1] - 2 * margin, margin], 1)
    if extension == "zero":
        return inside
    before, after = _margins(extension, inside.shape[1], margin)
    return after.added_to(before.added_to(inside, head), tail)


@cached()
def _corners(rule: FirRule, length: int, dual: bool, finer: tuple[bool, ...]) -> tuple[Patch, ...]:
    wide = [
        np.pad(c, ((0, 0), (0, length - c.shape[1]))) for c in rule.corners(length, dual, finer)
    ]
    return tuple(map(Patch.of, (wide[0], wide[2][::-1, ::-1], wide[1], wide[3][::-1, ::-1])))


def corners(rule: FirRule, lengths: Sequence[int], dual: bool) -> list[tuple[Patch, ...]]:
    """For each channel, the coefficients at its start and end that have rows of their own."""
    finer = tuple(bool(length % 2 == 1) for length in lengths[:-1])
    model = _model(lengths[-1], rule.model_length(UNBOUNDED), True)
    patches = _corners(rule, model, dual, finer)
    return [patches[:2], patches[2:]]
