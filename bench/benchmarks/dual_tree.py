"""Time and memory of the dual-tree transform."""

from .cases import noise
from .round_trip import _RoundTrip


class DualTree(_RoundTrip):
    params = ([(1 << 20,), (1024, 1024), (96, 96, 96)], ("periodization", "symmetric"))
    param_names = ("shape", "mode")

    def setup(self, shape, mode):
        self.prepare(noise(shape, "float32"), "hilbert", 4 if len(shape) < 3 else 2, mode=mode)

    def peakmem_decompose(self, shape, mode):
        self.forward()
