"""Denoising beside scikit-image, each with its defaults."""

from functools import partial

import numpy as np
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
