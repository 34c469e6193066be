"""Transforms by FFT beside the FFT itself."""

import scipy.fft
from benchmarks.cases import SPECTRAL
from timing import duration, header, race, row


def beside_fft() -> None:
    columns = ["type", "forward", "FFT round trips", "inverse", "FFT round trips"]
    header("meyer, 2048x2048, five levels, over rfft2 and irfft2", columns)
    for dtype in ("float32", "float64"):
        x = SPECTRAL.array(dtype)
        forward, inverse = SPECTRAL.both_ways(x)
        times = race(
            forward=forward,
            inverse=inverse,
            fft=lambda x=x: scipy.fft.irfft2(scipy.fft.rfft2(x), x.shape),
        )
        cells = [
            (duration(times[name]), times[name] / times["fft"]) for name in ("forward", "inverse")
        ]
        row(dtype, *cells[0], *cells[1])
