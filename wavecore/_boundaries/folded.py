"""The folded mode: a mirrored signal has mirrored bands, so N coefficients hold it (Mallat, 7.5.2).

Filters of odd length mirror about the end samples, and filters of even length half a sample
further out.
"""

import numpy as np

from .._caches import cached
from .._checks import Floats
from ..banks import FilterBank
from .rule import FirRule

_TOLERANCE = 1e-13


def _trimmed(taps: Floats) -> Floats:
    """Without the padding. Tiny taps are padding too, unless both ends have them."""
    large = np.flatnonzero(np.abs(taps) > _TOLERANCE * np.abs(taps).max())
    first, last = np.flatnonzero(taps)[[0, -1]]
    tail = min(large[0] - first, last - large[-1])
    return taps[large[0] - tail : large[-1] + 1 + tail]


@cached()
def _centred(bank: FilterBank) -> tuple[Floats, bool] | None:
    """The four filters centred on their coefficients, and whether their lengths are odd.

    None if they do not have linear phase.
    """
    filters = [_trimmed(taps) for taps in bank.filter_bank]
    odd = filters[0].size % 2 == 1
    for taps, sign in zip(filters, (1, 1, 1, 1) if odd else (1, -1, 1, -1), strict=True):
        asymmetry = np.abs(taps - sign * taps[::-1]).max()
        if taps.size % 2 != odd or asymmetry > _TOLERANCE * np.abs(taps).max():
            return None
    length = max(taps.size for taps in filters) + odd
    centred = np.zeros((4, length))
    for row, taps, late in zip(centred, filters, (odd, 0, 0, odd), strict=True):
        start = (length - taps.size) // 2 + late
        row[start : start + taps.size] = taps
    return centred, odd


class Folded(FirRule):
    """A linear-phase bank on a mirrored signal."""

    def __init__(self, bank: FilterBank, mode: str) -> None:
        form = _centred(bank)
        assert form is not None
        # The low band takes the odd one out, and each band needs a sample.
        super().__init__(bank, mode, form[0], (1, 0), shortest=2)
        self.extensions = ("reflect", "reflect") if form[1] else ("symmetric", "symmetric")
        self.unfolds = True

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether the bank has linear phase."""
        return _centred(bank) is not None
