import numpy as np
import pytest
import pywt
from scipy.signal import lfilter

import wavecore as wc
from tests.support import DTYPES, assert_close, bands, noise


def chunks(rng, x, most, axis=-1):
    cuts = np.cumsum(rng.integers(0, most + 1, x.shape[axis]))
    return np.split(x, cuts[cuts < x.shape[axis]], axis)


def run(stream, parts):
    return [*map(stream.push, parts), stream.flush()]


def joined(pieces, axis=-1):
    """The bands, in the order of `Coefficients.data`."""
    flat = [[p.approx, *(b for j in sorted(p.details)[::-1] for b in p.details[j])] for p in pieces]
    return [np.concatenate(parts, axis) for parts in zip(*flat, strict=True)]


# Two equal vectors in a row give the factors more blocks than the filters have.
PADDED = wc.MBandBank(np.linalg.qr(np.vander([1.0, 2, 3]))[0], [[1, 0, 0], [0, 1, 0]])


@pytest.mark.parametrize(
    "wavelet", ["haar", "db4", "bior3.5", "cdf97", "mband3.2", "mband8.2", PADDED]
)
@pytest.mark.parametrize(
    ("length", "most"), [(1, 1), (6, 1), (203, 3), (3001, 700), (20_001, 9000)]
)
def test_any_chunking_gives_the_zero_mode(rng, isa, wavelet, length, most):
    x = noise(rng, length)
    pieces = run(wc.Stream(wavelet, 3), chunks(rng, x, most))
    whole = wc.decompose(x, wavelet, 3, mode="zero")
    for band, expected in zip(joined(pieces), bands(whole), strict=True):
        assert_close(band, expected, scale=np.abs(whole.data).max())
    at_once = joined(run(wc.Stream(wavelet, 3), [x]))
    assert all(map(np.array_equal, joined(pieces), at_once))
    assert_close(np.concatenate([*map(wc.InverseStream(wavelet, 3).push, pieces)]), x)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(("shape", "axis"), [((3, 500), -1), ((500, 70), 0), ((2, 500, 3), 1)])
def test_batches_match_pywavelets(rng, shape, axis, dtype):
    x = noise(rng, shape, dtype)
    pieces = run(wc.Stream("db3", 4, axis=axis), chunks(rng, x, 90, axis))
    for band, expected in zip(
        joined(pieces, axis), pywt.wavedec(x, "db3", "zero", 4, axis), strict=True
    ):
        assert band.dtype == dtype
        assert_close(band, expected)
    inverse = wc.InverseStream("db3", 4, axis=axis)
    assert_close(np.concatenate([*map(inverse.push, pieces)], axis), x)


@pytest.mark.parametrize("name", ["allpass1", "allpass3", "allpass8"])
@pytest.mark.parametrize("shape", [(2001,), (700, 20)])
def test_a_recursive_bank_runs_from_rest(rng, isa, name, shape):
    x, denominator = noise(rng, shape), wc.wavelet(name).denominator
    low, high = joined(run(wc.Stream(name, 1, axis=0), chunks(rng, x, 400, 0)), 0)
    padded = np.concatenate([x, np.zeros((2 * len(low) - len(x), *shape[1:]))])
    filtered = lfilter(denominator[::-1], denominator, padded[1::2], axis=0)
    delayed = np.roll(padded[::2], denominator.size - 2, axis=0)
    assert_close(low, (delayed + filtered) / np.sqrt(2), 32)
    assert_close(high, (delayed - filtered) / np.sqrt(2), 32)

    pieces = run(wc.Stream(name, 4, axis=0), chunks(rng, x, 400, 0))
    assert_close(np.concatenate([*map(wc.InverseStream(name, 4, axis=0).push, pieces)]), x)


def test_tolerance_trades_error_for_delay(rng):
    x = noise(rng, 4000)
    pieces = run(wc.Stream("allpass3", 2), chunks(rng, x, 40))
    delays = []
    for tolerance in (1e-3, 1e-7, 1e-11):
        inverse = wc.InverseStream("allpass3", 2, tolerance=tolerance)
        error = np.abs(np.concatenate([*map(inverse.push, pieces)]) - x).max()
        assert tolerance / 1000 < error < 2 * tolerance * np.abs(x).max()
        delays.append(inverse.delay)
    assert delays == sorted(set(delays))


@pytest.mark.parametrize("wavelet", ["haar", "db4", "mband3.2", "allpass2", PADDED])
def test_the_delay_is_the_greatest_lag(wavelet):
    stream, inverse = wc.Stream(wavelet, 2), wc.InverseStream(wavelet, 2)
    lags = np.cumsum([1 - inverse.push(stream.push([1])).size for _ in range(400)])
    assert lags.max() == inverse.delay


def test_bands_may_arrive_out_of_step(rng):
    x = noise(rng, 99)
    c, inverse, none = wc.decompose(x, "db2", 2, mode="zero"), wc.InverseStream("db2", 2), []
    assert inverse.push((none, {1: c.details[1], 2: [none]}, None)).size == 0
    assert_close(inverse.push((c.approx, {1: [none], 2: c.details[2]}, 99)), x)


def test_a_nan_passes_through():
    stream = wc.Stream("db2", 1)
    stream.push([np.nan, 0, 0, 0])
    assert np.isfinite(stream.push(np.ones(8)).approx).all()


@pytest.mark.parametrize("name", ["db2", "allpass3"])
def test_a_stream_of_nothing(name):
    piece = wc.Stream(name, 2).flush()
    assert (piece.approx.size, piece.length, wc.InverseStream(name, 2).push(piece).size) == (
        0,
        0,
        0,
    )


def test_refusals_leave_the_stream_as_it_was(rng):
    x, stream = noise(rng, (2, 40), "float32"), wc.Stream("db2", 1)
    first = stream.push(x[:, :9])
    for chunk, error, message in (
        (x[0], ValueError, "shape"),
        (x.astype(float), TypeError, "float64"),
        (np.ma.masked_less(x, 0), ValueError, "masked"),
        (1.0, ValueError, "scalar"),
    ):
        with pytest.raises(error, match=message):
            stream.push(chunk)
    pieces = [first, *run(stream, [x[:, 9:]])]
    assert_close(joined(pieces)[0], wc.decompose(x, "db2", 1, axes=1, mode="zero").approx)
    with pytest.raises(ValueError, match="ended"):
        stream.push(x)
    with pytest.raises(ValueError, match="each level"):
        wc.InverseStream("db2", 2).push(first)
    with pytest.raises(ValueError, match="lost"):
        wc.InverseStream("db2", 1).push(pieces[-1])
    with pytest.raises(TypeError, match="for a stream"):
        wc.Stream("meyer", 2)
