"""Time and peak memory of lifting, and of the modes with N coefficients for N samples."""

import wavecore as wc

from .cases import COMPACT_MODES, IMAGE, LARGE_IMAGE, noise, pixels
from .round_trip import _RoundTrip


class Modes(_RoundTrip):
    params = ([" ".join(pair) for pair in COMPACT_MODES],)
    param_names = ("case",)

    def setup(self, case):
        wavelet, mode = case.split()
        self.prepare(noise(IMAGE.shape, "float32"), wavelet, IMAGE.level, mode=mode)


class Integer(_RoundTrip):
    params = (["cdf53", "cdf97", "dd4"],)
    param_names = ("scheme",)

    def setup(self, scheme):
        self.prepare(pixels(IMAGE.shape), scheme, IMAGE.level, integer=True)


class InPlace:
    def setup(self):
        self.x = noise(LARGE_IMAGE.shape, "float32")

    def time_round_trip(self):
        wc.unlift(wc.lift(self.x, "cdf97", LARGE_IMAGE.level), "cdf97", LARGE_IMAGE.level)

    def peakmem_round_trip(self):
        self.time_round_trip()
