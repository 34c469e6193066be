"""Denoising: its quality beside scikit-image's, and its time and memory on large arrays."""

import subprocess
import sys
from functools import partial

import numpy as np
import pywt.data
from skimage import color, data, restoration
from timing import duration, header, race, row

import wavecore as wc

PHOTOGRAPHS = ["camera", "astronaut", "coins", "chelsea", "coffee", "moon"]
METHODS = {"default": wc.denoise, "adaptive": partial(wc.denoise, method="adaptive")}
LARGE = [(2048, 2048), (4096, 4096), (2000, 3000, 3), (256, 256, 256)]

# Run in a fresh process. Writing 5 to clear_refs starts the high-water mark of memory anew.
PEAK_MEMORY = """
import numpy as np, wavecore as wc
def status(key):
    return next(int(l.split()[1]) for l in open("/proc/self/status") if key in l) * 1024
x = np.random.default_rng(0).standard_normal({shape}, np.float32)
wc.denoise(x[(slice(20),) * x.ndim], method={method!r})
open("/proc/self/clear_refs", "w").write("5")
before = status("VmRSS")
wc.denoise(x, method={method!r})
print((status("VmHWM") - before) / x.nbytes)
"""


def _scikit_image(x: np.ndarray) -> np.ndarray:
    return restoration.denoise_wavelet(x, channel_axis=-1 if x.ndim == 3 else None)


def _noisy(clean: np.ndarray, sigma: float) -> np.ndarray:
    return np.random.default_rng(0).normal(clean, sigma)


def quality() -> None:
    calls = {"scikit-image": _scikit_image, **METHODS}
    pictures = {name: getattr(data, name)() / 255 for name in [*PHOTOGRAPHS, "brick", "grass"]}
    grey = [color.rgb2gray(each) if each.ndim == 3 else each for each in pictures.values()]
    coloured = [each for each in pictures.values() if each.ndim == 3]
    header("Mean PSNR in dB, with the noise estimated", ["pictures", "sigma x 255", *calls])
    for name, cleans, sigmas in (
        ("six photographs in grey", grey[:6], (10, 25, 50)),
        ("the three in colour", coloured, (25,)),
        ("brick and grass", grey[6:], (25,)),
    ):
        for sigma in sigmas:
            errors = [
                [np.mean((call(_noisy(each, sigma / 255)) - each) ** 2) for call in calls.values()]
                for each in cleans
            ]
            row(name, sigma, *(f"{each:.2f}" for each in -10 * np.log10(errors).mean(axis=0)))

    signals = ["Blocks", "Bumps", "HeaviSine", "Doppler"]
    header("The error left of noise of 1, on 2048 samples that deviate by 7", ["method", *signals])
    for method, call in METHODS.items():
        cleans = (pywt.data.demo_signal(name, 2048) for name in signals)
        draws = (np.tile(7 * each / each.std(), (20, 1)) for each in cleans)
        row(method, *(np.std(call(_noisy(each, 1), axes=1) - each) for each in draws))

    header("Time for 512x512", ["type", *calls])
    for dtype in ("float32", "float64"):
        x = _noisy(pictures["camera"], 25 / 255).astype(dtype)
        row(dtype, *map(duration, race(**{k: partial(f, x) for k, f in calls.items()}).values()))


def large() -> None:
    columns = ["time", "workers=2", "peak memory"]
    header("Large float32 arrays", ["shape", *columns, *(f"adaptive: {c}" for c in columns)])
    for shape in LARGE:
        x, cells = np.random.default_rng(0).standard_normal(shape, np.float32), []
        for method in ("bayes", "adaptive"):
            call = partial(wc.denoise, x, method=method)
            times = race(0, 1 + 6 * (x.size < 1 << 23), one=call, two=partial(call, workers=2))
            script = PEAK_MEMORY.format(shape=shape, method=method)
            peak = float(subprocess.check_output([sys.executable, "-c", script]))
            cells += [duration(times["one"]), times["one"] / times["two"], peak]
        row("x".join(map(str, shape)), *cells)
