"""Threads that race to make and use the same things. Without a GIL, they really do.

It needs only the required dependencies: python tests/threads.py
"""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np

import wavecore as wc
import wavecore.pywt as pywt
from wavecore import capi

THREADS = 8
NAMES = ["db4", "cdf97", "mband3.2", "qx5.3", "allpass3", "hilbert"]


def together(work, rounds):
    """Each round's results, which must be the same on every thread."""
    start = threading.Barrier(THREADS)

    def run(thread):
        results = []
        try:
            for turn in range(rounds):
                start.wait()
                results.append(work(turn, thread))
        except threading.BrokenBarrierError:  # another thread has the cause
            return None
        except BaseException:
            start.abort()
            raise
        return results

    with ThreadPoolExecutor(THREADS) as pool:
        first, *others = pool.map(run, range(THREADS))
    for results in others:
        assert all(map(np.array_equal, results, first)), work.__name__
    return first


def main(rounds=120):
    x = np.random.default_rng(0).standard_normal((800, 800))
    plans = [wc.Plan((30 + n, 40), float, NAMES[n % 6], 2) for n in range(rounds)]
    stream = wc.Stream("db4", 3)
    stream.push(x[0])

    def new_plans(turn, thread):
        plan = plans[turn]
        if thread % 2:
            capi.borrow(plan)
        c = plan.inverse_adjoint(x[: 30 + turn, :40])
        return c.approx.sum() + plan.adjoint(c) + plan.inverse(plan.forward(plan.inverse(c)))

    def caches(turn, thread):
        if thread == turn % THREADS:
            wc.release_memory()
        name, line = f"db{1 + turn % 9}", x[0, : 100 + turn]
        approx, *details = pywt.wavedec(line, name, level=2)
        smooth = pywt.waverec([approx, None, details[1]], name)
        return smooth[: line.size] + wc.reconstruct(wc.decompose(line, name, 2))

    def large_results(turn, thread):
        return wc.decompose(x[turn % 3 :], "haar", 1, workers=1 + thread % 2).approx[::50].copy()

    def one_stream(turn, thread):
        with suppress(RuntimeError):  # another thread has it
            assert np.isfinite(stream.push(x[turn]).approx).all()

    for work in (new_plans, caches, one_stream):
        together(work, rounds)
    together(large_results, rounds // 10)


if __name__ == "__main__":
    main()
    print("GIL:", getattr(sys, "_is_gil_enabled", lambda: True)())
