"""The recursive transforms, by applying the paper's frequency responses with an FFT."""

import numpy as np


def split(x, denominator):
    """One level of one line. The filters' delay of 2N samples is taken out."""
    x = np.append(x, x[-1:][: len(x) % 2])
    z = np.exp(2j * np.pi * np.fft.fftfreq(len(x)))
    ratio = np.polyval(denominator[::-1], z**2) / np.polyval(denominator[::-1], z**-2)
    branch = ratio / z
    bands = [np.fft.ifft(np.fft.fft(x) * (1 + sign * branch))[::2] / 2**0.5 for sign in (1, -1)]
    return [band if np.iscomplexobj(x) else band.real for band in bands]


def quincunx(x, denominator, level):
    """The flat coefficients of one real image."""
    details = []
    for j in range(level):
        if j % 2 == 0:
            x = np.pad(x, [(0, n % 2) for n in x.shape], "edge")
        i, k = np.indices(x.shape)
        sites = [(i % 2 == c) & (k % 2 == c) if j % 2 else (i + k) % 2 == c for c in (0, 1)]
        z1, z2 = np.exp(2j * np.pi * i / x.shape[0]), np.exp(2j * np.pi * k / x.shape[1])
        z1, z2 = (z1 / z2, z1 * z2) if j % 2 else (z1, z2)
        numerator = np.polynomial.polynomial.polyval2d(z1 * z2, z1 / z2, denominator)
        branch = numerator / numerator.conj() / z1
        gains = [1 + branch, (1 - branch) / z2]
        low, high = (np.fft.ifft2(np.fft.fft2(x) * gain).real / 2**0.5 for gain in gains)
        details.insert(0, high[sites[1]])
        approx, x = low[sites[0]], low[::2, ::2] if j % 2 else low
    return np.concatenate([approx, *details])
