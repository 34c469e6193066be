"""The continuous transform by its definition: one long FFT, from the published formulas."""

import numpy as np


def _positive(formula):
    return lambda w: np.where(w > 0, 2 * formula(np.where(w > 0, w, 1)), 0)


def _bump(w):
    inside = np.abs(w - 5) < 0.6
    return np.exp(1 - 1 / np.where(inside, 1 - (w - 5) ** 2 / 0.36, 1)) * inside


_PEAK = (20 / 3) ** (1 / 3)
# Each one's spectrum, and where that peaks.
WAVELETS = {
    "morse": (_positive(lambda w: np.exp(20 * np.log(w / _PEAK) + 20 / 3 - w**3)), _PEAK),
    "morlet": (_positive(lambda w: np.exp(-((w - 6) ** 2) / 2)), 6),
    "paul": (_positive(lambda w: (w / 4) ** 4 * np.exp(4 - w)), 4),
    "bump": (_positive(_bump), 5),
    "mexican_hat": (lambda w: w**2 / 2 * np.exp(1 - w**2 / 2), 2**0.5),
}


def cwt(x, name, frequencies, mode, zeros=1 << 19):
    """In the norm l1, for rows that are clear of Nyquist."""
    spectrum, peak = WAVELETS[name]
    x = np.asarray(x, complex)
    rest = {
        "symmetric": x[::-1],
        "reflect": x[-2:0:-1],
        "periodic": [],
        "zero": np.zeros(zeros - x.size),
    }
    whole = np.fft.fft(np.r_[x, rest[mode]])
    ratios = np.fft.fftfreq(whole.size) / np.reshape(frequencies, (-1, 1))
    return np.fft.ifft(whole * spectrum(peak * ratios))[:, : x.size]
