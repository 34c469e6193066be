"""The folded mode: a mirrored signal has mirrored bands, so N coefficients hold it (Mallat, 7.5.2).

Filters of odd length mirror about the end samples, and filters of even length half a sample
further out.
"""

import numpy as np

from .._caches import cached
from .._checks import Floats
from ..banks import FilterBank
from . import extension
from .rule import FirRule

_TOLERANCE = 1e-13


def _trimmed(taps: Floats) -> Floats:
    kept = np.flatnonzero(np.abs(taps) > _TOLERANCE * np.abs(taps).max())
    return taps[kept[0] : kept[-1] + 1]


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

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether the bank has linear phase."""
        return _centred(bank) is not None

    @property
    def _form(self) -> tuple[Floats, bool]:
        form = _centred(self.bank)
        assert form is not None
        return form

    @property
    def filters(self) -> Floats:
        """The bank's filters, centred."""
        return self._form[0]

    def min_length(self) -> int:
        """One sample for each band."""
        return 2

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """The low band takes the odd one out."""
        return (length + 1) // 2, length // 2

    def matrix(self, length: int, dual: bool) -> Floats:
        """Filter the mirrored signal. To merge, whatever lies on a mirror is its own image."""
        odd = self._form[1]
        matrix = self.filtered(length, dual, extension.reflect if odd else extension.symmetric)
        last_low = (length - 1) // 2
        if dual and odd:
            matrix[:, [0, -1]] *= 2
            matrix[[0, last_low if length % 2 else -1]] /= 2
        elif dual and length % 2:
            matrix[last_low] /= 2
        return matrix
