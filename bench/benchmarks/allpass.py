"""Time of the recursive transforms."""

from .cases import ALLPASS_SHAPES, IMAGE, QUINCUNX_LEVELS, noise
from .round_trip import _RoundTrip


class Separable(_RoundTrip):
    params = (ALLPASS_SHAPES, ("noise", "silence"))
    param_names = ("shape", "signal")

    def setup(self, shape, signal):
        x = noise(shape, "float32")
        if signal == "silence":  # after each click, the state decays towards the subnormals
            x.flat[:] = 0
            x.flat[::257] = 1e-25
        self.prepare(x, "allpass3", 5)


class Quincunx(_RoundTrip):
    def setup(self):
        self.prepare(noise(IMAGE.shape, "float32"), "qxallpass3", QUINCUNX_LEVELS)
