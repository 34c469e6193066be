"""Fit the numbers of ``denoise(method="adaptive")``, and print them as its TUNINGS hold them.

Usage: python bench/tune_adaptive.py AXES

It starts from the present ones, and raises the mean PSNR on examples that no table reports.
"""

import argparse
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pywt.data
from scipy import ndimage, optimize
from skimage import color, data, util

import wavecore as wc
from wavecore._tools.denoise.recipe import default_recipe
from wavecore._tools.denoise.whitened.adaptive import TUNINGS, Pass, Tuning, adapted

PICTURES = [
    "rocket",
    "immunohistochemistry",
    "hubble_deep_field",
    "clock",
    "gravel",
    "page",
    "text",
]
SIGNALS = ["Piece-Regular", "Piece-Polynomial", "Ramp", "Riemann", "LinChirps", "Chirps"]
NOISES = (0.04, 0.1, 0.2)  # of the examples' range
STEP = 0.02  # for derivatives; it must stand out from the rounding of float32
STIFFNESS = 0.01  # holds the numbers that make little difference near where they were

rng = np.random.default_rng(1)


def pictures(side: int = 320) -> Iterator[np.ndarray]:
    others = pywt.data.ascent(), pywt.data.aero(), data.stereo_motorcycle()[0], data.retina()
    for each in (*others, *(getattr(data, name)() for name in PICTURES)):
        grey = color.rgb2gray(each) if each.ndim == 3 else util.img_as_float(each)
        yield grey[*(slice(max(n - side, 0) // 2, (n + side) // 2) for n in grey.shape)]


def signals() -> Iterator[np.ndarray]:
    """Several of each, since one draw of the noise says little about a line."""
    for each in (pywt.data.ecg(), *(pywt.data.demo_signal(name, 2048) for name in SIGNALS)):
        yield np.tile(each / np.ptp(each) * 2, (16, 1))
    yield ndimage.gaussian_filter1d(rng.standard_normal((8, 8192)), 100) * 5
    for picture in list(pictures(512))[:5]:
        yield picture[::16] * 2


def volumes(side: int = 64) -> Iterator[np.ndarray]:
    """Grains of several sizes, clouds, and films of a camera that pans."""
    yield ndimage.gaussian_filter(rng.standard_normal([side] * 3), 4) * 8
    for size in (2, 5):
        field, cloud = (
            ndimage.gaussian_filter(each, size) for each in rng.random((2, *[side] * 3))
        )
        grains, cloud = (
            np.digitize(field, np.quantile(field, [0.4, 0.8])) / 3,
            cloud / np.ptp(cloud),
        )
        yield from (grains, ndimage.gaussian_filter(grains, 0.8) + cloud / 3)
    for picture in list(pictures())[:3]:
        frames = (ndimage.shift(picture[:128, :128], (-t / 3, -t / 2)) for t in range(side))
        yield np.array([frame[:side, :side] for frame in frames])


def mapped(tuning: Tuning, change: Callable[[float], float]) -> Tuning:
    """With each number changed in turn, but for radii and zeros."""

    def each(value: Any) -> Any:
        return tuple(map(each, value)) if isinstance(value, tuple) else value and change(value)

    first, second = (Pass(rule.radii, *map(each, rule[1:])) for rule in tuning[:2])
    return tuning._replace(
        first=first._replace(floor=1), second=second, caution=each(tuning.caution)
    )


def moved(tuning: Tuning, logs: np.ndarray) -> Tuning:
    factors = iter(np.exp(logs))
    return mapped(tuning, lambda value: value * float(next(factors)))


def fitted(start: Tuning, axes: int, rounds: int = 8) -> Tuning:
    recipe = default_recipe(axes, None)._replace(method="adaptive")
    cases = []  # in units of the noise as it is estimated
    for example in (signals, pictures, volumes)[axes - 1]():
        clean = example.reshape(-1, *example.shape[-axes:])
        for sigma in NOISES:
            noisy = rng.normal(clean, sigma)
            unit = wc.estimate_noise(noisy, range(1, 1 + axes)).reshape(-1, *[1] * axes)
            cases.append(np.float32([noisy, clean] / unit))

    def errors(tuning: Tuning) -> list[np.ndarray]:
        return [(adapted(noisy, recipe, tuning) - clean).ravel() for noisy, clean in cases]

    sizes, numbers = list(map(np.linalg.norm, errors(start))), []
    mapped(start, numbers.append)

    def residuals(logs: np.ndarray) -> np.ndarray:
        shares = map(np.divide, errors(moved(start, logs)), sizes)
        return np.concatenate([*shares, STIFFNESS * logs])

    def derivatives(logs: np.ndarray) -> np.ndarray:
        return optimize.approx_fprime(logs, residuals, STEP)

    logs = optimize.least_squares(residuals, np.zeros(len(numbers)), derivatives, max_nfev=rounds).x
    found = mapped(moved(start, logs), lambda value: float(f"{value:.2g}"))
    before, after = (np.mean([np.log10(np.std(e)) for e in errors(t)]) for t in (start, found))
    print(f"error: {20 * before:.3f} dB of the noise before, {20 * after:.3f} dB after")
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("axes", type=int, choices=TUNINGS)
    chosen = parser.parse_args().axes
    print(fitted(TUNINGS[chosen], chosen))
