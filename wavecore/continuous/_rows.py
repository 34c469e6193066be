"""The filters of a transform, as functions of frequency in cycles per sample.

A spectrum that spills past Nyquist is tapered, from 1 at 0.45 to 0 at 0.55. So the filter stays
short, and a cosine up to 0.45 meets neither the taper nor, below zero, what wraps round.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._caches import cached, lazy
from .._checks import Array, Floats
from ._profile import Profile, profile_of
from ._wavelets import Wavelet

CLEAR, SPILL = 0.45, 0.55
CONTINUED = 0.35  # how far below zero a spectrum may be carried on
NOTHING = 1e-17  # of a spectrum's peak
_TAPER_WIDTH = (0.5 - CLEAR) / 5.75


def taper(frequencies: Floats) -> Floats:
    """The gain near Nyquist."""
    gains = (frequencies <= CLEAR).astype(float)
    within = (frequencies > CLEAR) & (frequencies < SPILL)
    gains[within] = [
        math.erfc(z) / 2 for z in ((frequencies[within] - 0.5) / _TAPER_WIDTH).tolist()
    ]
    return gains


def taper_reach(level: float) -> float:
    """The samples by which the taper lengthens a filter, down to that level."""
    return math.sqrt(-math.log(level * 10)) / (math.pi * _TAPER_WIDTH)


@cached()
def _taper_at_bins(size: int) -> Floats:
    return taper(np.arange(int(CLEAR * size), int(SPILL * size) + 1) / size)


def two_sided(gains: Array, size: int) -> Array:
    """A real filter's gains at all `size` bins, from those that its positive frequencies give."""
    whole = np.zeros((*gains.shape[:-1], size), gains.dtype)
    whole[..., : gains.shape[-1]] = gains
    whole[..., :0:-1] += whole[..., 1:].conj()
    return whole


@dataclass(frozen=True)
class Rows:
    """A wavelet at some scales, which are given as bytes so that they can be a key."""

    wavelet: Wavelet
    norm: str
    key: bytes

    @classmethod
    def at(cls, wavelet: Wavelet, norm: str, frequencies: Floats) -> "Rows":
        """The rows for those frequencies."""
        scales = wavelet._peaks[norm == "l2"] / (2 * np.pi * frequencies)
        return cls(wavelet, norm, scales.tobytes())

    def __len__(self) -> int:
        return self.scales.size

    def __getitem__(self, indices: Array) -> "Rows":
        return Rows(self.wavelet, self.norm, self.scales[indices].tobytes())

    @lazy
    def scales(self) -> Floats:
        """In samples, read-only."""
        return np.frombuffer(self.key)

    @lazy
    def profile(self) -> Profile:
        """That of the wavelet."""
        return profile_of(self.wavelet)

    def tops(self, level: float) -> Floats:
        """The frequency above which each row's spectrum is under `level`."""
        return np.asarray(self.profile.upper(level) / (2 * np.pi * self.scales))

    def _shape_at_bins(self, row: int, size: int, rate: int, top: float) -> Array:
        """From bin 0 up to frequency `top`, for a signal that has every `rate`th sample."""
        count = min(int(min(top * rate, SPILL) * size), size - 1)
        values = np.zeros(count + 1, complex if self.profile.is_complex else float)
        spacing = 2 * np.pi * self.scales[row] / (size * rate)
        if count:
            values[1:] = self.wavelet._shape(np.arange(1, count + 1) * spacing)
        if count > CLEAR * size:
            values[int(CLEAR * size) :] *= _taper_at_bins(size)[: count + 1 - int(CLEAR * size)]
        return values

    @lazy
    def _shape_energies(self) -> Floats:
        energies = self.profile.energy * (2 - self.wavelet.analytic) / self.scales
        for row in np.flatnonzero(self.tops(1e-9) > CLEAR).tolist():
            reach = min(self.profile.reach(1e-8) * self.scales[row], 1 << 14)
            size = 1 << int(4 * reach + 1024).bit_length()
            values = self._shape_at_bins(row, size, 1, SPILL)
            values = values if self.wavelet.analytic else two_sided(values, size)
            energies[row] = np.vdot(values, values).real / size
        return energies

    @lazy
    def heights(self) -> Floats:
        """The peak of each row's spectrum."""
        if self.norm == "l2":
            return np.asarray(self._shape_energies**-0.5)
        return np.full(len(self), 1.0 + self.wavelet.analytic)

    @property
    def energies(self) -> Floats:
        """The mean power that white noise of unit variance gives each row."""
        return self.heights**2 * self._shape_energies

    def positive_gains(self, row: int, size: int, rate: int = 1, top: float | None = None) -> Array:
        """The gains that its positive frequencies give the first few of `size` bins."""
        if top is None:
            top = self.profile.upper(NOTHING) / (2 * np.pi * self.scales[row])
        return np.asarray(self._shape_at_bins(row, size, rate, top) * self.heights[row])

    def gains(self, row: int, size: int) -> Array:
        """Its gains at the first few, or at all, of `size` bins. The rest are zero."""
        values = self.positive_gains(row, size)
        return values if self.wavelet.analytic else two_sided(values, size)

    def continued(self, gains: Array, size: int, rate: int) -> Array:
        """All `size` bins, from the `positive_gains` and the wavelet's formula below zero."""
        whole, bins = np.zeros((len(self), size)), -np.arange(int(CONTINUED * size))
        whole[:, : gains.shape[1]] = gains
        omega = np.outer(self.scales, bins * (2 * np.pi / (size * rate)))
        whole[:, bins] += self.heights[:, None] * self.wavelet._shape(omega)
        return whole

    def shapes(self, frequencies: Floats) -> Array:
        """The tapered spectra at positive frequencies, as [row, frequency], with peaks of 1."""
        omega = 2 * np.pi * np.outer(self.scales, frequencies)
        return np.asarray(
            self.wavelet._shape(omega.ravel()).reshape(omega.shape) * taper(frequencies)
        )
