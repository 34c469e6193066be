"""What stays resident once results are freed. Each case runs in a process of its own."""

import sys

import pytest

from tests.support import run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

START = """
import resource, numpy as np, wavecore as wc
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize() / 1e6
x = np.ones(2_000_000)  # 16 MB
wc.decompose(x[:1000], "db4")
"""


def kept(work, warm_up=""):
    return float(run(f"{START}{warm_up}\nbefore = resident()\n{work}\nprint(resident() - before)"))


def test_results_that_no_loop_reuses_go_back():
    assert kept('[wc.decompose(x, "db4") for _ in range(8)]') < 8


def test_a_loop_keeps_what_it_reuses_until_it_is_released():
    loop = 'for _ in range(8): wc.decompose(x, "db4")'
    assert 15 < kept(loop) < 24
    assert kept(f'{loop}\nc = wc.decompose(x, "db4"); wc.release_memory(); del c') < 8


def test_a_dask_task_keeps_nothing():
    start = """
import dask.array as da, wavecore.dask as lazy
def total(n):
    c = lazy.decompose(da.ones((8, n), chunks=(1, n)), "db4", 3, axes=1)
    return lazy.reconstruct(c).sum().compute(scheduler="sync")
total(100)"""
    assert kept("total(5_000_000)", start) < 30


@pytest.mark.parametrize(
    ("work", "most"),
    [
        ('for n in range(48): wc.decompose(x[: 131072 + 512 * n], "meyer", 2)', 100),
        ('for n in range(60): wc.decompose(x[: 600 + n], bank, 1, mode="smooth")', 60),
    ],
)
def test_caches_are_bounded_in_bytes(work, most):
    start = 'bank = wc.wavelet("meyer").truncated(1e-9); wc.decompose(x[:64], "meyer")'
    assert kept(work, start) < most


PEAK = """
import numpy as np, wavecore as wc
def status(key):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if key in line) * 1024
x = np.ones({shape}, "float32")
work = lambda x: {call}
work(x[(slice(64),) * x.ndim].copy())
before = status("VmRSS")
result = work(x)
print((status("VmHWM") - before) / x.nbytes)
"""


@pytest.mark.parametrize("shape", [(1 << 23,), (2048, 4096), (8, 1024, 1024)])
def test_lift_holds_a_small_share_of_its_array(shape):
    assert float(run(PEAK.format(shape=shape, call='wc.lift(x, "cdf97", 3)'))) < 1 / 12
