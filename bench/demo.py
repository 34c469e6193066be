"""Decompose and reconstruct a photograph, and print the error and the speed beside PyWavelets."""

import argparse
from functools import partial

import numpy as np
import pywt
import skimage.data
from PIL import Image, ImageMode
from timing import duration, race

import wavecore as wc

WAVELET = "bior4.4"


def planes(image: Image.Image) -> np.ndarray:
    """The image as float32, one plane per colour."""
    is_grey = ImageMode.getmode(image.mode).basemode == "L"
    pixels = np.atleast_3d(image.convert("F" if is_grey else "RGB"))
    return np.ascontiguousarray(np.moveaxis(pixels, -1, 0), np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("image", nargs="?", help="default: scikit-image's astronaut")
    path = parser.parse_args().image
    try:
        x = planes(Image.open(path) if path else Image.fromarray(skimage.data.astronaut()))
    except OSError as error:
        parser.error(f"cannot read the image: {error}")

    ours = partial(wc.decompose, x, WAVELET, axes=(1, 2))
    c = ours()
    theirs = partial(pywt.wavedec2, x, WAVELET, level=c.level)
    print(f"{path or 'astronaut'}: {x.shape} float32, {WAVELET}, {c.level} levels, one thread")
    error = np.abs(wc.reconstruct(c) - x).max() / (np.abs(x).max() or 1)
    print(f"largest round-trip error, relative to the signal: {error:.1e}")
    difference = np.abs(c.approx - theirs()[0]).max() / max(np.abs(c.approx).max(), 1)
    print(f"relative difference from PyWavelets: {difference:.1e}")
    races = {
        "decompose": race(ours=ours, theirs=theirs),
        "reconstruct": race(
            ours=partial(wc.reconstruct, c), theirs=partial(pywt.waverec2, theirs(), WAVELET)
        ),
    }
    for name, times in races.items():
        print(
            f"{name:<12} {duration(times['ours']):>8}, PyWavelets {duration(times['theirs']):>8}: "
            f"{times['theirs'] / times['ours']:.1f} times as fast"
        )


if __name__ == "__main__":
    main()
