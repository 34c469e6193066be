"""Time and peak memory of the M-band transform."""

import wavecore as wc

from .cases import IMAGE, LONG_SIGNAL, MBAND_SIZES, noise
from .round_trip import _RoundTrip


class Signal(_RoundTrip):
    params = (MBAND_SIZES,)
    param_names = ("bands",)

    def setup(self, bands):
        self.prepare(noise(LONG_SIGNAL.shape, "float32"), wc.design.mband(bands, 2), 1)


class Image(_RoundTrip):
    def setup(self):
        self.prepare(noise(IMAGE.shape, "float32"), "mband4.4", 3)

    def peakmem_round_trip(self):
        wc.reconstruct(self.forward())
