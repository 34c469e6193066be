"""Every way of holding an array, and every way of getting an argument wrong."""

import itertools

import numpy as np
import pytest

import wavecore as wc
from tests.support import noise


def read_only(x, tmp_path):
    x = x.copy()
    x.flags.writeable = False
    return x


def unaligned(x, tmp_path):
    held = np.empty(x.nbytes + 1, np.uint8)[1:].view(x.dtype).reshape(x.shape)
    held[...] = x
    return held


def mapped(x, tmp_path):
    np.save(tmp_path / "x.npy", x)
    return np.load(tmp_path / "x.npy", mmap_mode="r")


class HasArray:
    """As a pandas Series is."""

    def __init__(self, x, tmp_path):
        self.x = x

    def __array__(self, dtype=None, copy=None):
        return self.x


HOLDERS = {
    "read-only": read_only,
    "unaligned": unaligned,
    "mapped": mapped,
    "array-like": HasArray,
    "fortran": lambda x, _: np.asfortranarray(x),
    "sliced": lambda x, _: np.repeat(x, 3, axis=-1)[..., ::3],
    "reversed": lambda x, _: np.flip(np.flip(x).copy()),
    "big-endian": lambda x, _: x.astype(x.dtype.newbyteorder()),
    "list": lambda x, _: x.tolist(),
    "nothing masked": lambda x, _: np.ma.array(x, mask=False),
}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("dtype", ["float64", "complex128"])
@pytest.mark.parametrize("shape", [(51,), (301, 270), (9, 90, 91)])
def test_result_does_not_depend_on_how_the_array_is_held(rng, tmp_path, shape, dtype, holder):
    x = noise(rng, shape, dtype)
    held = HOLDERS[holder](x.copy(), tmp_path)
    c = wc.decompose(held, "db3", 2)
    assert c.data.dtype == dtype
    assert np.array_equal(c.data, wc.decompose(x, "db3", 2).data)
    assert np.array_equal(np.asarray(held), x)


def test_broadcast_input(rng):
    x = np.broadcast_to(noise(rng, 40), (30, 40))
    assert np.array_equal(wc.decompose(x, "db2").data, wc.decompose(x.copy(), "db2").data)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        *((name, name) for name in ("float32", "float64", "complex64", "complex128")),
        ("float16", "float32"),
        *((name, "float64") for name in ("bool", "uint8", "int16", "int64")),
    ],
)
def test_types(given, kept):
    x = (np.arange(16) % 2).astype(given)
    c = wc.decompose(x, "db2")
    assert c.data.dtype == wc.reconstruct(c).dtype == kept
    assert np.array_equal(c.data, wc.decompose(x.astype(kept), "db2").data)


@pytest.mark.parametrize("holder", ["unaligned", "fortran", "sliced", "reversed", "big-endian"])
def test_out_may_be_held_any_way(rng, holder):
    x = noise(rng, (300, 280))
    c = wc.decompose(x, "db2", 2)
    out = HOLDERS[holder](np.zeros_like(x), None)
    assert wc.reconstruct(c, out=out) is out
    assert np.array_equal(out, wc.reconstruct(c))
    coefficients = c.like(HOLDERS[holder](np.zeros_like(c.data), None))
    assert wc.decompose(x, "db2", 2, out=coefficients) is coefficients
    assert np.array_equal(coefficients.data, c.data)


ONES = np.ones((8, 8))
MASKED = np.ma.array([1.0, 2.0], mask=[0, 1])


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": []}, ValueError, r"shape of x is \(0,\)"),
        ({"x": np.ones((3, 0))}, ValueError, "no empty one"),
        ({"x": 3.0}, ValueError, "at least one axis"),
        ({"x": "text"}, TypeError, "x must hold numbers"),
        ({"x": ["1", "2"]}, TypeError, "x must hold numbers"),
        ({"x": [1, None]}, TypeError, "dtype object"),
        ({"x": np.zeros(4, "m8[s]")}, TypeError, "timedelta"),
        ({"x": np.ones(4, np.longdouble)}, TypeError, "convert to float32"),
        ({"x": [[1, 2], [3]]}, ValueError, "rectangular"),
        ({"x": MASKED}, ValueError, "x.filled"),
        ({"x": [MASKED, MASKED]}, ValueError, "masked"),
        ({"x": np.broadcast_to(1.0, (2**30, 2**29))}, ValueError, "limit"),
        ({"x": np.ones((1,) * 17)}, ValueError, "1 to 16 axes"),
        ({"x": np.ones((2,) * 16), "wavelet": "db10", "level": 1}, ValueError, "limit"),
        ({"axes": (0, -2)}, ValueError, r"axes=\(0, -2\) repeats"),
        ({"axes": 2}, np.exceptions.AxisError, "from -2 to 1"),
        ({"axes": ()}, ValueError, "axes must name"),
        ({"axes": 0.5}, TypeError, "axes must be an integer"),
        ({"axes": ([0],)}, TypeError, "each of axes"),
        ({"level": -1}, ValueError, "level must be from 0 to 64, got -1"),
        ({"level": 10**30}, ValueError, "level must be from 0 to 64"),
        ({"level": 1.0}, TypeError, "level must be an integer"),
        ({"level": True}, TypeError, "level must be an integer"),
        ({"level": [1]}, TypeError, "level must be an integer"),
        ({"level": np.array([1, 2])}, TypeError, "level must be an integer"),
        ({"mode": "mirror"}, ValueError, "choose from symmetric, zero"),
        ({"mode": 3}, TypeError, "mode must be a name"),
        ({"wavelet": 4}, TypeError, "wavelet must be a name"),
        ({"wavelet": "db0"}, ValueError, "from 1 to 100"),
        ({"integer": "yes"}, TypeError, "integer must be"),
        ({"workers": 0}, ValueError, "workers must be"),
        ({"workers": -10_000}, ValueError, "workers must be"),
        ({"workers": 2**40}, ValueError, "workers must be"),
        ({"workers": 1.5}, TypeError, "workers must be"),
        ({"out": np.empty(100)}, TypeError, "out must be Coefficients"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        wc.decompose(**{"x": ONES, "wavelet": "db2", **arguments})


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        (np.zeros((8, 9)), ValueError, r"shape \(8, 8\), got \(8, 9\)"),
        (np.zeros((8, 8), "float32"), TypeError, "dtype float64, got float32"),
        (np.broadcast_to(0.0, (8, 8)), ValueError, "read-only"),
        (np.lib.stride_tricks.as_strided(np.zeros(8), (8, 8), (0, 8)), ValueError, "itself"),
        ([[0.0] * 8] * 8, TypeError, "NumPy array"),
    ],
)
def test_bad_out_is_left_untouched(out, error, message):
    with pytest.raises(error, match=message):
        wc.reconstruct(wc.decompose(ONES, "db2"), out=out)
    assert not np.any(out)


def test_overlap_is_refused_before_anything_is_written():
    c = wc.decompose(np.arange(16.0), "haar")
    before = c.data.copy()
    with pytest.raises(ValueError, match="overlaps the input"):
        wc.reconstruct(c, out=c.data)
    with pytest.raises(ValueError, match="overlaps the input"):
        wc.decompose(c.data[::-1], "haar", out=c)
    assert np.array_equal(c.data, before)


def test_interleaved_arrays_do_not_overlap():
    memory = np.arange(32.0)
    expected = wc.decompose(memory[::2], "haar")
    assert np.array_equal(
        wc.decompose(memory[::2], "haar", out=expected.like(memory[1::2])).data, expected.data
    )


def test_limits_are_reachable():
    assert wc.decompose(np.ones(5), "haar", 64).approx[0] == pytest.approx(2.0**32, rel=1e-14)
    c = wc.decompose(np.ones((2,) * 16), "haar")
    assert len(c.details[1]) == 2**16 - 1
    assert np.allclose(wc.reconstruct(c), 1, rtol=0, atol=1e-14)


@pytest.mark.parametrize("axes", [(0.0, 1.0), (False, True)])
def test_a_cached_plan_does_not_excuse_bad_axes(axes):
    wc.decompose(ONES, "db2", axes=(0, 1))
    with pytest.raises(TypeError, match="each of axes"):
        wc.decompose(ONES, "db2", axes=axes)


@pytest.mark.parametrize("dtype", ["float32", "float64", "complex64"])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_axes_may_lie_in_any_order_in_memory(rng, isa, dtype, order):
    x = noise(rng, (17, 70, 35), dtype)
    room = np.zeros([x.shape[axis] + 3 for axis in order], dtype)
    held = room[:2:-1, 1:-2, 3:].transpose(np.argsort(order))
    held[...] = x
    c = wc.decompose(held, "db2", 1)
    assert np.array_equal(c.data, wc.decompose(x, "db2", 1).data)
    room[...] = 0
    assert np.array_equal(wc.reconstruct(c, out=held), wc.reconstruct(c))
    held[...] = 0
    assert not room.any()
