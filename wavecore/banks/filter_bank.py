"""Two-channel banks of finite filters."""

from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH, align, reconstruction_error
from .._caches import lazy
from .._checks import Floats, frozen, real_array, real_vector, scaled_sanely, warn
from .._pickles import public
from .base import Bank, Taps

MAX_TAPS = 1024


def _modulated(taps: Floats) -> Floats:
    return np.where(np.arange(taps.size) % 2, -taps, taps)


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
        self._assign(*self._checked(dec_lo, dec_hi, rec_lo, rec_hi))
        self._set_name(name)
        self._warn_if_inexact()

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
        length += length % 2
        spare = length - analysis.size
        analysis = np.pad(analysis, (spare - spare // 2, spare // 2))
        spare = length - synthesis.size
        synthesis = np.pad(synthesis, (spare // 2, spare - spare // 2))
        filters = analysis, -_modulated(synthesis), synthesis, _modulated(analysis)
        return cls._restore(filters, name)

    @property
    def filter_bank(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The four filters, in the order that ``pywt.Wavelet`` takes them."""
        return self.dec_lo, self.dec_hi, self.rec_lo, self.rec_hi

    @property
    def _filters(self) -> Self:
        return self

    @property
    def _taps(self) -> Taps:
        filters = np.array(self.filter_bank)
        return Taps(filters[:2, ::-1], filters[2:], 1 - self.dec_lo.size // 2)

    @lazy
    def _error(self) -> float:
        return reconstruction_error(np.array(self.filter_bank))

    @lazy
    def _conditioning(self) -> float:
        # The even lags of a filter's autocorrelation bound its squared gain, with decimation.
        gains = [np.abs(np.correlate(f, f, "full")[1::2]).sum() for f in self.filter_bank]
        return float(max(gains[0] * gains[2], gains[1] * gains[3], 1) ** 0.5)

    def _warn_if_inexact(self) -> None:
        if self._error > EXACT_ENOUGH:
            warn(
                f"{self!r} does not reconstruct perfectly: one level's round trip of a unit "
                f"impulse is off by {self._error:.2e}"
            )

    def _assign(self, *arguments: Any) -> None:
        dec_lo, dec_hi, rec_lo, rec_hi = frozen(np.array(arguments, np.float64))
        self._set(dec_lo=dec_lo, dec_hi=dec_hi, rec_lo=rec_lo, rec_hi=rec_hi)

    def _arguments(self) -> tuple[Hashable, ...]:
        return tuple(tuple(taps.tolist()) for taps in self.filter_bank)

    def _summary(self) -> str:
        return f"{self.dec_lo.size} taps"

    def __sizeof__(self) -> int:
        return (64 * self.dec_lo.size + 1024) * self.dec_lo.size
