"""The modes that continue the signal past its ends, and so have more coefficients than samples."""

from .._checks import Floats
from . import extension
from .rule import FirRule


class Expansive(FirRule):
    """Keep every coefficient whose filter touches the signal; the inverse needs no boundary."""

    @property
    def offset(self) -> int:
        """The first sample under the filters of coefficient 0."""
        return 2 - self.tap_count

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Half the full convolution."""
        return ((length + self.tap_count - 1) // 2,) * 2

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        reach = self.tap_count * 2.0**level if self.mode in extension.SLOPING else 1
        return super().magnification_bound(level) * reach

    def matrix(self, length: int, dual: bool) -> Floats:
        """Filter the continued signal, or crop the merged one."""
        return self.filtered(length, dual, extension.EXPANSIVE["zero" if dual else self.mode])
