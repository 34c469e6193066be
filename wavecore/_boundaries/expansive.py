"""The modes that continue the signal past its ends, and so have more coefficients than samples."""

from .._engine.contract import power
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
        taps = bank._array.shape[1]
        super().__init__(bank, mode, bank._array, (taps - 1, taps - 1), (mode, "zero"))
        self.offset = 2 - taps

    def magnification_bound(self, level: int) -> float:
        """A slope carries on for as far as the filters reach."""
        bound = power(self.bank._conditioning, level)
        return bound * self.tap_count * 2.0**level if self.mode in SLOPING else bound
