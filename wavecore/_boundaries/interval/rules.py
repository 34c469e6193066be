"""Orthogonal transforms of exactly N coefficients, with filters of their own at the edges."""

from collections.abc import Sequence

import numpy as np

from ..._checks import Floats
from ...banks import FilterBank
from ..rule import FirRule
from . import edge_rows, usable_taps


class Interval(FirRule):
    """The modes interval and cdv. Steps count from the left, and edges depend on finer levels."""

    def __init__(self, bank: FilterBank, mode: str) -> None:
        taps = usable_taps(bank, mode)  # without their padding, which would only widen the edges
        assert taps is not None
        # Both edges need room for their rows. With two taps, those on the left are plain.
        shortest = 2 * taps.shape[1] - 1 if taps.shape[1] > 2 else 2
        filters = np.ascontiguousarray(np.vstack([taps[:, ::-1], taps]))
        super().__init__(bank, mode, filters, (1, 0), shortest=shortest, has_history=True)

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether `bank` is orthogonal, and suits the mode."""
        return usable_taps(bank, mode) is not None

    def corners(self, length: int, dual: bool, finer: tuple[bool, ...]) -> Sequence[Floats]:
        """The transform is orthogonal, so both sides have the same."""
        rows = edge_rows(self.bank, self.mode, (*finer, length % 2 == 1))
        if self.tap_count == 2:
            rows[:2] = [np.empty((0, 0))] * 2
        return list(map(np.ascontiguousarray, rows))
