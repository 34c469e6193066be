"""The two timings that most benchmarks share."""

import wavecore as wc


class _RoundTrip:
    def prepare(self, x, wavelet, level, **options):
        self.forward = lambda: wc.decompose(x, wavelet, level, **options)
        self.c = self.forward()
        wc.reconstruct(self.c)

    def time_decompose(self, *params):
        self.forward()

    def time_reconstruct(self, *params):
        wc.reconstruct(self.c)
