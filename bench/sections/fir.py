"""Two-channel FIR transforms beside PyWavelets, ndwt and a plain copy."""

import subprocess
import sys
from functools import partial
from statistics import geometric_mean

import ndwt
import numpy as np
import pywt
from benchmarks.cases import IMAGES, LARGE_IMAGE, THREADED, TWELVE, Case
from bound import bound, rivals, spin_on
from timing import SLOW_SECONDS, duration, header, race, row

import wavecore as wc

NDWT_NAMES = {
    "haar": "Daubechies1",
    "db2": "Daubechies2",
    "db4": "Daubechies4",
    "db10": "Daubechies10",
    "bior4.4": "CDF9_7",
}


def pywt_pair(case: Case, x: np.ndarray, pywt=pywt):
    """PyWavelets' most specific functions for the case, forward and inverse."""
    wavelet = pywt.Wavelet(case.wavelet)
    if len(axes := case.axes or range(x.ndim)) == 1:
        split, merge, options = pywt.wavedec, pywt.waverec, {"axis": axes[0]}
    elif len(axes) == 2:
        split, merge, options = pywt.wavedec2, pywt.waverec2, {"axes": tuple(axes)}
    else:
        split, merge, options = pywt.wavedecn, pywt.waverecn, {}
    forward = partial(split, x, wavelet, level=case.level, **options)
    return forward, partial(merge, forward(), wavelet, **options)


def _check(case: Case, x: np.ndarray, c: wc.Coefficients) -> None:
    approx, *details = pywt.wavedecn(x, case.wavelet, level=case.level, axes=case.axes)
    bands = [approx, *(level[key] for level in details for key in sorted(level))]
    tolerance = 1e-4 if x.dtype == np.float32 else 1e-10  # PyWavelets' bior4.4 has 12 digits
    np.testing.assert_allclose(c.data, np.concatenate(bands, axis=None), rtol=0, atol=tolerance)
    np.testing.assert_allclose(wc.reconstruct(c), x, rtol=0, atol=tolerance)


def _race(case: Case, dtype: str) -> tuple[dict[str, float], dict[str, float]]:
    ours = case.forward(x := case.array(dtype))
    _check(case, x, ours())
    pywt_forward, pywt_inverse = pywt_pair(case, x)
    wavelet = getattr(ndwt.Wavelet, NDWT_NAMES[case.wavelet])
    options = {"axes": case.axes and case.axes[0], "level": case.level}
    dwt, lwt = (partial(split, wavelet, x, **options) for split in (ndwt.dwt, ndwt.lwt))
    limits = rivals(x)
    forward = race(ours=ours, pywt=pywt_forward, dwt=dwt, lwt=lwt, **limits)
    inverse = race(
        ours=partial(wc.reconstruct, ours()),
        pywt=pywt_inverse,
        dwt=partial(ndwt.idwt, wavelet, dwt(), x.shape, **options),
        lwt=partial(ndwt.ilwt, wavelet, lwt(), **options),
        **limits,
    )
    for times in (forward, inverse):
        times["bound"] = bound(ours().plan, times)
    return forward, inverse


def beside_peers() -> None:
    columns = ["x PyWavelets", "x ndwt", "bound", "bounds"]
    for dtype in ("float32", "float64"):
        header(f"{dtype}, one thread", ["case", "forward", *columns, "inverse", *columns])
        table = []
        for case in TWELVE:
            cells = []
            for times in _race(case, dtype):
                ours, best_ndwt = times["ours"], min(times["dwt"], times["lwt"])
                cells += [duration(ours), times["pywt"] / ours, best_ndwt / ours]
                cells += [duration(times["bound"]), ours / times["bound"]]
            row(case, *cells)
            table.append(cells)
        means = (
            "" if isinstance(c[0], str) else geometric_mean(c) for c in zip(*table, strict=True)
        )
        row("geometric mean", *means)


def quickly() -> None:
    """The same cases beside PyWavelets alone, in a few rounds."""
    types = ("float32", "float64")
    columns = [f"{dtype} {way}" for dtype in types for way in ("forward", "inverse")]
    header("The twelve cases in four rounds, x PyWavelets", ["case", *columns])
    table = []
    for case in TWELVE:
        arrays = (case.array(dtype) for dtype in types)
        pairs = (
            pair for x in arrays for pair in zip(case.both_ways(x), pywt_pair(case, x), strict=True)
        )
        races = [race(SLOW_SECONDS, 4, ours=ours, pywt=theirs) for ours, theirs in pairs]
        table.append([times["pywt"] / times["ours"] for times in races])
        row(case, *table[-1])
    row("geometric mean", *map(geometric_mean, zip(*table, strict=True)))


def images() -> None:
    columns = [
        f"{dtype} {way}" for dtype in ("float32", "float64") for way in ("forward", "inverse")
    ]
    header("Each kind of bank on an image, in copies", ["case", *columns])
    for case in IMAGES:
        cells = []
        for x in map(case.array, ("float32", "float64")):
            copy = partial(np.copyto, np.empty_like(x), x)
            races = [race(ours=call, copy=copy) for call in case.both_ways(x)]
            cells += [times["ours"] / times["copy"] for times in races]
        row(case, *cells)


def threads() -> None:
    header("Speed-up from workers=2, float32", ["case", "forward", "inverse", "bare arithmetic"])
    for case in THREADED:
        races = [
            race(one=partial(call, workers=1), two=partial(call, workers=2))
            for call in case.both_ways(case.array())
        ]
        races.append(race(one=partial(spin_on, 1), two=partial(spin_on, 2)))
        row(case, *(times["one"] / times["two"] for times in races))


# Run in a fresh process, where the high-water mark of resident memory is the transform's own.
PEAK_MEMORY = """
import numpy as np, wavecore as wc
def peak():
    return next(int(l.split()[1]) for l in open("/proc/self/status") if "VmHWM" in l) * 1024
x = np.ones({case.shape}, "{dtype}")
peaks = [peak()]
c = wc.decompose(x, "{case.wavelet}", {case.level})
peaks.append(peak())
y = wc.reconstruct(c)
print((peaks[1] - peaks[0]) / x.nbytes, (peak() - peaks[0] - c.data.nbytes) / x.nbytes)
"""


def memory() -> None:
    header(
        "Peak extra memory over the input, result included", ["case", "type", "forward", "inverse"]
    )
    for dtype in ("float32", "float64"):
        script = PEAK_MEMORY.format(case=LARGE_IMAGE, dtype=dtype)
        ratios = subprocess.check_output([sys.executable, "-c", script]).split()
        row(LARGE_IMAGE, dtype, *map(float, ratios))
