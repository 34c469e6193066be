"""The mode that wraps the signal round, with as few coefficients as that allows."""

from ..banks import FilterBank
from .rule import FirRule


class Periodization(FirRule):
    """An odd length first repeats its last sample, which the inverse drops."""

    def __init__(self, bank: FilterBank, mode: str) -> None:
        super().__init__(bank, mode, bank._array, (1, 1), ("periodization", "padded"))
