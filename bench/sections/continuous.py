"""The continuous transform beside its peers. fCWT is left out unless it is installed."""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pywt
from benchmarks.cases import CONTINUOUS
from timing import duration, header, race, row

import wavecore as wc

os.environ["SSQ_PARALLEL"] = "0"
MORLET = ("morlet", {"mu": 6})


def _fcwt(x: np.ndarray, frequencies: np.ndarray) -> Callable[[], object] | None:
    """As fast as it goes: into an existing array, and with no normalisation."""
    try:
        import fcwt
    except ImportError:
        return None
    wavelet, fs = fcwt.Morlet(1.0), 10_000
    scales = fcwt.Scales(
        wavelet, fcwt.FCWT_LOGSCALES, fs, *fs * frequencies[[-1, 0]], frequencies.size
    )
    transform, lines = fcwt.FCWT(wavelet, 1, False, False), x.reshape(-1, x.shape[-1])
    out = np.zeros((len(lines), frequencies.size, x.shape[-1]), np.complex64)
    # The transform only points to its wavelet, which must so be kept alive.
    return lambda: [
        wavelet,
        *(transform.cwt(line, scales, rows) for line, rows in zip(lines, out, strict=True)),
    ]


def beside_peers() -> None:
    import ssqueezepy

    peers = "fCWT", "ssqueezepy", "PyWavelets"
    columns = ["case", "time", "fills", *(f"x {peer}" for peer in peers), "workers=2", "float64"]
    header("cwt, Morlet, float32", [*columns, "synchrosqueeze", "x ssqueezepy"])
    for name, case in CONTINUOUS.items():
        x, frequencies = case.arguments("float32")
        ours, wavelet = partial(wc.cwt, x, "morlet", frequencies), ssqueezepy.Wavelet(MORLET)
        s = ours()
        theirs = {"wavelet": wavelet, "scales": s.scales.astype(np.float32)}
        calls = {
            "ours": ours,
            "fill": partial(s.data.fill, 1),
            "fCWT": _fcwt(x, frequencies),
            "ssqueezepy": partial(ssqueezepy.cwt, x, **theirs),
            "PyWavelets": partial(pywt.cwt, x, 1 / frequencies, "cmor2.0-1.0", method="fft"),
            "threads": partial(ours, workers=2),
            "double": partial(wc.cwt, x.astype(float), "morlet", frequencies),
            "squeeze": partial(wc.continuous.synchrosqueeze, x, "morlet", frequencies),
            "their squeeze": partial(ssqueezepy.ssq_cwt, x, **theirs),
        }
        calls["their squeeze"]()  # which compiles itself
        t = race(**{label: call for label, call in calls.items() if call})
        row(
            name,
            duration(t["ours"]),
            t["ours"] / t["fill"],
            *(t[peer] / t["ours"] if peer in t else "" for peer in peers),
            t["ours"] / t["threads"],
            duration(t["double"]),
            duration(t["squeeze"]),
            t["their squeeze"] / t["squeeze"],
        )


def long_record() -> None:
    header("A day at 256 Hz, power at step=256", ["rows", "type", "time", "result", "peak over it"])
    samples = np.random.default_rng(0).integers(-999, 999, 256 * 86400, np.int16)
    for frequencies, x in [
        (np.geomspace(0.5, 100, 60), samples.astype(np.float32)),
        (None, samples),
    ]:
        tracemalloc.start()
        start = time.perf_counter()
        data = wc.cwt(x, frequencies=frequencies, fs=256, output="power", step=256).data
        seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        row(
            len(data),
            x.dtype,
            f"{seconds:.2g} s",
            f"{data.nbytes / 1e6:.0f} MB",
            peak / data.nbytes,
        )
