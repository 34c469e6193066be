"""The quincunx transform beside full convolution and subsampling, and a plain copy."""

from functools import partial

import numpy as np
from benchmarks.cases import QUINCUNX
from scipy.ndimage import convolve
from timing import duration, header, race, row

import wavecore as wc

# For odd levels, then even ones: where the low and the high band lie, as pairs of row and column.
SITES = [[[(0, 0), (1, 1)], [(0, 1), (1, 0)]], [[(0, 0)], [(1, 1)]]]


def _filtered(x: np.ndarray, taps: np.ndarray, level: int) -> np.ndarray:
    if level % 2:
        a, b = np.indices(taps.shape)
        turned = np.zeros((2 * len(taps) - 1,) * 2)
        turned[a + b, len(taps) - 1 + b - a] = taps
        margin = np.argwhere(turned).min()
        taps = turned[margin : len(turned) - margin, margin : len(turned) - margin]
    return convolve(x, taps, mode="mirror")


def _forward(x: np.ndarray, bank: wc.QuincunxBank, levels: int) -> list:
    details = []
    for level in range(levels):
        low, high = (_filtered(x, taps, level) for taps in (bank.dec_lo, bank.dec_hi))
        details.append([high[i::2, j::2].copy() for i, j in SITES[level % 2][1]])
        x = low[::2, ::2] if level % 2 else low
    return [x, details]


def _inverse(x: np.ndarray, details: list, bank: wc.QuincunxBank) -> np.ndarray:
    for level in reversed(range(len(details))):
        low, high = np.zeros((2, *np.multiply(details[level][0].shape, 2)), x.dtype)
        for i, j in SITES[level % 2][0]:
            low[i::2, j::2] = x if level % 2 else x[i::2, j::2]
        for (i, j), part in zip(SITES[level % 2][1], details[level], strict=True):
            high[i::2, j::2] = part
        x = _filtered(low, bank.rec_lo, level) + _filtered(high, bank.rec_hi, level)
    return x


def beside_convolution() -> None:
    columns = ["x ndimage", "copies"]
    header(
        "Quincunx, folded, float32, 2048x2048, six levels",
        ["bank", "forward", *columns, "inverse", *columns],
    )
    x = QUINCUNX[0].array()
    copy = partial(np.copyto, np.empty_like(x), x)
    for case in QUINCUNX:
        bank = wc.wavelet(case.wavelet)
        ours, naive = case.forward(x), partial(_forward, x, bank, case.level)
        naive_inverse = partial(_inverse, *naive(), bank)
        np.testing.assert_allclose(ours().approx, naive()[0], rtol=0, atol=1e-4)
        np.testing.assert_allclose(naive_inverse(), x, rtol=0, atol=1e-4)
        cells = []
        for mine, theirs in ((ours, naive), (partial(wc.reconstruct, ours()), naive_inverse)):
            times = race(ours=mine, naive=theirs, copy=copy)
            cells += [
                duration(times["ours"]),
                times["naive"] / times["ours"],
                times["ours"] / times["copy"],
            ]
        row(case.wavelet, *cells)
