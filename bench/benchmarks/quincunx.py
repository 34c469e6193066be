"""Time and peak memory of the quincunx transform."""

import wavecore as wc

from .cases import IMAGE, QUINCUNX_BANKS, QUINCUNX_LEVELS, noise
from .round_trip import _RoundTrip


class Image(_RoundTrip):
    params = (QUINCUNX_BANKS,)
    param_names = ("bank",)

    def setup(self, name):
        self.prepare(noise(IMAGE.shape, "float32"), name, QUINCUNX_LEVELS)

    def peakmem_round_trip(self, name):
        wc.reconstruct(self.forward())
