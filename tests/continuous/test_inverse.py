"""Going back to the signal, and keeping results."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from tests.support import DTYPES, assert_close, each_copy, noise
from wavecore.continuous import GaussianDerivative, coherence, significance, synchrosqueeze

WAVELETS = ["morse", "morlet", "bump", "paul", "mexican_hat", GaussianDerivative(1)]
N = np.arange(2000)


def tone(frequency):
    return np.cos(2 * np.pi * frequency * N + 1)


@pytest.mark.parametrize("wavelet", WAVELETS)
@pytest.mark.parametrize("mode", ["symmetric", "reflect", "periodic", "zero"])
def test_any_signal_comes_back(rng, wavelet, mode):
    for length, dtype in zip((500, 97, 2, 1), rng.permutation(DTYPES), strict=True):
        x = noise(rng, (length, 2), dtype) + 3
        y = wc.icwt(wc.cwt(x, wavelet, axis=0, mode=mode, norm=rng.choice(["l1", "l2"])))
        assert y.dtype == dtype
        assert_close(y, x, 8)


@pytest.mark.parametrize("wavelet", WAVELETS)
@pytest.mark.parametrize("frequencies", [None, np.linspace(0.45, 0.03, 200)])
def test_the_rows_alone_hold_their_band(wavelet, frequencies):
    inside, outside = tone(0.031) + tone(0.2) + tone(0.44), 4
    s = wc.cwt(inside + outside, wavelet, frequencies, mode="periodic")
    assert np.abs(s.residual - outside).max() < 1e-11
    s.data *= 0.5
    assert np.abs(wc.icwt(s) - outside - inside / 2).max() < 1e-11
    s.data = 0
    assert np.abs(wc.icwt(s) - outside).max() < 1e-11


@pytest.mark.parametrize("mode", ["symmetric", "reflect", "zero"])
def test_zeroing_the_rows_removes_a_tone_in_any_mode(mode):
    s = wc.cwt(tone(0.0777), mode=mode)
    assert np.abs(wc.icwt(s.like(0 * s.data)))[100:-100].max() < 0.01


def test_a_complex_signal_keeps_its_negative_frequencies_apart():
    up, down = np.exp(0.2j * np.pi * N), np.exp(-0.1j * np.pi * N)
    s = wc.cwt(up + down, mode="periodic")
    assert np.abs(s.residual - down).max() < 1e-11
    assert np.abs(wc.icwt(s, (-0.1, 0)) - down).max() < 1e-11


def test_an_edit_acts_where_it_is_made():
    s = wc.cwt(tone(0.2) + tone(0.02))
    s.data[s.frequencies > 0.06, 800:1200] = 0
    errors = np.abs(wc.icwt(s) - tone(0.2) * (abs(N - 999.5) > 200) - tone(0.02))
    assert errors[abs(abs(N - 1000) - 200) > 20].max() < 0.01


def test_the_signal_may_change_before_the_inverse(rng):
    x = noise(rng, 100)
    s, original = wc.cwt(x), x.copy()
    x[:] = 0
    assert_close(wc.icwt(s), original)


def test_bands_keep_their_frequencies_and_add_up(rng):
    s = wc.cwt(tone(0.01) + tone(0.1) + tone(0.12) + 2, fs=100, mode="periodic")
    assert np.abs(wc.icwt(s, band=(9, 11)) - tone(0.1)).max() < 1e-12
    assert np.abs(wc.icwt(s, band=(0, 5)) - tone(0.01) - 2).max() < 1e-12
    s = wc.cwt(x := noise(rng, 301))
    assert_close(sum(wc.icwt(s, band) for band in [(None, 0.1), (0.1, 0.3), (0.3, 0.5)]), x)


@pytest.mark.parametrize(
    ("options", "band", "message"),
    [
        ({"frequencies": [0.01, 0.1, 0.11]}, None, "too sparse to invert: between 0.01 and 0.1 "),
        ({"voices": 1}, None, "too sparse"),
        ({"frequencies": [0.1, 0.1]}, None, "one frequency"),
        ({"output": "power"}, None, "output='power' cannot be inverted"),
        ({"step": 2}, None, "step=2 cannot be inverted"),
        ({}, (0.2, 0.1), "band must rise"),
        ({}, (8, 12), "below Nyquist"),
    ],
)
def test_what_cannot_be_inverted_says_why(options, band, message):
    with pytest.raises(ValueError, match=message):
        wc.icwt(wc.cwt(tone(0.1), **options), band)


def through_a_file(result):
    result.save(file := io.BytesIO())
    return wc.load(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("duplicate", [through_a_file, lambda s: pickle.loads(pickle.dumps(s))])
@pytest.mark.parametrize(
    "wavelet", ["bump", wc.continuous.Morse(2, 9), lambda w: np.exp(-9 * np.log(w) ** 2)]
)
def test_results_are_kept_whole(rng, duplicate, wavelet):
    x, options = noise(rng, (200, 2)), {"axis": 0, "fs": 7, "mode": "reflect", "norm": "l2"}
    for s in (wc.cwt(x, wavelet, **options), synchrosqueeze(x, wavelet, **options)):
        s.data[..., 5:9, :] = 0
        kept = duplicate(duplicate(s))
        for name in ("data", "frequencies", "scales", "times", "fs"):
            assert np.array_equal(getattr(kept, name), getattr(s, name))
        assert_close(wc.icwt(kept), wc.icwt(s))
    s = wc.cwt(x.astype("f"), wavelet, [1, 3], output="power", step=3, **options)
    assert np.array_equal(duplicate(s).data, s.data)
    assert np.allclose(significance(duplicate(s)), significance(s), 1e-4)
    kept = duplicate(c := coherence(x, x[::-1], wavelet, **options))
    assert all(
        np.array_equal(getattr(kept, name), getattr(c, name)) for name in ("data", "cross", "phase")
    )


@each_copy
def test_copies_invert_alike(rng, duplicate):
    x = noise(rng, 64, "complex64")
    assert_close(wc.icwt(duplicate(wc.cwt(x))), x)


@pytest.mark.parametrize(
    "change",
    [{"shape": [1 << 40]}, {"rows": 3}, {"dtype": "float32"}, {"fs": 0}, {"step": 2}, {"mode": 1}],
)
def test_a_file_at_odds_with_its_header_is_refused(change):
    wc.cwt(np.ones(50)).save(file := io.BytesIO())
    arrays = dict(np.load(io.BytesIO(file.getvalue())))
    header = json.loads(arrays["header"].tobytes())
    header["plan"] |= change
    np.savez(
        file := io.BytesIO(),
        **arrays | {"header": np.frombuffer(json.dumps(header).encode(), "u1")},
    )
    with pytest.raises(ValueError, match=r"disagrees|damaged"):
        wc.load(io.BytesIO(file.getvalue()))


def test_results_that_were_stored_still_open():
    """The files hold the transforms of `x`, the last by the spectrum omega**4 * exp(-omega)."""
    folder, x = Path(__file__).parents[1] / "fixtures" / "continuous1", np.arange(24.0) ** 2 % 7
    kept = [wc.load(folder / f"{name}.npz") for name in ("morse", "squeezed", "own")]
    for s in (*kept, pickle.loads((folder / "morse.pickle").read_bytes())):
        assert_close(wc.icwt(s), x, 64)
    assert_close(kept[0].data, wc.cwt(x, fs=2, voices=4).data, 64)
    assert (
        np.abs(wc.load(folder / "coherence.npz").data - coherence(x, x[::-1], voices=4).data).max()
        < 1e-12
    )
