"""The starlet transform beside SciPy, and the search for a best basis beside its tree."""

from functools import partial

import numpy as np
from benchmarks.cases import PACKETS, STARLETS
from scipy import ndimage
from timing import duration, header, race, row

import wavecore as wc


def _starlet_by_ndimage(x: np.ndarray, level: int) -> list[np.ndarray]:
    details = []
    for depth in range(level):
        smooth, taps = x, np.zeros(1 + (4 << depth))
        taps[:: 1 << depth] = np.array([1, 4, 6, 4, 1]) / 16
        for axis in range(x.ndim):
            smooth = ndimage.convolve1d(smooth, taps, axis)
        details.append(x - smooth)
        x = smooth
    return [x, *details]


def starlet() -> None:
    types = ("float32", "float64")
    header("starlet", ["case", *(name for dtype in types for name in (dtype, "x ndimage"))])
    for shape, level in STARLETS:
        cells = []
        for x in (np.random.default_rng(0).random(shape, dtype) for dtype in types):
            ours, theirs = partial(wc.starlet, x, level), partial(_starlet_by_ndimage, x, level)
            np.testing.assert_allclose(ours().approx, theirs()[0], 16 * np.finfo(x.dtype).eps)
            times = race(ours=ours, theirs=theirs)
            cells += [duration(times["ours"]), times["theirs"] / times["ours"]]
        row(f"{'x'.join(map(str, shape))} L{level}", *cells)


def best_basis() -> None:
    header("best_basis over the time of its tree, float64", ["case", "the tree", "entropy", "l1"])
    for case in PACKETS:
        grow = partial(wc.packets, case.array("float64"), case.wavelet, case.level)
        search = grow().best_basis
        times = race(tree=grow, entropy=search, l1=partial(search, "l1"))
        tree = times.pop("tree")
        row(case, duration(tree), *(each / tree for each in times.values()))
