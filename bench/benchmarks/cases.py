"""Every case that is timed, for the asv suite and the sections of compare.py alike."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import wavecore as wc

# How users hold an array, by name.
LAYOUTS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "": lambda x: x,
    "Fortran order": np.asfortranarray,
    "every other sample": lambda x: np.repeat(x, 2, -1)[..., ::2],
    "a crop": lambda x: np.pad(x, 5)[(slice(5, -5),) * x.ndim],
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "complex": lambda x: x + 1j * np.flip(x),
}


def noise(shape: tuple[int, ...], dtype: str) -> np.ndarray:
    """For an integer type, up to sixteen bits of it."""
    rng = np.random.default_rng(0)
    if np.dtype(dtype).kind in "iu":
        return rng.integers(0, min(np.iinfo(dtype).max, 2**16), shape, dtype)
    return rng.standard_normal(shape, "d" if dtype == "float64" else "f").astype(dtype, copy=False)


class Case(NamedTuple):
    shape: tuple[int, ...]
    wavelet: str
    level: int
    axes: tuple[int, ...] | None = None
    mode: str | None = None
    layout: str = ""
    integer: bool = False

    def __str__(self) -> str:
        axes = f" axes {self.axes}" if self.axes else ""
        details = [self.mode, self.layout, "integer" * self.integer]
        name = f"{'x'.join(map(str, self.shape))}{axes} {self.wavelet} L{self.level}"
        return ", ".join([name, *filter(None, details)])

    def array(self, dtype: str = "float32") -> np.ndarray:
        return LAYOUTS[self.layout](noise(self.shape, "int32" if self.integer else dtype))

    def forward(self, x: np.ndarray, **more: Any) -> Callable[..., wc.Coefficients]:
        """The plain call that transforms `x`."""
        options = {"axes": self.axes, "mode": self.mode, "integer": self.integer}
        given = {name: value for name, value in options.items() if value}
        return partial(wc.decompose, x, self.wavelet, self.level, **given, **more)

    def both_ways(self, x: np.ndarray) -> tuple[Callable[..., Any], Callable[..., Any]]:
        """That, and the call that undoes it."""
        forward = self.forward(x)
        return forward, partial(wc.reconstruct, forward())


IMAGE = Case((2048, 2048), "bior4.4", 5)
LARGE_IMAGE = Case((4096, 4096), "db4", 5)
LONG_SIGNAL = Case((2**22,), "db4", 6)
LONG_FILTER = Case((2**20,), "db10", 6)
MEDIUM_SIGNAL = Case((65536,), "db4", 5)
VOLUME = Case((160, 160, 160), "db2", 3)
TWELVE = [
    Case((256,), "db4", 3),
    Case((4096,), "db4", 5),
    MEDIUM_SIGNAL,
    LONG_SIGNAL,
    LONG_FILTER,
    Case((4096, 512), "db4", 4, (1,)),
    Case((4096, 512), "db4", 4, (0,)),
    Case((512, 512), "bior4.4", 4),
    IMAGE,
    IMAGE._replace(wavelet="haar"),
    LARGE_IMAGE,
    VOLUME,
]
THREADED = [
    IMAGE,
    LONG_SIGNAL,
    LONG_FILTER,
    Case((2048, 2048), "coif10", 3),
    VOLUME,
    Case((2**20,), "haar", 5),  # this and the next are about the least work that is shared
    Case((724, 724), "bior4.4", 4),
    MEDIUM_SIGNAL,
]

# Shapes, layouts and filters away from the twelve, where speed might fall off.
CLIFFS = [
    Case((1009,), "db4", 3),
    Case((1_000_003,), "db4", 3),
    Case((1021, 1031), "db4", 3),
    Case((97, 101, 103), "db2", 3),
    Case((1024, 1024), "db4", 3, layout="Fortran order"),
    Case((96, 96, 96), "db2", 3, layout="Fortran order"),
    Case((2048, 512), "db4", 3, (0,), layout="Fortran order"),
    *(Case((1 << 20,), "db4", 3, layout=each) for each in ("every other sample", "reversed")),
    *(Case((1024, 1024), "db4", 3, layout=each) for each in ("every other sample", "a crop")),
    *(Case(shape, "db4", 3, layout="complex") for shape in ((1 << 20,), (1024, 1024))),
    *(Case(shape, name, 3) for name in ("db20", "coif10") for shape in ((1 << 20,), (1024, 1024))),
    Case((720, 1280, 3), "db4", 3, (0, 1)),
    Case((100_000, 32), "db4", 2, (1,)),
    Case((100_000, 32), "haar", 5, (1,)),
    Case((8, 8, 8), "haar", 3),
    Case((16, 16, 16), "db2", 2),
    Case((32, 32, 32), "db4", 2),
]
# Each with a shape of ten times its size.
GROWN = [
    (Case((3_000_017,), "db4", 3), (30_000_001,)),
    (Case((1601, 1607), "db4", 3), (5059, 5077)),
    (Case((1601, 1607), "db4", 3, layout="Fortran order"), (5059, 5077)),
    (Case((1601, 1607), "coif10", 3), (5059, 5077)),
    (Case((720, 1280, 3), "db4", 3, (0, 1)), (2277, 4048, 3)),
    (Case((100_000, 32), "db4", 2, (1,)), (1_000_000, 32)),
    (Case((139, 139, 139), "db2", 3), (300, 300, 300)),
]

LIFTED = IMAGE._replace(wavelet="cdf97", mode="folded")
FOLDED = IMAGE._replace(mode="folded")
# The modes that give N coefficients for N samples, each with a wavelet that has it.
COMPACT = [
    LIFTED,
    FOLDED,
    *(IMAGE._replace(wavelet=name, mode="interval") for name in ("db4", "dd4")),
    IMAGE._replace(wavelet="db4", mode="cdv"),
]
INTEGER = [IMAGE._replace(wavelet=name, integer=True) for name in ("cdf53", "cdf97", "dd4")]
IN_PLACE = LARGE_IMAGE._replace(wavelet="cdf97")
SPECTRAL = IMAGE._replace(wavelet="meyer")
MBAND = [Case((2**22 // m * m,), f"mband{m}.2", 1) for m in (3, 4, 8, 16, 32, 64)]
MBAND_IMAGE = IMAGE._replace(wavelet="mband4.4", level=3)
QUINCUNX = [Case(IMAGE.shape, name, 6) for name in ("qx5.3", "neville2", "qx9.3", "neville4")]
ALLPASS = [Case(shape, "allpass3", 5) for shape in (LONG_SIGNAL.shape, IMAGE.shape)]
QUINCUNX_ALLPASS = Case(IMAGE.shape, "qxallpass3", 6)
IMAGES = [
    *(IMAGE._replace(wavelet=name) for name in ("haar", "db2", "db4", "bior4.4", "cdf53", "cdf97")),
    IMAGE._replace(wavelet="mband4.2", level=3),
    IMAGE._replace(wavelet="mband8.2", level=2),
    *QUINCUNX,
    ALLPASS[1],
    QUINCUNX_ALLPASS,
]
PACKETS = [Case((4096,), "db4", 6), Case((1 << 20,), "db4", 8), Case((512, 512), "db4", 4)]
DUAL_TREE_IMAGES = [
    Case((1024, 1024), "hilbert", 4, mode=m) for m in ("periodization", "symmetric")
]
DUAL_TREE = [
    case._replace(shape=shape, level=level)
    for case in DUAL_TREE_IMAGES
    for shape, level in (((1 << 20,), 4), (case.shape, 4), ((96, 96, 96), 2))
]

CHUNK = 4096
STREAMS = [
    LONG_SIGNAL,
    Case((16, 1 << 18), "db4", 6, (1,)),
    Case((1 << 22,), "mband4.2", 3),
    ALLPASS[0],
]
STARLETS = [((1 << 20,), 6), ((512, 512), 4), ((2048, 2048), 5), ((128, 128, 128), 3)]
# A line and an image of each size, for the calls of the drop-in and the everyday tools.
TINY = Case((16,), "db2", 2), Case((16, 16), "db2", 2)
EVERYDAY = Case((1 << 16,), "db4", 3), Case((1024, 1024), "db4", 3)


def by_name(*cases: Case) -> dict[str, Case]:
    """For asv, whose parameters are names."""
    return {str(case): case for case in cases}


# Arrays as people hold them: the type, the type that it is transformed in, and the layout.
HELD_IMAGE = Case((2048, 2048), "db4", 5)
HELD_LARGE = (6476, 6476)  # ten times its size
HELD = {
    **{name: (name, "float32", "") for name in ("uint8", "int16", "uint16", "int32", "float16")},
    "uint8 in float64": ("uint8", "float64", ""),
    **{
        layout + suffix: (dtype, dtype, layout)
        for dtype, suffix in (("float32", ""), ("float64", ", float64"))
        for layout in ("a crop", "every other sample", "reversed", "Fortran order")
    },
    "uint8, Fortran order": ("uint8", "float32", "Fortran order"),
}


class ContinuousCase(NamedTuple):
    """Rows in even steps of the logarithm, from 0.4 cycles per sample down to `lowest`."""

    shape: tuple[int, ...]
    rows: int
    lowest: float

    def arguments(self, dtype: str) -> tuple[np.ndarray, np.ndarray]:
        x = np.random.default_rng(0).standard_normal(self.shape).astype(dtype)
        return x, np.geomspace(0.4, self.lowest, self.rows)


CONTINUOUS = {
    "2048, 64 rows": ContinuousCase((2048,), 64, 0.005),
    "100000, 100 rows": ContinuousCase((100_000,), 100, 0.0004),
    "64x10000, 40 rows": ContinuousCase((64, 10_000), 40, 0.004),
}
