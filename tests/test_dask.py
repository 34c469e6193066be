import os

import dask
import dask.array as da
import numpy as np
import pytest
from dask.callbacks import Callback
from distributed import Client, LocalCluster

import wavecore as wc
import wavecore.dask as wd
from tests.support import LIFTING_CASES, PYWT_MODES, assert_close, bands, noise


@pytest.fixture(autouse=True)
def _no_threads():
    with dask.config.set(scheduler="synchronous"):
        yield


def uneven(rng, length, count):
    return tuple(np.diff([0, *sorted(rng.integers(0, length + 1, count - 1)), length]).tolist())


def check(x, chunks, *arguments, ulps=16, **options):
    expected = wc.decompose(x, *arguments, **options)
    lazy = wd.decompose(da.from_array(x, chunks), *arguments, **options)
    for band, computed in zip(bands(lazy), bands(expected), strict=True):
        assert (band.shape, band.dtype) == (computed.shape, computed.dtype)
    assert_close(lazy.compute().data, expected.data, ulps)

    # Bands that no signal has show more of the inverse than a round trip does.
    lazy.details[1] = tuple(-3 * band.rechunk(band.chunksize) for band in lazy.details[1])
    for band in expected.details[1]:
        band *= -3
    signal = wd.reconstruct(lazy)
    assert signal.dtype == expected.plan.dtype
    assert_close(signal.compute(), wc.reconstruct(expected), ulps, np.abs(expected.data).max())
    return lazy


LOCAL = [
    *((name, mode) for name in ("haar", "db3", "mband3.2") for mode in PYWT_MODES),
    *(("bior2.4", "folded"), ("bior3.3", "folded"), ("db3", "interval"), ("sym4", "cdv")),
    *(("cdf97", "symmetric"), *LIFTING_CASES),
]


@pytest.mark.parametrize(("wavelet", "mode"), LOCAL)
def test_any_chunks_in_every_local_mode(rng, wavelet, mode):
    for length in (120, 331):
        check(noise(rng, length), (uneven(rng, length, 9),), wavelet, 3, mode=mode)
    check(noise(rng, 35), 1, wavelet, 1, mode=mode)


@pytest.mark.parametrize("dtype", ["float32", "complex128", "uint8"])
@pytest.mark.parametrize("name", ["db2", "cdf97", "mband4.2"])
def test_any_axes_and_type(rng, name, dtype):
    x = (
        rng.integers(0, 256, (71, 3, 58), dtype)
        if dtype == "uint8"
        else noise(rng, (71, 3, 58), dtype)
    )
    check(x, (uneven(rng, 71, 3), (2, 1), 30), name, 2, axes=(2, 0))


@pytest.mark.parametrize("chunks", [(17, 23), (-1, -1)])
@pytest.mark.parametrize("mode", ["folded", "periodization"])
@pytest.mark.parametrize("dtype", ["uint8", "int32", "int64"])
def test_integers_are_exact(rng, dtype, mode, chunks):
    x = rng.integers(0, 200, (51, 60), dtype)
    lazy = wd.decompose(da.from_array(x, chunks), "cdf97", 2, mode=mode, integer=True)
    assert np.array_equal(
        lazy.compute().data, wc.decompose(x, "cdf97", 2, mode=mode, integer=True).data
    )
    signal = wd.reconstruct(lazy).compute()
    assert signal.dtype == dtype
    assert np.array_equal(signal, x)


def test_integers_never_overflow_silently():
    with pytest.raises(OverflowError):
        wd.decompose(da.full(40, 2**62, chunks=9), "cdf53", 2, integer=True).compute()


@pytest.mark.parametrize("name", ["db2", "meyer", "allpass3", "hilbert", "qx5.3", "qxallpass3"])
def test_any_bank_runs_on_a_chunked_batch(rng, name):
    check(noise(rng, (20, 7, 25)), (-1, (3, 0, 4), -1), name, 3, axes=(0, 2))


@pytest.mark.parametrize("name", ["meyer", "allpass3", "hilbert", "qx5.3"])
def test_other_chunks_are_told_how_to_rechunk(name):
    with pytest.raises(ValueError, match=r"rechunk\(\{0: -1, 1: -1\}\)"):
        wd.decompose(da.ones((64, 64), chunks=32), name, 1)


def test_work_is_lazy_and_local():
    read = []

    def load(block_id):
        read.append(block_id)
        return np.ones(100)

    x = da.map_blocks(load, chunks=((100,) * 40,), meta=np.empty(0))
    c = wd.decompose(x, "db4", 2)
    assert (read, c.approx.chunks) == ([], ((25,) * 40 + (5,),))
    c.approx.blocks[20].compute()
    assert {20} < {number for (number,) in read} <= set(range(18, 23))

    sizes = []
    with Callback(posttask=lambda key, result, *_: sizes.append(dask.sizeof.sizeof(result))):
        wd.reconstruct(c).sum().compute()
    assert max(sizes) < x.nbytes / 10


def test_different_transforms_share_no_task():
    x = da.arange(64.0, chunks=16)
    options = [("db2", "zero"), ("db2", "symmetric"), ("rbio1.1", "zero"), ("bior3.1", "zero")]
    together = dask.compute(*(wd.decompose(x, w, 1, mode=m).approx for w, m in options))
    for result, (name, mode) in zip(together, options, strict=True):
        assert_close(result, wc.decompose(np.arange(64.0), name, 1, mode=mode).approx)


def test_level_zero_and_refusals():
    x = da.arange(6, chunks=2)
    assert wd.reconstruct(wd.decompose(x, "meyer", 0)).compute().tolist() == list(range(6))
    with pytest.raises(TypeError, match="from_array"):
        wd.decompose(np.ones(8), "haar")
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        wd.decompose(x[x > 1], "haar")
    with pytest.raises(ValueError, match="masked"):
        wd.decompose(da.ma.masked_less(x, 1), "haar").compute()
    c = wd.decompose(x, "haar", 1)
    c.approx = c.approx[1:]
    with pytest.raises(ValueError, match="shape"):
        wd.reconstruct(c)


def test_on_a_cluster_of_two_processes(rng):
    x = noise(rng, (300, 257))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        assert len(set(client.run(os.getpid).values())) == 2
        with dask.config.set(scheduler=client):
            check(x, ((100, 7, 193), 90), "db4", 3)
            check(x, (50, -1), "hilbert", 2, axes=1)
