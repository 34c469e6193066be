"""Many threads, a fork in the midst of them, and many calls."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.fft

import wavecore as wc
from tests import threads
from tests.support import each_kind, noise, run
from wavecore._engine import describe, restore


@each_kind
def test_many_threads_share_one_new_plan(rng, transform):
    images = noise(rng, (16, 70, 90))
    known = transform(images[0]).plan
    plan = restore(describe(known), known.wavelet)  # it has prepared nothing yet

    def round_trip(plan, x):
        c = plan.forward(x)
        return c.data, plan.inverse(c), plan.adjoint(c)

    with ThreadPoolExecutor(16) as pool:
        results = list(pool.map(round_trip, [plan] * 48, [*images] * 3))
    for result, expected in zip(results, [round_trip(known, x) for x in images] * 3, strict=True):
        assert all(map(np.array_equal, result, expected))


def test_threads_race_to_make_the_same_things():
    threads.main(rounds=30)


def test_many_threads_each_ask_for_workers(rng):
    x = noise(rng, (700, 900))
    expected = wc.decompose(x, "db4").data
    with ThreadPoolExecutor(8) as pool:
        calls = pool.map(lambda i: wc.decompose(x, "db4", workers=1 + i % 4).data, range(32))
        assert all(np.array_equal(data, expected) for data in calls)


def test_fork_while_other_threads_transform():
    script = """
import os, threading, numpy as np, wavecore as wc
x, stop = np.arange(2.0**20), threading.Event()
expected = wc.decompose(x, "db4", workers=2).data
def spin():
    while not stop.is_set():
        wc.decompose(x, "db4", workers=2)
thread = threading.Thread(target=spin)
thread.start()
for _ in range(10):
    if os.fork() == 0:
        os._exit(not np.array_equal(wc.decompose(x, "db4", workers=2).data, expected))
    print(os.wait()[1], end="", flush=True)
stop.set()
"""
    assert run(script) == "0" * 10


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_does_not_grow_over_100_000_calls():
    script = """
import numpy as np, wavecore as wc, wavecore.pywt as pywt
x, stream, inverse = np.ones(100_000), wc.Stream("db4", 3), wc.InverseStream("db4", 3)
def resident_after(calls):
    for i in calls:
        part = x[: 200 + i // 100]  # a new plan now and then, until the caches turn over
        wc.reconstruct(wc.decompose(part, "db4", 1))
        pywt.idwt(*pywt.dwt(part, "db4"), "db4")
        inverse.push(stream.push(x[: i % 97]))
    return int(open("/proc/self/statm").read().split()[1]) * 4096
before = resident_after(range(0, 100_000, 20))
print(resident_after(range(100_000)) - before)
"""
    assert int(run(script)) < 1_000_000  # ten bytes a call


@pytest.mark.parametrize("wavelet", ["meyer", "db4", wc.QuincunxAllpassBank([[9, 3], [2, 1]])])
def test_a_transform_carries_on_when_no_thread_can_start(rng, monkeypatch, wavelet):
    x, rfft2 = noise(rng, (700, 700)), scipy.fft.rfft2

    def refuse(*arguments, workers=2):
        if workers > 1:
            raise RuntimeError("can't start new thread")
        return rfft2(*arguments)

    expected = wc.decompose(x, wavelet, 1).data
    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(scipy.fft, "rfft2", refuse)
    assert np.array_equal(wc.decompose(x, wavelet, 1, workers=2).data, expected)


def test_fork_while_another_thread_is_in_its_first_transform():
    script = """
import os, signal, sys, threading, time, numpy as np, wavecore as wc
started = threading.Event()
def linger(event, arguments):
    if event == "import" and arguments[0].endswith(".interval") and not started.is_set():
        started.set()
        time.sleep(0.2)
sys.addaudithook(linger)
threading.Thread(target=wc.decompose, args=(np.ones(64), "db2"), kwargs={"mode": "cdv"}).start()
assert started.wait(20)
if os.fork() == 0:
    signal.alarm(20)
    os._exit(wc.decompose(np.ones(64), "db2", 3, mode="cdv").level)
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""
    assert run(script) == "3\n"


def test_fork_waits_for_every_import_that_a_first_call_makes():
    script = """
import io, os, sys, numpy as np, wavecore as wc, wavecore.pywt as pywt
from wavecore._lazy import NUMPY_PARTS, importing
for name in NUMPY_PARTS:  # as fork does when there are threads
    __import__(name)
def report(event, arguments):
    if event == "import" and not importing._is_owned():
        print(arguments[0])
def check(call):
    if os.fork() == 0:  # so that each call is a first one
        sys.addaudithook(report)
        call()
        sys.stdout.flush()
        os._exit(0)
    assert os.wait()[1] == 0
def saved(c):
    c.save(file := io.BytesIO())
    wc.load(io.BytesIO(file.getvalue()))
x = np.cos(np.arange(64 * 64.0) ** 2).reshape(64, 64)
names = "db2 db39 bior7.1 dd4 mband4.2 qx5.3 neville2 allpass2 qxallpass2 hilbert battle2"
for name in names.split():
    check(lambda: wc.decompose(x.tolist(), name, 2).positions(1))
check(lambda: wc.decompose(x, "db2", mode="cdv"))
check(lambda: saved(wc.packets(x, "db2", 2).best_basis()))
check(lambda: (wc.stationary(x, "db2"), wc.lift(x, "cdf97"), wc.Stream("db2", 2).push(x)))
check(lambda: wc.denoise(x * (x > 0)))
check(lambda: (pywt.wavedec2(x, "db2"), pywt.swt(x, "db2"), pywt.cwt(x, 2, "morl")))
check(lambda: saved(wc.cwt(x[0], "morlet")))
check(lambda: wc.continuous.significance(wc.cwt(x[0])))
"""
    assert run(script) == ""
