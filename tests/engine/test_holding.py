"""Editing results, copying what holds them, and input as other libraries hold it."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import wavecore as wc
import wavecore.pywt as pywt
from tests.support import assert_close, each_copy, each_kind, noise


@each_kind
def test_assignment_writes_into_the_bands(rng, transform):
    c = transform(noise(rng, (24, 24)))
    before = c.copy()
    c.details[1][0] *= 2
    c.approx *= 3
    assert np.array_equal(c.details[1][0], 2 * before.details[1][0])
    assert np.array_equal(c.approx, 3 * before.approx)
    c.details[1][-1] = 7
    assert (c.copy().details[1][-1] == 7).all()
    c.details[2] = c.details[2][::-1]
    assert all(map(np.array_equal, c.details[2], before.details[2][::-1]))
    c.details[2] = 0
    assert not c.select(2).data.any()


def test_assignment_to_nodes_and_pieces():
    tree = wc.packets([2, 4, 6, 12], "haar")
    tree.nodes[2] *= 2
    assert_close(wc.reconstruct(tree), [4, 8, 12, 24])
    piece = wc.Stream("haar", 1).push([1, 3])
    piece.approx *= 2
    piece.details[1][0] *= 2
    assert_close(wc.InverseStream("haar", 1).push(piece), [2, 6])


@pytest.mark.parametrize(
    "value",
    [(0, 0), (0, 0, np.ones(5)), (0, 0, 1j), (0, 0, "1"), (0, 0, np.ma.masked_all((4, 4)))],
)
def test_a_bad_assignment_changes_nothing(rng, value):
    c = wc.decompose(noise(rng, (8, 8)), "haar")
    before = c.data.copy()
    with pytest.raises((TypeError, ValueError)):
        c.details[1] = value
    assert np.array_equal(c.data, before)


@each_copy
def test_details_copy(rng, duplicate):
    c = wc.decompose(noise(rng, (16, 16)), "hilbert", 2)
    details = duplicate(c.details)
    assert all(map(np.array_equal, details[2], c.details[2]))
    details[2][0] *= 2


@each_copy
@pytest.mark.parametrize("name", ["db4", "mband3.2", "allpass3"])
@pytest.mark.parametrize(("shape", "axis"), [((900,), 0), ((2, 900, 3), 1)])
def test_a_copied_stream_carries_on_by_itself(rng, duplicate, name, shape, axis):
    first, second, other = np.split(noise(rng, shape, "complex64"), [401, 700], axis)

    def started():
        pair = wc.Stream(name, 3, axis=axis), wc.InverseStream(name, 3, axis=axis)
        pair[1].push(pair[0].push(first))
        return pair

    def rest(stream, inverse, chunk):
        return np.concatenate(
            [inverse.push(stream.push(chunk)), inverse.push(stream.flush())], axis
        )

    originals = started()
    copies = list(map(duplicate, originals))
    assert np.array_equal(rest(*originals, other), rest(*started(), other))
    assert np.array_equal(rest(*copies, second), rest(*started(), second))


class Variable:
    """As netCDF4's."""

    def __init__(self, values):
        self._values = values

    def __array__(self, dtype=None, copy=None):
        return self._values


@pytest.mark.parametrize("wrap", [np.ma.array, Variable])
@pytest.mark.parametrize(
    "call",
    [
        *(lambda x: wc.decompose(x, "haar"), lambda x: wc.decompose([x, x], "haar", axes=1)),
        *(lambda x: wc.stationary(x, "haar"), lambda x: wc.packets(x, "haar"), wc.denoise),
        *(lambda x: wc.threshold(x, 1), lambda x: wc.Stream("haar", 1).push(x)),
    ],
)
def test_a_mask_is_refused_however_it_arrives(call, wrap):
    call(wrap(np.ma.masked_equal(np.arange(8.0), 9)))
    with pytest.raises(ValueError, match="masked values"):
        call(wrap(np.ma.masked_equal(np.arange(8.0), 3)))


VALUES = np.arange(64).reshape(8, 8) ** 2 % 17


@pytest.mark.parametrize(
    "held",
    [
        *(pd.DataFrame(VALUES, dtype=dtype) for dtype in ("Int64", "Float32", "UInt8")),
        VALUES.astype(object),
        np.frompyfunc(Fraction, 1, 1)(VALUES),
        np.frompyfunc(Decimal, 1, 1)(VALUES),
    ],
)
@pytest.mark.parametrize(
    "call",
    [
        lambda x: wc.decompose(x, "db2").data,
        lambda x: wc.threshold(x, 3),
        wc.denoise,
        lambda x: pywt.dwt(x, "db2")[1],
        lambda x: pywt.dwt2(x, "db2")[0],
        lambda x: pywt.wavedecn(x, "haar")[0],
        lambda x: pywt.swt2(x, "haar", 1)[0][0],
        lambda x: pywt.idwt2((x, (x, None, x)), "haar"),
        lambda x: pywt.threshold(x, 3),
    ],
)
def test_numbers_that_come_as_objects(held, call):
    assert np.array_equal(call(held), call(VALUES))


def test_objects_keep_their_kind():
    table = pd.DataFrame(VALUES, dtype="Int64")
    assert np.array_equal(wc.reconstruct(wc.decompose(table, "cdf53", integer=True)), VALUES)
    assert wc.decompose(np.array([1, 2j], object), "haar").data.dtype == complex
    table.iloc[2, 3] = pd.NA
    with pytest.raises(ValueError, match="missing values"):
        wc.decompose(table, "haar")
    with pytest.raises(TypeError, match="dtype object"):
        wc.decompose(np.array([1, "2"], object), "haar")


@pytest.mark.parametrize("dtype", [">f8", ">f4", ">i2", ">c16"])
def test_upcoef_takes_either_byte_order(dtype):
    line = np.arange(5).astype(dtype)
    assert np.array_equal(
        pywt.upcoef("d", line, "db2"), pywt.upcoef("d", line.astype(dtype[1:]), "db2")
    )
