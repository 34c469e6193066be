"""The least time that a transform could take on this core."""

import ctypes
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

import wavecore as wc

_ROUNDS = 20_000


@cache
def _spin() -> Callable[[int], int]:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-O2", "-march=native", "-ffp-contract=fast", "-shared", "-fPIC"]
        library = Path(folder, "peak.so")
        subprocess.run(
            ["cc", *flags, Path(__file__).with_name("peak.c"), "-o", library], check=True
        )
        spin = ctypes.CDLL(str(library)).spin
    spin.argtypes, spin.restype = [ctypes.c_long], ctypes.c_long
    return spin


def spin_on(threads: int) -> None:
    """Share a fixed amount of arithmetic out, to show what the machine's cores can add."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(_spin(), [200 * _ROUNDS // threads] * threads))


def rivals(x: np.ndarray) -> dict[str, Callable[[], object]]:
    """What `bound` needs timed beside the transform."""
    return {"copy": partial(np.copyto, np.empty_like(x), x), "spin": partial(_spin(), _ROUNDS)}


def peak_rate(times: dict[str, float]) -> float:
    """Single-precision multiply-adds in a second."""
    return _spin()(_ROUNDS) / times["spin"]


def multiply_adds(plan: wc.Plan) -> float:
    """One for each tap that is not zero and each coefficient, by plain separable filtering."""
    per_pair = np.count_nonzero(plan.wavelet.filter_bank[:2])
    samples = np.prod(plan.shape) * sum(0.5 ** (len(plan.axes) * j) for j in range(plan.level))
    return samples * len(plan.axes) * per_pair / 2


def bound(plan: wc.Plan, times: dict[str, float]) -> float:
    """The larger of a copy and the multiply-adds at the peak rate."""
    return max(times["copy"], multiply_adds(plan) * plan.dtype.itemsize / 4 / peak_rate(times))
