"""The recursive transforms beside the same ones built on SciPy, and beside our own db7."""

from functools import partial

import numpy as np
import scipy.fft
from benchmarks.cases import ALLPASS, QUINCUNX_ALLPASS
from scipy.signal import lfilter
from timing import duration, header, race, row

import wavecore as wc

WARM_UP = 28  # samples from the other end, enough for float32
SCALE = np.float32(0.5**0.5)


def _allpass(x: np.ndarray, a: np.ndarray) -> np.ndarray:
    """Along the last axis, periodic, and with the delay taken out."""
    lead = len(a) - 2
    extended = np.concatenate([x[..., -WARM_UP:], x, x[..., :lead]], axis=-1)
    return lfilter(a[::-1], a, extended)[..., WARM_UP + lead :]


def _split(x: np.ndarray, a: np.ndarray, axis: int) -> list:
    x = x.swapaxes(axis, -1)
    even, odd = x[..., ::2], _allpass(x[..., 1::2], a)
    return [(band * SCALE).swapaxes(axis, -1) for band in (even + odd, even - odd)]


def _merge(low: np.ndarray, high: np.ndarray, a: np.ndarray, axis: int) -> np.ndarray:
    low, high = low.swapaxes(axis, -1), high.swapaxes(axis, -1)
    x = np.empty((*low.shape[:-1], 2 * low.shape[-1]), low.dtype)
    x[..., ::2] = (low + high) * SCALE
    x[..., 1::2] = _allpass(((low - high) * SCALE)[..., ::-1], a)[..., ::-1]
    return x.swapaxes(axis, -1)


def _forward(x: np.ndarray, a: np.ndarray, levels: int) -> tuple:
    details = []
    for _ in range(levels):
        bands = [x]
        for axis in range(x.ndim):
            bands = [part for band in bands for part in _split(band, a, axis)]
        x, details = bands[0], [bands[1:], *details]
    return x, details


def _inverse(x: np.ndarray, details: list, a: np.ndarray) -> np.ndarray:
    for level in details:
        bands = [x, *level]
        for axis in reversed(range(x.ndim)):
            bands = [_merge(*bands[i : i + 2], a, axis) for i in range(0, len(bands), 2)]
        [x] = bands
    return x


def beside_lfilter() -> None:
    columns = ["x lfilter", "time over db7"]
    header("allpass3, float32, five levels", ["shape", "forward", *columns, "inverse", *columns])
    for case in ALLPASS:
        x, a = case.array(), wc.wavelet(case.wavelet).denominator.astype("float32")
        forward = {
            "ours": case.forward(x),
            "db7": case._replace(wavelet="db7", mode="periodization").forward(x),
            "scipy": partial(_forward, x, a, case.level),
        }
        inverse = {name: partial(wc.reconstruct, forward[name]()) for name in ("ours", "db7")}
        inverse["scipy"] = partial(_inverse, *forward["scipy"](), a)
        np.testing.assert_allclose(forward["ours"]().approx, forward["scipy"]()[0], atol=1e-4)
        np.testing.assert_allclose(inverse["scipy"](), x, atol=1e-4)
        cells = []
        for times in (race(**forward), race(**inverse)):
            ours = times["ours"]
            cells += [duration(ours), times["scipy"] / ours, ours / times["db7"]]
        row("x".join(map(str, case.shape)), *cells)


def beside_fft() -> None:
    header(
        "qxallpass3, float32, 2048x2048, six levels",
        ["direction", "time", "x our FFT version", "x one FFT round trip"],
    )
    x, bank = QUINCUNX_ALLPASS.array(), wc.wavelet(QUINCUNX_ALLPASS.wavelet)
    # Past rounding error, a denominator is no longer a product, and runs by FFT.
    nudged = wc.QuincunxAllpassBank(bank.denominator + 1e-12 * np.eye(4))
    ours, theirs = (QUINCUNX_ALLPASS._replace(wavelet=w).forward(x) for w in (bank, nudged))
    np.testing.assert_allclose(ours().data, theirs().data, atol=1e-4)

    def least_ffts() -> None:
        """Any FFT version takes the image to its spectrum, and as many samples back."""
        scipy.fft.irfft2(scipy.fft.rfft2(x))

    inverses = [partial(wc.reconstruct, call()) for call in (ours, theirs)]
    for direction, (mine, other) in {"forward": (ours, theirs), "inverse": inverses}.items():
        times = race(ours=mine, fft=other, least=least_ffts)
        ratios = (times[name] / times["ours"] for name in ("fft", "least"))
        row(direction, duration(times["ours"]), *ratios)
