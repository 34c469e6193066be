"""The modes that continue the signal past its ends, and so have more coefficients than samples."""

from ..banks import FilterBank
from .rule import FirRule

# Each is the extension of that name. The default comes first.
EXPANSIVE = (
    "symmetric",
    "zero",
    "constant",
    "reflect",
    "periodic",
    "smooth",
    "antisymmetric",
    "antireflect",
)
SLOPING = ("smooth", "antireflect")


class Expansive(FirRule):
    """Keep every coefficient whose filter touches the signal; the inverse needs no boundary."""

    def __init__(self, bank: FilterBank, mode: str) -> None:
        taps = bank.dec_lo.size
        super().__init__(bank, mode, bank._array, (taps - 1,) * 2)
        self.offset, self.extensions = 2 - taps, (mode, "zero")

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        reach = self.tap_count * 2.0**level if self.mode in SLOPING else 1
        return super().magnification_bound(level) * reach
