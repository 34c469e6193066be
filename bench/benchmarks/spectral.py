"""Time of the transforms by FFT, of the cascade algorithm and of the slower designs."""

import wavecore as wc

from .cases import IMAGE, noise
from .round_trip import _RoundTrip


class Meyer(_RoundTrip):
    params = (["float32", "float64"],)
    param_names = ("dtype",)

    def setup(self, dtype):
        self.prepare(noise(IMAGE.shape, dtype), "meyer", IMAGE.level)


def time_cascade():
    wc.cascade("db10", 16)


def time_sharp_orthogonal():
    wc.design.sharp_orthogonal(24, 2, 0.8)
