"""First calls beside PyWavelets', each sample in a new process."""

import compileall
import subprocess
import sys
from statistics import median

from benchmarks.first_use import INTERVALS, START_UP, WORKLOADS, script
from timing import duration, header, row

import wavecore

ROUNDS = 7
TIMED = "{}\nfrom time import perf_counter as now\nstart = now(); work(); print(now() - start)"


def _race(workload: str, *libraries: str) -> list[float]:
    def once(library: str) -> float:
        code = TIMED.format(script(workload, library))
        return float(subprocess.check_output([sys.executable, "-c", code]))

    rounds = [list(map(once, libraries)) for _ in range(ROUNDS)]
    return list(map(median, zip(*rounds, strict=True)))


def beside_pywavelets() -> None:
    compileall.compile_dir(wavecore.__path__[0], quiet=1)  # as an installer does
    header("First use, float64", ["work", "time", "x PyWavelets", "the drop-in, x PyWavelets"])
    for workload in (*WORKLOADS, START_UP):
        ours, drop_in, theirs = _race(workload, "wavecore", "wavecore.pywt", "pywt")
        row(workload, duration(ours), theirs / ours, theirs / drop_in)

    header("The first transform of 10003 samples with edge filters", ["wavelet", "mode", "time"])
    for pair in INTERVALS:
        row(*pair, duration(*_race(" ".join(pair), "wavecore")))
