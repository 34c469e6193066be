"""What the boundary modes of a `FilterBank` share.

A mode says how the signal is extended, and may give the coefficients near the ends weights of their
own. It says so twice: for the split, and for the transpose of the inverse. The C stage reads either
by rows or by columns, which gives all four directions.
"""

from typing import Any

from .._checks import Floats
from .._engine.location import Filter
from .._engine.rule import Rule
from .._kernels import core
from ..banks import FilterBank


def fir_model(tap_count: int) -> int:
    """A length at which the two edges are well apart."""
    return 3 * tap_count + 4 * core.FIR_STRETCH_STEPS


class FirRule(core.FirRule, Rule):
    """A `FilterBank` in one boundary mode, with its four `filters` as the mode aligns them."""

    bank: FilterBank
    corners: Any = None

    def __init__(
        self,
        bank: FilterBank,
        mode: str,
        filters: Floats,
        extras: tuple[int, int],
        extensions: tuple[str, str] = ("zero", "zero"),
        **sizes: Any,
    ) -> None:
        self.bank, self.mode, self.filters, self.extensions = bank, mode, filters, extensions
        self.tap_count = count = filters.shape[1]
        self.offset = 1 - count // 2  # the first sample under the filters of step 0
        sizes.setdefault("model", fir_model(count))
        super().__init__(extras, count - 1, **sizes)

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether `bank` can have this mode."""
        return True

    def filter(self, channel: int) -> Filter:
        """The weights that a channel of the split gives to consecutive samples."""
        return Filter(self.filters[channel, ::-1], self.offset)
