"""The C interface, through its table as a compiled caller has it, and through Numba."""

import ctypes
import gc
import math
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from ctypes import CFUNCTYPE, POINTER, PYFUNCTYPE, byref, c_char_p, c_int, c_ssize_t, c_void_p
from pathlib import Path

import numba
import numpy as np
import pytest

import wavecore as wc
from tests.support import DTYPES, bands, noise
from wavecore import capi


# Version 1, as modules in the wild were compiled against it. Never change these.
class Info(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("type", "ndim", "levels")),
        ("shape", POINTER(c_ssize_t)),
        *((name, c_ssize_t) for name in ("signal_size", "data_size", "band_count")),
    )


class Band(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("level", "paired", "ndim")),
        ("shape", POINTER(c_ssize_t)),
        *((name, c_ssize_t) for name in ("offset", "size")),
    )


class Table(ctypes.Structure):
    _fields_ = (
        ("version", c_int),
        ("borrow", PYFUNCTYPE(c_int, ctypes.py_object, POINTER(c_void_p))),
        ("run", CFUNCTYPE(c_int, c_void_p, c_int, c_void_p, c_void_p, c_int)),
        ("describe", CFUNCTYPE(c_int, c_void_p, POINTER(Info))),
        ("band", CFUNCTYPE(c_int, c_void_p, c_ssize_t, POINTER(Band))),
        ("explain", CFUNCTYPE(c_char_p, c_int)),
    )


TYPES = ["float32", "float64", "int32", "int64", "complex64", "complex128"]
INVALID, OVERLAP, OVERFLOW = -2, -3, -5
_import = PYFUNCTYPE(POINTER(Table), c_char_p, c_int)(("PyCapsule_Import", ctypes.pythonapi))
API = _import(b"wavecore.capi._table", 0).contents


def borrowed(plan):
    handle = c_void_p()
    assert API.borrow(plan, byref(handle)) == 0
    return handle


def ran(handle, direction, source, shape, workers=1):
    target = np.empty(shape, source.dtype)
    assert API.run(handle, direction, source.ctypes.data, target.ctypes.data, workers) == 0
    return target


KINDS = {
    **{
        name: lambda x, name=name: wc.decompose(x, name, 2, axes=(0, 2))
        for name in ("db3", "cdf97", "mband3.2", "allpass3", "hilbert", "qx5.3")
    },
    "interval": lambda x: wc.decompose(x, "db2", 2, axes=2, mode="interval"),
    "stationary": lambda x: wc.stationary(x, "db2", 2, axes=(2, 0), align=True),
    "no levels": lambda x: wc.decompose(x, "meyer", 0),
}


@pytest.mark.parametrize("transform", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("dtype", DTYPES)
def test_four_directions_and_the_layout(rng, transform, dtype):
    x = noise(rng, (21, 3, 34), dtype)
    c = transform(x)
    plan, handle, info, band = c.plan, borrowed(c.plan), Info(), Band()
    data = ran(handle, capi.FORWARD, x, c.data.shape)
    assert np.array_equal(data, c.data)
    assert np.array_equal(ran(handle, capi.INVERSE, data, x.shape, 2), plan.inverse(c))
    assert np.array_equal(ran(handle, capi.ADJOINT, data, x.shape), plan.adjoint(c))
    dual = ran(handle, capi.INVERSE_ADJOINT, x, data.shape)
    assert np.array_equal(dual, plan.inverse_adjoint(x).data)

    assert API.describe(handle, byref(info)) == 0
    assert (TYPES[info.type], info.shape[: info.ndim], info.levels) == (dtype, [21, 3, 34], c.level)
    assert (info.signal_size, info.data_size, info.band_count) == (x.size, data.size, len(bands(c)))
    levels = [0, *(j for j in range(c.level, 0, -1) for _ in c.details[j])]
    for index, expected in enumerate(bands(c)):
        assert API.band(handle, index, byref(band)) == 0
        numbers = data[band.offset : band.offset + band.size]
        numbers = numbers.view(expected.dtype) if band.paired else numbers
        assert np.array_equal(numbers.reshape(band.shape[: band.ndim]), expected)
        assert band.level == levels[index]


@pytest.mark.parametrize("wavelet", ["cdf53", "neville2"])
@pytest.mark.parametrize("dtype", ["int32", "int64"])
def test_integers(rng, wavelet, dtype):
    x = rng.integers(-9999, 9999, (20, 23), dtype)
    c = wc.decompose(x, wavelet, 2, integer=True)
    handle = borrowed(c.plan)
    data = ran(handle, capi.FORWARD, x, x.size)
    assert np.array_equal(data, c.data)
    assert np.array_equal(ran(handle, capi.INVERSE, data, x.shape), x)
    assert API.run(handle, capi.ADJOINT, data.ctypes.data, x.ctypes.data, 1) == INVALID
    x[3, 3] = np.iinfo(dtype).min
    assert API.run(handle, capi.FORWARD, x.ctypes.data, data.ctypes.data, 1) == OVERFLOW
    assert np.array_equal(data, c.data)
    data[:] = np.iinfo(data.dtype).max
    assert API.run(handle, capi.INVERSE, data.ctypes.data, x.ctypes.data, 1) == OVERFLOW


X = np.ones((16, 16))


@pytest.mark.parametrize(
    "c",
    [
        *(wc.decompose(X, name, 1) for name in ("meyer", "qxallpass1")),
        wc.decompose(X, "qx5.3", 1, axes=(1, 0)),
        wc.decompose(X.astype("uint8"), "cdf53", integer=True),
        *(wc.stationary(X, "haar", 1, mode=mode) for mode in ("symmetric", "causal")),
        wc.starlet(X, 1),
        wc.packets(X, "haar", 2),
    ],
)
def test_plans_that_need_python_are_refused(c):
    with pytest.raises(ValueError, match=r"wholly in C|int32 or int64"):
        borrowed(c.plan)


def test_errors_are_codes():
    with pytest.raises(TypeError, match=r"must be a wavecore\.Plan"):
        borrowed("db2")
    plan, memory = wc.Plan(8, float, "db2", 1), np.zeros(32)
    handle, at = borrowed(plan), memory.ctypes.data
    for *arguments, code in [
        (None, 0, at, at + 128, 1, INVALID),
        (handle, 0, None, at, 1, INVALID),
        (handle, 0, at, at + 132, 1, INVALID),
        *((handle, direction, at, at + 128, 1, INVALID) for direction in (-1, 4)),
        *((handle, 0, at, at + 128, workers, INVALID) for workers in (0, 1025)),
        (handle, 0, at, at + 56, 1, OVERLAP),
        (handle, 0, at + 72, at, 1, OVERLAP),
        (handle, 1, at, at + 72, 1, OVERLAP),
        (handle, 0, at, at + 64, 1, 0),
        (handle, 0, at + 80, at, 1, 0),
    ]:
        assert API.run(*arguments) == code
    assert {API.band(handle, index, byref(Band())) for index in (-1, 2)} == {INVALID}
    assert API.describe(handle, None) == API.band(None, 0, byref(Band())) == INVALID
    assert len({capi.explain(code) for code in range(-6, 1)}) == 7


def test_a_handle_outlives_the_caches_and_serves_many_threads(rng):
    signals = noise(rng, (64, 3000))
    expected = [wc.decompose(x, "sym9", 3).data for x in signals]
    handle = capi.borrow(wc.Plan(3000, float, "sym9", 3))
    wc.release_memory()
    gc.collect()
    with ThreadPoolExecutor(8) as pool:
        results = pool.map(lambda x: ran(handle, capi.FORWARD, x, expected[0].size), signals)
        assert all(map(np.array_equal, results, expected))
    with pytest.raises(TypeError, match="pickle its plan"):
        pickle.dumps(handle)


def test_numba(rng):
    @numba.njit(nogil=True)
    def rows(handle, signals, data):
        for i in range(len(signals)):
            if capi.run(handle, capi.FORWARD, signals[i].ctypes.data, data[i].ctypes.data, 1):
                return False
        return True

    signals, data = noise(rng, (5, 2)), np.empty((5, 2))
    assert rows(capi.borrow(wc.Plan(2, float, "haar")), signals, data)
    np.testing.assert_allclose(data, signals @ [[1, 1], [1, -1]] / math.sqrt(2), atol=1e-15)


def test_the_header_and_its_cython_twin_name_the_same():
    header = Path(wc.get_include(), "wavecore_capi.h").read_text()
    twin = Path(capi.__file__).with_suffix(".pxd").read_text()
    names = [
        set(re.findall(r"WAVECORE_\w+|wavecore_\w+|\(\*\w+\)", text)) for text in (header, twin)
    ]
    assert names[0] - {"WAVECORE_CAPI_H"} == names[1] - {"wavecore_capi"}
    assert f"VERSION {API.version}\n" in header
