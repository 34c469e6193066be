"""Shapes, layouts and filters away from the twelve cases, where speed might fall off."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pywt
from benchmarks.cases import noise
from timing import duration, header, race, row

import wavecore as wc

LAYOUTS = {
    "": lambda x: x,
    "Fortran order": np.asfortranarray,
    "every other sample": lambda x: np.repeat(x, 2, -1)[..., ::2],
    "a crop": lambda x: np.pad(x, 5)[(slice(5, -5),) * x.ndim],
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "complex": lambda x: x + 1j * np.flip(x),
}


class Cliff(NamedTuple):
    shape: tuple[int, ...]
    wavelet: str = "db4"
    level: int = 3
    axes: tuple[int, ...] | None = None
    layout: str = ""

    def __str__(self) -> str:
        axes = f" axes {self.axes}" if self.axes else ""
        layout = f", {self.layout}" if self.layout else ""
        return f"{'x'.join(map(str, self.shape))}{axes} {self.wavelet} L{self.level}{layout}"

    def array(self, dtype: str) -> np.ndarray:
        return LAYOUTS[self.layout](noise(self.shape, dtype))


CLIFFS = [
    Cliff((1009,)),
    Cliff((1_000_003,)),
    Cliff((1021, 1031)),
    Cliff((97, 101, 103), "db2"),
    Cliff((1024, 1024), layout="Fortran order"),
    Cliff((96, 96, 96), "db2", layout="Fortran order"),
    Cliff((2048, 512), axes=(0,), layout="Fortran order"),
    Cliff((1 << 20,), layout="every other sample"),
    Cliff((1 << 20,), layout="reversed"),
    Cliff((1024, 1024), layout="every other sample"),
    Cliff((1024, 1024), layout="a crop"),
    Cliff((1 << 20,), layout="complex"),
    Cliff((1024, 1024), layout="complex"),
    Cliff((1 << 20,), "db20"),
    Cliff((1024, 1024), "db20"),
    Cliff((1 << 20,), "coif10"),
    Cliff((1024, 1024), "coif10"),
    Cliff((720, 1280, 3), axes=(0, 1)),
    Cliff((100_000, 32), level=2, axes=(1,)),
    Cliff((100_000, 32), "haar", 5, axes=(1,)),
    Cliff((8, 8, 8), "haar"),
    Cliff((16, 16, 16), "db2", 2),
    Cliff((32, 32, 32), level=2),
]


def calls(case: Cliff, x: np.ndarray) -> list[dict]:
    """Ours and PyWavelets', forward and inverse, once they are seen to agree."""
    ours = partial(wc.decompose, x, case.wavelet, case.level, axes=case.axes)
    wavelet, axes = pywt.Wavelet(case.wavelet), case.axes or tuple(range(x.ndim))
    suffix = {1: "", 2: "2"}.get(len(axes), "n")
    options = {"axes": axes} if suffix else {"axis": axes[0]}
    theirs = partial(getattr(pywt, f"wavedec{suffix}"), x, wavelet, level=case.level, **options)
    np.testing.assert_allclose(ours().approx, theirs()[0], rtol=0, atol=1e-4)
    inverse = partial(getattr(pywt, f"waverec{suffix}"), theirs(), wavelet, **options)
    return [
        {"ours": ours, "theirs": theirs},
        {"ours": partial(wc.reconstruct, ours()), "theirs": inverse},
    ]


def sweep() -> None:
    columns = [
        f"{dtype} {way}" for dtype in ("float32", "float64") for way in ("forward", "inverse")
    ]
    header("Away from the twelve cases, x PyWavelets", ["case", *columns])
    for case in CLIFFS:
        pairs = [pair for t in ("float32", "float64") for pair in calls(case, case.array(t))]
        row(case, *(t["theirs"] / t["ours"] for t in (race(**pair) for pair in pairs)))


def growth() -> None:
    columns = ["case", "grown to", "forward", "its growth", "the inverse's", "a copy's"]
    header("Growth of the time per sample at ten times the size, float32", columns)
    for small, large in [
        (Cliff((3_000_017,)), (30_000_001,)),
        (Cliff((1601, 1607)), (5059, 5077)),
        (Cliff((1601, 1607), layout="Fortran order"), (5059, 5077)),
        (Cliff((1601, 1607), "coif10"), (5059, 5077)),
        (Cliff((720, 1280, 3), axes=(0, 1)), (2277, 4048, 3)),
        (Cliff((100_000, 32), level=2, axes=(1,)), (1_000_000, 32)),
        (Cliff((139, 139, 139), "db2"), (300, 300, 300)),
    ]:
        rivals, sizes = {}, []
        for case in (small, small._replace(shape=large)):
            x = case.array("float32")
            forward = partial(wc.decompose, x, case.wavelet, case.level, axes=case.axes)
            inverse, copy = partial(wc.reconstruct, forward()), partial(np.copyto, x.copy("K"), x)
            rivals |= {f"{i} of {x.size}": call for i, call in enumerate((forward, inverse, copy))}
            sizes.append(x.size)
        # Both sizes are warmed up, or only the larger would pay for fresh pages.
        before, after = np.reshape([*race(np.inf, **rivals).values()], (2, 3))
        growths = after / before * sizes[0] / sizes[1]
        row(small, "x".join(map(str, large)), duration(after[0]), *growths)
