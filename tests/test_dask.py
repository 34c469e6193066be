import os
import subprocess
import sys

import dask
import dask.array as da
import numpy as np
import pytest
from dask.callbacks import Callback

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
    lazy.details[1] = tuple(
        -3 * band.rechunk(tuple(map(max, band.chunks))) for band in lazy.details[1]
    )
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
    c.approx[500:525].compute()
    assert {20} < {number for (number,) in read} <= set(range(18, 23))

    sizes = []
    with Callback(posttask=lambda key, result, *_: sizes.append(dask.sizeof.sizeof(result))):
        wd.reconstruct(c).sum().compute()
    assert max(sizes) < x.size * x.dtype.itemsize / 10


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
        wd.decompose(x.map_blocks(lambda b: b[b > 1], chunks=((np.nan,) * 3,)), "haar")
    c = wd.decompose(x, "haar", 1)
    c.approx = c.approx[1:]
    with pytest.raises(ValueError, match="shape"):
        wd.reconstruct(c)


def masked(array):
    """The same lazy array, with its first value masked."""
    values = np.ma.array(array.compute())
    values[(0,) * values.ndim] = np.ma.masked
    return da.from_array(values, array.chunks, asarray=False)


@pytest.mark.parametrize("integer", [False, True])
@pytest.mark.parametrize(("chunks", "level"), [(8, 1), (-1, 1), (8, 0)])
def test_masked_chunks_are_refused_on_any_release(chunks, level, integer):
    x = da.arange(24, chunks=chunks)
    with pytest.raises(ValueError, match="x has masked values"):
        wd.decompose(masked(x), "cdf53", level, integer=integer).approx.compute()
    c = wd.decompose(x, "cdf53", level, integer=integer)
    c.approx = masked(c.approx)
    for lazy in (c, wd.reconstruct(c), wc.threshold(c, 1)):
        with pytest.raises(ValueError, match="band has masked values"):
            lazy.compute()
    c.approx = np.ma.masked_all(c.approx.shape, c.approx.dtype)
    with pytest.raises(ValueError, match="band has masked values"):
        wd.reconstruct(c)


def test_a_mask_in_a_halo_or_under_a_threshold_is_refused():
    x = da.arange(64.0, chunks=16)
    with pytest.raises(ValueError, match="masked"):
        wd.decompose(masked(x), "db2", 1, mode="periodization").approx[-1].compute()
    c = wd.decompose(x, "haar", 1)
    with pytest.raises(ValueError, match="masked"):
        wc.threshold(c, [masked(abs(c.details[1][0]))]).compute()
    c.details[1] = (masked(c.details[1][0]),)
    with pytest.raises(ValueError, match="masked"):
        wc.threshold(c, 1).details[1][0].compute()


@pytest.mark.parametrize(
    ("name", "chunks", "integer"), [("db2", 8, False), ("cdf53", 8, True), ("battle2", -1, False)]
)
def test_equal_calls_have_equal_keys_on_any_release(name, chunks, integer):
    def keys(value):
        c = wd.decompose(da.arange(32, chunks=chunks), name, 2, integer=integer)
        return set(wd.reconstruct(wc.threshold(c, [value, np.ones(1)])).__dask_graph__())

    assert keys(1) == keys(1) != keys(2)


def test_responses_of_one_name_have_different_keys_on_any_release():
    def butterworth(order):
        return wc.SpectralBank(lambda w: np.sqrt(2 / (1 + np.tan(w / 2) ** order)), "mine")

    x = da.arange(32.0, chunks=-1)
    assert len({wd.decompose(x, butterworth(order), 1).approx.name for order in (4, 8)}) == 2


@pytest.mark.parametrize(
    ("name", "chunks", "dtype"),
    [
        ("db2", (11, 9), "float32"),
        ("db2", (20, 9), "complex128"),
        ("cdf53", (11, 9), "int16"),
        ("hilbert", -1, "float64"),
    ],
)
def test_thresholds_of_every_form_stay_lazy(rng, name, chunks, dtype):
    x, integer = (20 * noise(rng, (20, 16))).astype(dtype), dtype == "int16"
    lazy = wd.decompose(da.from_array(x, chunks), name, 2, integer=integer)
    c = lazy.compute()
    t = c.like(20 * rng.random(c.data.size))
    rows, each = 20 * rng.random((len(c.details[1][0]), 1)), tuple(map(abs, t.details[2]))
    lazy_t = wd.LazyCoefficients(c.plan, lazy.approx, dict(lazy.details))
    for level, its in lazy.details.items():
        lazy_t.details[level] = tuple(abs(band) // 2 for band in its)
    plain = [5, [5, 9], {2: 9}, t, t.data, [rows, each], {1: rows[: c.details[1][0].shape[1], 0]}]
    for value, same in [
        *zip(plain, plain, strict=True),
        ({1: da.from_array(rows, 4)}, {1: rows}),
        (da.from_array(t.data, 70), t.data),
        (da.full(3, 5.0).max(), 5),
        (lazy_t, lazy_t.compute()),
    ]:
        with Callback(start=lambda graph: pytest.fail("it computed")):
            result = wc.threshold(lazy, value, "garrote")
        expected = wc.threshold(c, same, "garrote")
        assert [band.dtype for band in bands(result)] == [band.dtype for band in bands(c)]
        assert np.array_equal(result.compute().data, expected.data)


def test_threshold_in_place_on_any_release(rng):
    x = noise(rng, (24, 20))
    lazy, c = wd.decompose(da.from_array(x, 12), "db2", 2), wc.decompose(x, "db2", 2)
    flat = rng.random(c.data.size)
    assert wc.threshold(lazy, da.from_array(flat, 100), "firm", ratio=3, out=lazy) is lazy
    wc.threshold(c, flat, "firm", ratio=3, out=c)
    assert_close(wd.reconstruct(lazy)[3:].compute(), wc.reconstruct(c)[3:])


def test_refusals_of_threshold():
    x = da.arange(16.0, chunks=8)
    lazy, other = wd.decompose(x, "haar", 2), wd.decompose(x, "haar", 1)
    with pytest.raises(ValueError, match="value must be from 0"):
        wc.threshold(lazy, -1)
    with pytest.raises(ValueError, match="value for level 1 must be from 0"):
        wc.threshold(lazy, {1: -da.ones(8)}).compute()
    with pytest.raises(ValueError, match="value belongs to"):
        wc.threshold(lazy, other)
    with pytest.raises(ValueError, match="out belongs to"):
        wc.threshold(lazy, 1, out=other)
    with pytest.raises(TypeError, match="out must be LazyCoefficients"):
        wc.threshold(lazy, 1, out=lazy.compute())
    with pytest.raises(TypeError, match=r"value\.compute"):
        wc.threshold(lazy.compute(), lazy)


@pytest.mark.parametrize(("name", "chunks"), [("db2", (13, 3)), ("hilbert", (-1, 3))])
def test_a_round_trip_on_any_release(rng, name, chunks):
    check(noise(rng, (30, 5)), chunks, name, 2, axes=0)


def test_query_planning():
    """Dask reads the setting once, on import. A release that lacks it ignores it."""
    run = subprocess.run(
        [sys.executable, "-m", "pytest", __file__, "-qk", "any_release", "-p", "no:cacheprovider"],
        env=os.environ | {"DASK_ARRAY__QUERY_PLANNING": "True"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout


def test_on_a_cluster_of_two_processes(rng):
    distributed = pytest.importorskip("distributed")
    x = noise(rng, (300, 257))
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert len(set(client.run(os.getpid).values())) == 2
        with dask.config.set(scheduler=client):
            check(x, ((100, 7, 193), 90), "db4", 3)
            check(x, (50, -1), "hilbert", 2, axes=1)
