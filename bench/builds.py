"""Time a wheel beside the installed build, in two processes that take turns.

Usage: python bench/builds.py WHEEL
"""

import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from functools import partial

import numpy as np
from timing import duration, header, race, row

ROUNDS = 9
LINE, IMAGE = (1 << 18,), (512, 512)
CASES = [
    *((LINE, name) for name in ("haar", "db4", "sym8", "cdf97", "mband4.2", "allpass3")),
    *((IMAGE, name) for name in ("haar", "db2", "db4", "bior4.4", "cdf97", "mband4.2")),
    *((IMAGE, name) for name in ("qx5.3", "allpass3", "qxallpass3", "hilbert")),
    ((256,), "db4"),
    ((64, 64, 64), "db2"),
]


def _calls() -> dict:
    import wavecore as wc

    def noise(shape, dtype="float32"):
        return (100 * np.random.default_rng(0).standard_normal(shape)).astype(dtype)

    calls = {}
    for dtype in ("float32", "float64"):
        for shape, name in CASES:
            label = f"{'x'.join(map(str, shape))} {name} {dtype}"
            calls[label] = forward = partial(wc.decompose, noise(shape, dtype), name, 3)
            calls[f"{label} inverse"] = partial(wc.reconstruct, forward())
    return calls | {
        "integer": partial(wc.decompose, noise(IMAGE, "int16"), "cdf53", 3, integer=True),
        "stationary": partial(wc.stationary, noise(IMAGE), "db2", 2),
        "cwt": partial(wc.cwt, noise(1 << 14)),
        "denoise": partial(wc.denoise, noise(IMAGE), method="adaptive"),
    }


def _serve() -> None:
    calls = _calls()
    print(*calls, sep=",", flush=True)
    for line in sys.stdin:
        print(race(0.1, 1, call=calls[line.strip()])["call"], flush=True)


def main(wheel: str) -> None:
    if hasattr(os, "sched_setaffinity"):  # the cores of a virtual machine can differ by half
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(wheel).extractall(folder)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        builds = [
            subprocess.Popen([sys.executable, __file__], env=os.environ | more, **pipes)
            for more in ({}, {"PYTHONPATH": folder})
        ]

        def seconds(build, name):
            print(name, file=build.stdin, flush=True)
            return float(build.stdout.readline())

        header(os.path.basename(wheel), ["case", "installed", "the wheel's time over that"])
        ratios, (names, _) = [], (build.stdout.readline().strip().split(",") for build in builds)
        for name in names:
            rounds = [[seconds(build, name) for build in builds] for _ in range(ROUNDS)]
            ratios.append(statistics.median(its / ours for ours, its in rounds))
            row(name, duration(statistics.median(ours for ours, _ in rounds)), ratios[-1])
        row("geometric mean", "", statistics.geometric_mean(ratios))
        for build in builds:
            build.communicate()


if __name__ == "__main__":
    main(sys.argv[1]) if sys.argv[1:] else _serve()
