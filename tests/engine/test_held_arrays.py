"""Arrays of any type and layout give what a contiguous copy gives, to the bit."""

import tracemalloc
from functools import partial

import numpy as np
import pytest

import wavecore as wc

TYPES = [
    *(kind + size for size in "1248" for kind in "ui"),
    "?",
    "f2",
    "f4",
    "f8",
    "c8",
    "c16",
    ">i2",
    ">f8",
]
LAYOUTS = {
    "plain": lambda x: x,
    "crop": lambda x: np.pad(x, 3)[(slice(3, -3),) * x.ndim],
    "step": lambda x: np.repeat(x, 2, -1)[..., ::2],
    "long step": lambda x: np.repeat(np.repeat(x, 3, -1), 2, 0)[::2][..., ::3],
    "reversed": lambda x: np.flip(np.flip(x).copy()),
    "fortran": np.asfortranarray,
    "rolled axes": lambda x: np.moveaxis(np.moveaxis(x, -1, 0).copy(), 0, -1),
}
TRANSFORMS = [
    partial(wc.decompose, wavelet=name, level=2, mode=mode)
    for name, mode in [
        ("db4", "symmetric"),
        ("db4", "periodization"),
        ("db2", "periodic"),
        ("sym4", "interval"),
        ("cdf97", None),
        ("hilbert", None),
        ("meyer", None),
    ]
] + [partial(each, wavelet="db2", level=2) for each in (wc.stationary, wc.packets)]
# Small ones are taken whole, and large ones stream.
SHAPES = [((200,), 0), ((70_001,), 0), ((67, 90), (0, 1)), ((401, 330), (0, 1)),
          ((90, 70, 3), (0, 1)), ((40, 1500), 1), ((1500, 40), 0)]  # fmt: skip


def samples(shape, dtype, seed=0):
    rng, dtype = np.random.default_rng(seed), np.dtype(dtype)
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        return rng.integers(limits.min, limits.max, shape, dtype.name, True).astype(dtype)
    x = rng.standard_normal(shape)
    return (x > 0 if dtype.kind == "b" else x + 1j * x[::-1] if dtype.kind == "c" else x).astype(
        dtype
    )


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", TYPES)
def test_input_is_read_where_it_lies(isa, dtype, layout):
    rng = np.random.default_rng([TYPES.index(dtype), len(layout)])
    for index in rng.permutation(len(SHAPES))[:2]:
        (shape, axes), transform = SHAPES[index], rng.choice(TRANSFORMS)
        x = samples(shape, dtype)
        c = transform(LAYOUTS[layout](x), axes=axes, workers=int(rng.integers(1, 4)))
        assert np.array_equal(c.data, transform(x.astype(c.plan.dtype), axes=axes).data)


def test_every_half_precision_number_is_read(isa):
    x = np.arange(1 << 16, dtype=np.uint16).view(np.float16)
    assert np.array_equal(wc.decompose(x, "haar", 0).approx, x.astype(np.float32), equal_nan=True)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "i8", ">i2", "f8"])
def test_out_is_written_where_it_lies_rounded_and_clipped(isa, dtype, layout):
    rng = np.random.default_rng([TYPES.index(dtype), len(layout)])
    for index in rng.permutation(len(SHAPES))[:2]:
        (shape, axes), transform = SHAPES[index], rng.choice(TRANSFORMS)
        c = transform(
            samples(shape, "f8") * 4.0 ** min(4 * np.dtype(dtype).itemsize, 20), axes=axes
        )
        expected, out = wc.reconstruct(c), LAYOUTS[layout](np.zeros(shape, dtype))
        if out.dtype.kind != "f":
            expected = np.rint(expected).clip(np.iinfo(dtype).min, np.iinfo(dtype).max)
        assert wc.reconstruct(c, out=out, workers=int(rng.integers(1, 4))) is out
        assert np.array_equal(out, expected)


@pytest.mark.parametrize("precision", ["f4", "f8"])
@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "i4", "u8", "i8"])
def test_halves_go_to_even_and_the_impossible_to_the_limits(isa, dtype, precision):
    x = np.array([0.5, 1.5, 2.5, -0.5, np.nan, np.inf, 1e30, -np.inf, -1e30], precision)
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    out = wc.reconstruct(wc.decompose(x, "haar", 0), out=np.ones(9, dtype))
    assert out.tolist() == [0, 2, 2, 0, 0, high, high, low, low]


def test_nothing_around_a_cropped_out_is_touched():
    frame = np.full((420, 350), 7, np.uint8)
    wc.reconstruct(wc.decompose(np.zeros((400, 330)), "db4"), out=frame[10:-10, 10:-10])
    assert np.array_equal(frame, np.pad(np.zeros((400, 330)), 10, constant_values=7))


@pytest.mark.parametrize("transform", [wc.decompose, wc.stationary, wc.packets])
@pytest.mark.parametrize(
    ("given", "dtype"), [("u1", "f4"), ("f8", "f4"), ("f4", "f8"), ("i2", "c8"), ("c16", "c8")]
)
def test_dtype_is_the_type_to_compute_in(transform, given, dtype):
    x = samples((48, 50), given)
    c = transform(x, "db2", 2, dtype=dtype)
    assert c.data.dtype == dtype == wc.reconstruct(c).dtype
    assert np.array_equal(c.data, transform(x.astype(dtype), "db2", 2).data)


@pytest.mark.parametrize("function", [wc.decompose, wc.stationary, wc.packets, wc.denoise])
@pytest.mark.parametrize(("given", "dtype"), [("f8", "i4"), ("f8", "f2"), ("c16", "f8")])
def test_dtype_that_would_lose_the_signal_is_refused(function, given, dtype):
    with pytest.raises(TypeError, match="dtype must be"):
        function(np.ones(64, given), "db2", dtype=dtype)


def test_a_repeated_call_sees_a_change_of_type():
    for dtype, result in [("f4", "f4")] * 3 + [("u1", "f8")] * 3 + [("c8", "c8"), ("f4", "f4")]:
        assert wc.decompose(np.ones(64, dtype), "db2").data.dtype == result


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4"])
def test_integer_transform_reads_and_writes_narrow_types(isa, dtype, layout):
    x = samples((401, 330), dtype)
    c = wc.decompose(LAYOUTS[layout](x), "cdf53", 3, integer=True)
    wide = wc.decompose(x.astype(np.int64), "cdf53", 3, integer=True)
    assert np.array_equal(c.data, wide.data)
    assert np.array_equal(wc.reconstruct(c, out=LAYOUTS[layout](np.zeros_like(x))), x)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_photograph_goes_there_and_back_with_no_copy(layout):
    x = LAYOUTS[layout](samples((700, 700), "u1"))
    out = np.zeros_like(x)
    tracemalloc.start()
    c = wc.decompose(x, "db4", 3, dtype=np.float32)
    wc.reconstruct(c, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.array_equal(out, x)
    assert peak < c.data.nbytes + x.nbytes / 2


@pytest.mark.parametrize("masked", [False, True])
@pytest.mark.parametrize("dtype", ["u1", "i1", "i2", ">u2", "i4"])
@pytest.mark.parametrize("shape", [(3000,), (90, 80), (90, 80, 3), (2, 90, 80, 3)])
def test_denoise_takes_and_gives_integers(shape, dtype, masked):
    rng = np.random.default_rng(0)
    wave = 60 + 55 * np.sin(np.arange(np.prod(shape)) / 200).reshape(shape)
    x = rng.normal(wave, 9).clip(0, 127).astype(dtype)
    if masked:
        x[rng.random(shape) < 0.1] = 0
    expected = wc.denoise(x.astype(np.float32))
    assert np.array_equal(wc.denoise(x, dtype=np.float32), expected)
    out = np.zeros(shape, np.uint8, "F")
    assert wc.denoise(x, dtype=np.float32, out=out) is out
    assert np.array_equal(out, np.rint(expected).clip(0, 255))


def test_denoise_leaves_a_bad_out_untouched():
    x = samples(256, "f8")
    for out, error in [(x, ValueError), (x[1:].copy(), ValueError), (x.astype("f4"), TypeError)]:
        before = out.copy()
        with pytest.raises(error, match="out"):
            wc.denoise(x, out=out)
        assert np.array_equal(out, before)


QUINCUNX = [("qx5.3", None), ("neville4", "periodization"), ("qxallpass3", None)]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("wavelet", "mode"), QUINCUNX)
@pytest.mark.parametrize(
    ("shape", "dtype"),
    [((150, 84), "u1"), ((67, 45), "i2"), ((70, 40, 3), "f4"), ((36, 40), "c16")],
)
def test_quincunx_banks_read_and_write_where_arrays_lie(shape, dtype, wavelet, mode, layout):
    x, transform = samples(shape, dtype), partial(wc.decompose, axes=(0, 1), mode=mode)
    c = transform(LAYOUTS[layout](x), wavelet, 3)
    assert np.array_equal(c.data, transform(x.astype(c.plan.dtype), wavelet, 3).data)
    out = wc.reconstruct(c, out=LAYOUTS[layout](np.zeros_like(x)))
    assert np.array_equal(out, x if x.dtype.kind in "iu" else wc.reconstruct(c))


@pytest.mark.parametrize("wavelet", ["qx5.3", "qxallpass3", "meyer"])
def test_a_narrow_image_takes_no_more_memory_with_any_bank(wavelet):
    def peak(x):
        tracemalloc.start()
        wc.reconstruct(wc.decompose(x, wavelet, 2, dtype=np.float32), out=out)
        taken = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return taken

    x = samples((1000, 1000), "u1")
    floats, out = x.astype(np.float32), np.empty(x.shape, np.float32)
    peak(floats)  # which loads the bank
    assert peak(x[::-1]) < peak(floats) + floats.nbytes / 3
