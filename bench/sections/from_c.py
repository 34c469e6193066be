"""The cost of a call through the C interface, from a loop that Numba compiles."""

from functools import partial

import numpy as np
from timing import duration, header, race, row

import wavecore as wc
from wavecore import capi

CALLS = 32  # few enough for a batch of as many to stay in the cache
CASES = [(2, "haar", 1), (256, "haar", 1), (256, "db4", 1), (256, "db4", 3), (1024, "db4", 5)]


def beside_a_batch() -> None:
    import numba

    @numba.njit
    def loop(handle, x, data, repeats):
        for _ in range(repeats):
            for i in range(len(x)):
                capi.run(handle, capi.FORWARD, x[i].ctypes.data, data[i].ctypes.data, 1)

    header(
        "forward, float32, time for each signal",
        ["case", "a call from C", "in a batch", "difference", "a call from Python"],
    )
    for length, wavelet, level in CASES:
        x, repeats = np.random.default_rng(0).random((CALLS, length), np.float32), 100
        one, all_ = (wc.Plan(a.shape, a.dtype, wavelet, level, axes=-1) for a in (x[0], x))
        c = one.forward(line := x[0])
        data = np.empty((CALLS, c.data.size), np.float32)
        singly = capi.borrow(one), x, data, repeats
        batch = capi.borrow(all_), x.reshape(1, -1), data.reshape(1, -1), repeats
        loop(*singly)
        times = race(
            singly=partial(loop, *singly),
            batch=partial(loop, *batch),
            python=partial(one.forward, line, out=c),
        )
        each, least = (times[name] / (CALLS * repeats) for name in ("singly", "batch"))
        row(
            f"{length} {wavelet} L{level}",
            *map(duration, (each, least, each - least, times["python"])),
        )
