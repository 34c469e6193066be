"""Two-channel banks of finite filters."""

from collections.abc import Hashable
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH, align
from .._caches import lazy
from .._checks import Floats, frozen, real_array, real_vector, scaled_sanely, warn
from .._kernels import core
from .._pickles import public
from .base import Bank, Taps

MAX_TAPS = 1024


@public("wavecore")
class FilterBank(Bank):
    """A two-channel bank of finite filters, ordered and signed as in PyWavelets.

    Filters of odd or unequal lengths are padded with zeros to one even length, at the delays that
    make the bank reconstruct. The attributes give them so, read-only.

    Parameters
    ----------
    dec_lo, dec_hi : array_like
        The low-pass and high-pass filters that decompose, of up to 1024 real taps.
    rec_lo, rec_hi : array_like
        The filters that reconstruct.
    name : str, optional
        A label. It plays no part in comparisons.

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

    _array: Floats  # the four filters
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
        # Most banks come at one even length and reconstruct, and then need no other check.
        filters = core.plain_filters((dec_lo, dec_hi, rec_lo, rec_hi), MAX_TAPS)
        self._set_name(name)
        if filters is not None and core.fir_error(filters) <= EXACT_ENOUGH:
            self._set(_array=filters)
        else:
            self._assign(*self._checked(dec_lo, dec_hi, rec_lo, rec_hi))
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
        return cls._of(core.mirrored_filters(dec_lo, rec_lo), name)

    @classmethod
    def _of(cls, filters: Floats, name: str | None = None) -> Self:
        """The bank of a read-only array that needs no checks."""
        bank = object.__new__(cls)
        bank._set(_array=filters, name=name)
        return bank

    @lazy
    def dec_lo(self) -> Floats:
        """The low-pass filter that decomposes."""
        return cast(Floats, self._array[0])

    @lazy
    def dec_hi(self) -> Floats:
        """The high-pass filter that decomposes."""
        return cast(Floats, self._array[1])

    @lazy
    def rec_lo(self) -> Floats:
        """The low-pass filter that reconstructs."""
        return cast(Floats, self._array[2])

    @lazy
    def rec_hi(self) -> Floats:
        """The high-pass filter that reconstructs."""
        return cast(Floats, self._array[3])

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

    @lazy
    def _error(self) -> float:
        return core.fir_error(self._array)

    @lazy
    def _conditioning(self) -> float:
        return core.fir_conditioning(self._array)

    def _warn_if_inexact(self) -> None:
        if self._error > EXACT_ENOUGH:
            warn(
                f"{self!r} does not reconstruct perfectly: one level's round trip of a unit "
                f"impulse is off by {self._error:.2e}"
            )

    def _assign(self, *arguments: Any) -> None:
        self._set(_array=frozen(np.array(arguments, np.float64)))

    def _arguments(self) -> tuple[Hashable, ...]:
        return tuple(tuple(taps.tolist()) for taps in self.filter_bank)

    def _summary(self) -> str:
        return f"{self.dec_lo.size} taps"

    def __sizeof__(self) -> int:
        return 4096 + 64 * self._array.size
