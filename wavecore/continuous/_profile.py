"""What follows from a wavelet's spectrum: its extent in frequency and time, and its integrals."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._caches import cached, lazy
from .._checks import Array, Floats
from ._wavelets import Wavelet, grid_around

_SIZES = (1 << 11, 1 << 14, 1 << 17)  # of the transforms that look for the end of a tail


class Profile:
    """All at scale 1, for a spectrum whose peak is 1. Levels are relative to a peak."""

    nbytes = 1 << 20

    def __init__(self, wavelet: Wavelet) -> None:
        self.wavelet, self._grid = wavelet, grid_around(wavelet._peaks[0])
        sizes = np.abs(wavelet._shape(self._grid))
        self._rising = np.maximum.accumulate(sizes)
        self._falling = np.maximum.accumulate(sizes[::-1])
        self._reaches: dict[float, float] = {}

        # The trapezoidal rule is exact to rounding on a smooth curve with flat ends.
        ends = math.log(self.lower(1e-10)), math.log(self.upper(1e-10))
        logs, step = np.linspace(*ends, 4096, retstep=True)
        omega = np.exp(logs)
        values = wavelet._shape(omega)
        sizes, self.is_complex = np.abs(values), np.iscomplexobj(values)
        self.area = float(sizes.sum() * step)  # over the logarithm
        self.energy = float(sizes**2 @ omega * step / (2 * np.pi))  # of the positive frequencies
        self.fourth_power = float(sizes**4 @ omega * step / (2 * np.pi))
        # The deviation of the logarithm of frequency.
        self.bandwidth = math.sqrt(np.cov(logs, aweights=sizes, ddof=0))

    def lower(self, level: float) -> float:
        """A frequency below which the spectrum stays under `level`."""
        return float(self._grid[max(int(np.searchsorted(self._rising, level)) - 1, 0)])

    def upper(self, level: float) -> float:
        """A frequency above which it does."""
        return float(self.uppers(level))

    def uppers(self, levels: ArrayLike) -> Floats:
        """The same for many levels."""
        return np.asarray(self._grid[-np.maximum(np.searchsorted(self._falling, levels), 1)])

    def _envelopes(self, span: float) -> Iterator[tuple[Array, Array]]:
        """Ever more times from 0 on, with the largest magnitude that far out or further."""
        for size in _SIZES:
            omega: Array = np.arange(1, size) * (span / size)
            spectrum = np.zeros(size, complex)
            spectrum[1:][omega <= span / 2] = self.wavelet._shape(omega[omega <= span / 2])
            values = np.fft.ifft(spectrum)
            sizes = np.abs(values if self.wavelet.analytic else values.real)
            both = np.maximum(sizes[: size // 2], np.roll(sizes[::-1], 1)[: size // 2])
            envelope = np.maximum.accumulate(both[::-1])[::-1]
            yield np.arange(size // 2) * (2 * np.pi / span), envelope / envelope[0]

    def reach(self, level: float) -> float:
        """The time after which the wavelet stays under `level`; infinite if that is very long."""
        if level not in self._reaches:
            ends = (
                times[np.argmax(envelope <= level)]
                for times, envelope in self._envelopes(2 * self.upper(1e-17))
                if envelope[len(times) // 2] <= level
            )
            self._reaches[level] = float(next(ends, math.inf))
        return self._reaches[level]

    @lazy
    def e_folding(self) -> float:
        """The time in which the power of an impulse falls by e**2."""
        if published := self.wavelet._e_folding:
            return published
        for times, envelope in self._envelopes(16 * self.upper(1e-4)):
            if envelope[len(times) // 8] < 1 / math.e:
                break
        return float(np.interp(-1 / math.e, -envelope, times))


@cached()
def profile_of(wavelet: Wavelet) -> Profile:
    """Equal wavelets share one."""
    return Profile(wavelet)
