import numpy as np
import pytest

import wavecore as wc
from tests.support import HAAR_STEPS, assert_close, each_lifting_case, noise


def interleaved(c):
    result = np.empty(c.plan.shape, c.data.dtype)

    def place(band, level, channels):
        index = [slice(None)] * result.ndim
        for axis, channel in zip(c.plan.axes, channels, strict=True):
            index[axis] = slice(channel << (level - 1), None, 1 << level)
        result[tuple(index)] = band

    channels = list(np.ndindex((2,) * len(c.plan.axes)))
    place(c.approx, c.level, channels[0])
    for level, bands in c.details.items():
        for band, channel in zip(bands, channels[1:], strict=True):
            place(band, level, channel)
    return result


@each_lifting_case
@pytest.mark.parametrize(
    ("shape", "axes"), [((70_001,), None), ((403, 610), None), ((301, 3, 45), (2, 0))]
)
def test_lift_interleaves_what_decompose_gives(rng, scheme, mode, shape, axes):
    if mode == "periodization":
        shape = tuple(n + -n % 4 for n in shape)
    options = {"axes": axes, "mode": mode}

    x = rng.integers(-1000, 1000, shape)
    y = x.copy()
    assert wc.lift(y, scheme, 2, **options) is y
    assert np.array_equal(y, interleaved(wc.decompose(x, scheme, 2, integer=True, **options)))
    assert np.array_equal(wc.unlift(y, scheme, 2, **options), x)

    y = wc.lift(x.astype(float), scheme, 2, **options)
    assert_close(y, interleaved(wc.decompose(x, scheme, 2, **options)))
    scale = np.abs(y).max()
    assert_close(wc.unlift(y, scheme, 2, **options), x, scale=scale)


@pytest.mark.parametrize("scheme", ["cdf97", HAAR_STEPS])
@pytest.mark.parametrize("dtype", ["float32", ">f8", "complex128"])
def test_any_view_is_lifted_where_it_lies(rng, scheme, dtype):
    memory = noise(rng, (301, 602), dtype)
    before, view = memory.copy(), memory[::-1, ::2].T
    expected = interleaved(wc.decompose(view, scheme))
    assert_close(wc.lift(view, scheme), expected)
    assert np.array_equal(memory[:, 1::2], before[:, 1::2])


@pytest.mark.parametrize(
    ("scheme", "mode"),
    [("cdf97", None), ("cdf53", "periodization"), ("dd4", "interval"), (HAAR_STEPS, "folded")],
)
@pytest.mark.parametrize(
    ("shape", "axes"),
    [
        ((1 << 20,), None),
        ((2056, 520), None),
        ((64, 96, 200), None),  # its planes are too large to be rows of a tile
        ((3, 1, 2400, 160), (3, 2)),
        ((200, 7, 900), 0),
        ((20_001, 56), 1),
    ],
)
def test_large_arrays_give_the_same_on_any_threads(rng, scheme, mode, shape, axes):
    options = {"axes": axes, "mode": mode}
    x = noise(rng, shape, "float32")
    y = wc.lift(x.copy(), scheme, 3, **options)
    assert_close(y, interleaved(wc.decompose(x, scheme, 3, **options)))
    assert np.array_equal(wc.lift(x.copy(), scheme, 3, workers=3, **options), y)
    assert np.array_equal(wc.lift(np.asfortranarray(x).copy("F"), scheme, 3, **options), y)

    restored = wc.unlift(y.copy(), scheme, 3, **options)
    assert_close(restored, x, scale=np.abs(y).max())
    assert np.array_equal(wc.unlift(y, scheme, 3, workers=3, **options), restored)


def test_an_unaligned_array_is_lifted(rng):
    x = np.zeros(100, [("flag", "u1"), ("value", "f8")])["value"]
    x[:] = noise(rng, x.shape)
    expected = interleaved(wc.decompose(x, "cdf53"))
    assert_close(wc.lift(x, "cdf53"), expected)


@pytest.mark.parametrize("transform", [wc.lift, wc.unlift])
def test_overflow_leaves_the_array_as_it_was(rng, transform):
    x = rng.integers(-(2**31), 2**31, (50, 51), "int32")
    y = x.copy()
    with pytest.raises(OverflowError, match="use int64"):
        transform(y, "cdf53", 2)
    assert np.array_equal(x, y)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": [1.0, 2.0]}, TypeError, "x must be a NumPy array"),
        ({"x": np.ones(20, "uint8")}, TypeError, "got uint8"),
        ({"x": np.broadcast_to(1.0, 20)}, ValueError, "x is read-only"),
        ({"x": np.ones(0)}, ValueError, "no empty one"),
        ({"scheme": "db2"}, TypeError, "design.lifting"),
        ({"mode": "symmetric"}, ValueError, "cannot run in place"),
        ({"mode": "periodization"}, ValueError, "divide by 8"),
        ({"scheme": "dd4"}, ValueError, "deepest level possible is 2"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        wc.lift(**{"x": np.ones(20), "scheme": "cdf53", "level": 3, **arguments})
