"""Denoising beside scikit-image, each with its defaults."""

from functools import partial

import numpy as np
from benchmarks.cases import PACKETS
from skimage import data, restoration
from timing import duration, header, race, row

import wavecore as wc


def denoising() -> None:
    columns = ["photograph", "PSNR, dB", "scikit-image's", "time", "x scikit-image"]
    header("denoise, float64, noise of sigma 25/255", columns)
    for name in ("camera", "astronaut", "coins", "chelsea", "coffee", "moon"):
        clean = getattr(data, name)() / 255
        noisy = clean + np.random.default_rng(0).normal(0, 25 / 255, clean.shape)
        ours = partial(wc.denoise, noisy)
        theirs = partial(
            restoration.denoise_wavelet, noisy, channel_axis=-1 if clean.ndim > 2 else None
        )
        scores = (
            f"{-10 * np.log10(np.mean((call() - clean) ** 2)):.2f}" for call in (ours, theirs)
        )
        times = race(ours=ours, theirs=theirs)
        row(name, *scores, duration(times["ours"]), times["theirs"] / times["ours"])


def best_basis() -> None:
    header("best_basis over the time of its tree, float64", ["case", "the tree", "entropy", "l1"])
    for case in PACKETS:
        grow = partial(wc.packets, case.array("float64"), case.wavelet, case.level)
        search = grow().best_basis
        times = race(tree=grow, entropy=search, l1=partial(search, "l1"))
        tree = times.pop("tree")
        row(case, duration(tree), *(each / tree for each in times.values()))
