"""Time and peak memory of each kind of transform."""

import wavecore as wc

from . import cases
from .cases import by_name


class _RoundTrip:
    param_names = ("case", "dtype")
    named: dict[str, cases.Case]

    def __init_subclass__(cls, of: list[cases.Case], dtypes: tuple[str, ...] = ("float32",)):
        cls.named = by_name(*of)
        cls.params = (list(cls.named), dtypes)

    def setup(self, name, dtype):
        self.forward, self.inverse = self.named[name].both_ways(self.array(self.named[name], dtype))
        self.inverse()

    def array(self, case, dtype):
        return case.array(dtype)

    def time_decompose(self, *params):
        self.forward()

    def time_reconstruct(self, *params):
        self.inverse()


class Fir(_RoundTrip, of=cases.TWELVE, dtypes=("float32", "float64")): ...


class Modes(_RoundTrip, of=cases.COMPACT): ...


class Integer(_RoundTrip, of=cases.INTEGER): ...


class Spectral(_RoundTrip, of=[cases.SPECTRAL], dtypes=("float32", "float64")): ...


class MBand(_RoundTrip, of=[*cases.MBAND, cases.MBAND_IMAGE]): ...


class Quincunx(_RoundTrip, of=[*cases.QUINCUNX, cases.QUINCUNX_ALLPASS]): ...


class Allpass(_RoundTrip, of=cases.ALLPASS): ...


class AllpassOnSilence(_RoundTrip, of=cases.ALLPASS):
    """After each click, the state decays towards the subnormals."""

    def array(self, case, dtype):
        x = 0 * case.array(dtype)
        x.flat[::257] = 1e-25
        return x


class DualTree(_RoundTrip, of=cases.DUAL_TREE): ...


class Held:
    params = (list(cases.HELD),)
    param_names = ("input",)

    def setup(self, name):
        dtype, computed, layout = cases.HELD[name]
        case = cases.HELD_IMAGE._replace(layout=layout)
        self.forward = case.forward(case.array(dtype), dtype=computed)

    def time_decompose(self, name):
        self.forward()

    def peakmem_decompose(self, name):
        self.forward()


class HotLoop:
    named = by_name(cases.IMAGE, cases.LONG_SIGNAL)
    params = (list(named), [1, 2])
    param_names = ("case", "workers")

    def setup(self, name, workers):
        self.x = self.named[name].array()
        self.c = self.named[name].forward(self.x)()
        self.y = wc.reconstruct(self.c)

    def time_forward(self, name, workers):
        self.c.plan.forward(self.x, out=self.c, workers=workers)

    def time_adjoint(self, name, workers):
        self.c.plan.adjoint(self.c, out=self.y, workers=workers)


class Memory:
    named = by_name(
        cases.LARGE_IMAGE, cases.MBAND_IMAGE, cases.QUINCUNX[0], cases.DUAL_TREE_IMAGES[0]
    )
    params = (list(named),)
    param_names = ("case",)

    def setup(self, name):
        self.x = self.named[name].array()
        self.forward = self.named[name].forward(self.x)

    def peakmem_copy(self, name):
        """The least that a transform could take."""
        self.x.copy()

    def peakmem_decompose(self, name):
        self.forward()

    def peakmem_round_trip(self, name):
        wc.reconstruct(self.forward())


class InPlace:
    def setup(self):
        self.x = cases.IN_PLACE.array()

    def time_round_trip(self):
        _, scheme, level, *_ = cases.IN_PLACE
        wc.unlift(wc.lift(self.x, scheme, level), scheme, level)

    def peakmem_round_trip(self):
        self.time_round_trip()
