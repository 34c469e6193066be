"""Time and peak memory of the two-channel FIR transform."""

import wavecore as wc

from .cases import CASES, IMAGE, LARGE_IMAGE, LONG_SIGNAL, noise

BY_NAME = {str(case): case for case in CASES}


class Transform:
    params = (list(BY_NAME), ["float32", "float64"])
    param_names = ("case", "dtype")

    def setup(self, name, dtype):
        self.case = BY_NAME[name]
        self.x = noise(self.case.shape, dtype)
        self.c = self.time_decompose()

    def time_decompose(self, *params):
        return wc.decompose(self.x, self.case.wavelet, self.case.level, axes=self.case.axis)

    def time_reconstruct(self, *params):
        wc.reconstruct(self.c)


class HotLoop:
    params = ([str(IMAGE), str(LONG_SIGNAL)], [1, 2])
    param_names = ("case", "workers")

    def setup(self, name, workers):
        case = BY_NAME[name]
        self.x = noise(case.shape, "float32")
        self.plan = wc.Plan(case.shape, "float32", case.wavelet, case.level)
        self.c = self.plan.forward(self.x)
        self.y = self.plan.inverse(self.c)

    def time_forward(self, name, workers):
        self.plan.forward(self.x, out=self.c, workers=workers)

    def time_adjoint(self, name, workers):
        self.plan.adjoint(self.c, out=self.y, workers=workers)


class Memory:
    def setup(self):
        self.x = noise(LARGE_IMAGE.shape, "float32")

    def peakmem_copy(self):
        """The least that a transform could take."""
        self.x.copy()

    def peakmem_decompose(self):
        wc.decompose(self.x, LARGE_IMAGE.wavelet, LARGE_IMAGE.level)

    def peakmem_round_trip(self):
        wc.reconstruct(wc.decompose(self.x, LARGE_IMAGE.wavelet, LARGE_IMAGE.level))


def timeraw_import():
    return "import wavecore", "import numpy"
