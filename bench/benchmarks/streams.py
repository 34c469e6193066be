"""Time of one chunk through a stream."""

import wavecore as wc

from .cases import noise


class Streams:
    params = (("db4", "mband4.2", "allpass3"),)
    param_names = ("wavelet",)

    def setup(self, wavelet):
        self.chunk = noise((4096,), "float32")
        self.stream, self.inverse = wc.Stream(wavelet, 4), wc.InverseStream(wavelet, 4)

    def time_there_and_back(self, wavelet):
        self.inverse.push(self.stream.push(self.chunk))
