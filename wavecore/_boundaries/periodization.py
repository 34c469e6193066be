"""The mode that wraps the signal round, with as few coefficients as that allows."""

from .._checks import Floats
from . import extension
from .rule import FirRule


class Periodization(FirRule):
    """Wrap the signal round, after repeating the last sample of an odd length."""

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Half the padded length."""
        return ((length + 1) // 2,) * 2

    def matrix(self, length: int, dual: bool) -> Floats:
        """Filter round the circle; the inverse drops the repeated sample."""
        if dual:
            return self.filtered(length + length % 2, dual, extension.periodic)[:, :length]
        return self.filtered(length, dual, extension.periodization)
