"""What the boundary modes of a `FilterBank` share.

A mode says how the signal is extended, and may give the coefficients near the ends weights of their
own. It says so twice: for the split, and for the transpose of the inverse. The C stage reads either
by rows or by columns, which gives all four directions.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Floats
from .._engine.location import Filter
from .._engine.rule import Rule
from .._kernels import core
from ..banks import FilterBank


def fir_model(tap_count: int) -> int:
    """A length at which the two edges are well apart."""
    return 3 * tap_count + 4 * core.FIR_STRETCH_STEPS


class FirRule(Rule):
    """A `FilterBank` in one boundary mode, with its four `filters` as the mode aligns them."""

    bank: FilterBank
    extensions = ("zero", "zero")  # of the split, and of the transpose of the inverse
    unfolds = False  # whether the latter is as in wc_fir_spec

    def __init__(
        self, bank: FilterBank, mode: str, filters: Floats, extras: tuple[int, int], **sizes: Any
    ) -> None:
        self.bank, self.mode, self.tap_count = bank, mode, filters.shape[1]
        self.offset = 1 - self.tap_count // 2  # the first sample under the filters of step 0
        # The weights that both channels give to consecutive samples, on each side.
        self.taps = np.ascontiguousarray(filters[:2, ::-1]), np.ascontiguousarray(filters[2:])
        sizes.setdefault("model", fir_model(self.tap_count))
        super().__init__(extras, self.tap_count - 1, **sizes)

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether `bank` can have this mode."""
        return True

    def filter(self, channel: int) -> Filter:
        """One of the analysis `taps`."""
        return Filter(self.taps[0][channel], self.offset)

    def corners(self, length: int, dual: bool, finer: tuple[bool, ...]) -> Sequence[Floats]:
        """Nothing, or the low and the high rows of their own at the start, then at the end."""
        return ()

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """The stage of one side."""
        return core.fir_stage(
            self.taps[dual],
            self.offset,
            length,
            self.band_lengths(length),
            self.extensions[dual],
            dual and self.unfolds,
            self.corners(length, dual, finer),
            merges,
            sample_type,
        )
