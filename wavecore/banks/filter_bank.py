"""Two-channel banks of finite filters."""

from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH, align
from .._checks import Floats, frozen, real_array, real_vector, scaled_sanely, warn
from .._kernels import core
from .._pickles import public
from .base import Bank, Taps

MAX_TAPS = 1024
_EVEN_LENGTHS = range(2, MAX_TAPS + 1, 2)


@public("wavecore")
class FilterBank(Bank):
    """A two-channel bank of finite filters, ordered and signed as in PyWavelets.

    Filters of odd or unequal lengths are padded with zeros to one even length, at the delays that
    make the bank reconstruct.

    Parameters
    ----------
    dec_lo, dec_hi : array_like
        The low-pass and high-pass filters that decompose, of up to 1024 real taps.
    rec_lo, rec_hi : array_like
        The filters that reconstruct.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    dec_lo, dec_hi, rec_lo, rec_hi : ndarray
        The padded filters, read-only.

    Warns
    -----
    UserWarning
        If a round trip through the bank is off by more than 1e-8.

    Examples
    --------
    >>> import wavecore as wc
    >>> legall = wc.FilterBank(
    ...     [-1 / 8, 1 / 4, 3 / 4, 1 / 4, -1 / 8], [1 / 2, -1, 1 / 2],
    ...     [1 / 2, 1, 1 / 2], [1 / 8, 1 / 4, -3 / 4, 1 / 4, 1 / 8],
    ... )
    >>> wc.reconstruct(wc.decompose([3, 1, 4, 1, 5], legall, level=1))
    array([3., 1., 4., 1., 5.])
    """

    dec_lo: Floats
    dec_hi: Floats
    rec_lo: Floats
    rec_hi: Floats
    _array: Floats  # those four
    _figures: tuple[float, float, float]
    _kind = "fir"
    _way_to_lift = "use 'cdf53', or factor this one with wavecore.design.lifting"

    def __init__(
        self,
        dec_lo: ArrayLike,
        dec_hi: ArrayLike,
        rec_lo: ArrayLike,
        rec_hi: ArrayLike,
        name: str | None = None,
    ) -> None:
        if not self._take_as_given((dec_lo, dec_hi, rec_lo, rec_hi)):
            self._assign(*self._checked(dec_lo, dec_hi, rec_lo, rec_hi))
        self._set_name(name)
        self._warn_if_inexact()

    def _take_as_given(self, filters: tuple[ArrayLike, ...]) -> bool:
        """Most banks come at one even length and reconstruct, and then need no other check."""
        try:
            array = np.array(filters)
        except (TypeError, ValueError):
            return False
        if array.dtype.kind not in "if" or array.ndim != 2 or array.shape[1] not in _EVEN_LENGTHS:
            return False
        self._take(array.astype(np.float64, copy=False))
        error, _, largest = self._figures
        return error <= EXACT_ENOUGH and largest < 1e50

    @staticmethod
    def _checked(*filters: ArrayLike) -> Floats:
        vectors = []
        for label, taps in zip(("dec_lo", "dec_hi", "rec_lo", "rec_hi"), filters, strict=True):
            vectors.append(scaled_sanely(label, real_vector(label, taps, MAX_TAPS)))
        return align(vectors)

    @classmethod
    def _check(cls, *arguments: Any) -> None:
        shape = real_array("the filters", arguments).shape
        if len(shape) != 2 or shape[0] != 4 or shape[1] not in range(2, 4 * MAX_TAPS, 2):
            raise ValueError(f"the filters must be four of one even length, got shape {shape}")

    @classmethod
    def _from_low_pass(cls, dec_lo: ArrayLike, rec_lo: ArrayLike, name: str | None = None) -> Self:
        """The bank of two low-pass filters that are symmetric or already of one even length."""
        analysis, synthesis = np.asarray(dec_lo, np.float64), np.asarray(rec_lo, np.float64)
        length = max(analysis.size, synthesis.size)
        filters = np.zeros((4, length + length % 2))
        early, late = ((filters.shape[1] - taps.size) // 2 for taps in (synthesis, analysis))
        filters[0, analysis.size % 2 + late :][: analysis.size] = analysis
        filters[2, early:][: synthesis.size] = synthesis
        filters[1], filters[3] = filters[2], filters[0]
        filters[1, ::2] *= -1
        filters[3, 1::2] *= -1
        bank = object.__new__(cls)
        bank._take(filters)
        bank._set_name(name)
        return bank

    @property
    def filter_bank(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The four filters, in the order that ``pywt.Wavelet`` takes them."""
        return self.dec_lo, self.dec_hi, self.rec_lo, self.rec_hi

    @property
    def _filters(self) -> Self:
        return self

    @property
    def _taps(self) -> Taps:
        return Taps(self._array[:2, ::-1], self._array[2:], 1 - self.dec_lo.size // 2)

    @property
    def _error(self) -> float:
        return self._figures[0]

    @property
    def _conditioning(self) -> float:
        return self._figures[1]

    def _warn_if_inexact(self) -> None:
        if self._error > EXACT_ENOUGH:
            warn(
                f"{self!r} does not reconstruct perfectly: one level's round trip of a unit "
                f"impulse is off by {self._error:.2e}"
            )

    def _take(self, filters: Floats) -> None:
        array = frozen(filters)
        self._set(_array=array, _figures=core.fir_figures(array))
        self._set(dec_lo=array[0], dec_hi=array[1], rec_lo=array[2], rec_hi=array[3])

    def _assign(self, *arguments: Any) -> None:
        self._take(np.array(arguments, np.float64))

    def _arguments(self) -> tuple[Hashable, ...]:
        return tuple(tuple(taps.tolist()) for taps in self.filter_bank)

    def _summary(self) -> str:
        return f"{self.dec_lo.size} taps"

    def __sizeof__(self) -> int:
        return 4096 + 256 * self.dec_lo.size
