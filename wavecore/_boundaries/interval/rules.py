"""Orthogonal transforms of exactly N coefficients, with filters of their own at the edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._checks import Floats
from ..._engine.contract import Direction
from ..._kernels import core
from ...banks import FilterBank
from .. import extension
from ..rule import FirRule
from . import edge_rows, usable_taps


@dataclass(frozen=True)
class Interval(FirRule):
    """Edge filters that take sampled polynomials to zero details, at every level."""

    finer: tuple[bool, ...] = ()  # for each level before this one, whether its length was odd

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether `bank` is orthogonal, and short enough."""
        return usable_taps(bank, mode) is not None

    @property
    def filters(self) -> Floats:
        """The filters without their padding, which would only widen the edges."""
        taps = usable_taps(self.bank, self.mode)
        assert taps is not None
        return np.vstack([taps[:, ::-1], taps])

    def min_length(self) -> int:
        """Room for the rows of both edges. With two taps, those on the left are plain."""
        return 2 * self.tap_count - 1 if self.tap_count > 2 else 2

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """The approximation takes the odd sample."""
        return (length + 1) // 2, length // 2

    def matrix(self, length: int, dual: bool) -> Floats:
        """Plain filtering between the edges. Steps count from the left, which is never odd."""
        parities = (*self.finer, length % 2 == 1)
        left_low, left_high, right_low, right_high = edge_rows(self.bank, self.mode, parities)
        matrix = self.filtered(length, dual, extension.zero)
        low, high = matrix[: (length + 1) // 2], matrix[(length + 1) // 2 :]
        for band, rows in (
            (low, left_low),
            (high, left_high),
            (low[::-1, ::-1], right_low),
            (high[::-1, ::-1], right_high),
        ):
            band[: len(rows), : rows.shape[1]] = rows
        return matrix

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`, shared by all with the same model and parities."""
        rule = replace(self, finer=tuple(length % 2 == 1 for length in lengths[:-1]))
        return FirRule.stage(rule, lengths, direction, sample_type)
