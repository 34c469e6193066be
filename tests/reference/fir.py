"""The two-channel transform by padding, convolving and dropping every other sample."""

import numpy as np

PAD_OPTIONS = {
    "zero": {"mode": "constant"},
    "constant": {"mode": "edge"},
    "symmetric": {"mode": "symmetric"},
    "reflect": {"mode": "reflect"},
    "periodic": {"mode": "wrap"},
    "antireflect": {"mode": "reflect", "reflect_type": "odd"},
}


def extend(x, width, mode):
    if mode == "antisymmetric":
        return np.pad(np.r_[x, -x[::-1]], width, "wrap")[: x.size + 2 * width]
    if mode == "smooth":
        slopes = np.diff(x) if x.size > 1 else np.zeros(1)
        ramp = np.arange(1, width + 1)
        return np.r_[x[0] - slopes[0] * ramp[::-1], x, x[-1] + slopes[-1] * ramp]
    return np.pad(x, width, **PAD_OPTIONS[mode])


def split(x, bank, mode):
    taps = bank.dec_lo.size
    if mode == "periodization":
        padded = np.pad(np.pad(x, (0, x.size % 2), "edge"), taps // 2 - 1, "wrap")
    else:
        padded = extend(x, taps - 1, mode)[1:]
    return [np.convolve(padded, f, "valid")[::2] for f in (bank.dec_lo, bank.dec_hi)]
