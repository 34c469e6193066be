"""One side of a bank, in forms that finite and infinite filters share."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._checks import Array, Floats, as_flag
from ..banks import Bank
from ..banks.given import WaveletLike, as_bank

_INFINITE_BLOCKS = 2048


@dataclass(frozen=True)
class Side:
    """The synthesis filters of a bank, or if `dual` its analysis filters."""

    bank: Bank
    dual: bool

    @classmethod
    def of(cls, wavelet: WaveletLike, dual: bool) -> Self:
        """The side that a user's arguments mean."""
        return cls(as_bank(wavelet), as_flag("dual", dual))

    @classmethod
    def both(cls, wavelet: WaveletLike) -> tuple[Self, Self]:
        """The synthesis side and the analysis side."""
        bank = as_bank(wavelet)
        return cls(bank, False), cls(bank, True)

    @property
    def channels(self) -> int:
        """M."""
        return self.bank._channels

    @property
    def taps(self) -> Floats | None:
        """A row for each channel, or None if the filters are infinite."""
        taps = self.bank._taps
        return None if taps is None else taps.analysis if self.dual else taps.synthesis

    @property
    def period(self) -> int:
        """A multiple of 2M samples: a circle on which two filters convolve without wrapping."""
        taps = self.taps
        blocks = _INFINITE_BLOCKS if taps is None else 2 * -(-taps.shape[1] // self.channels)
        return blocks * self.channels

    def responses(self, omega: Floats) -> Array:
        """A row for each channel, at any frequencies."""
        return self.bank._responses(omega, synthesis=not self.dual)

    def spectra(self, period: int) -> Array:
        """The real FFTs of the filters on a circle of `period` samples, up to a common delay."""
        if (taps := self.taps) is None:
            return self.responses(2 * np.pi * np.fft.rfftfreq(period))
        return np.fft.rfft(taps, period)
