"""Significance, coherence, synchrosqueezing, ridges and their pictures."""

from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import wavecore as wc
from tests.support import assert_close, noise
from wavecore.continuous import coherence, ridges, significance, synchrosqueeze

T = np.arange(8000) / 1000
TRACKS = np.array([20 + 4 * T, 220 - 8 * T])
CHIRPS = np.array(
    [np.cos(2 * np.pi * (20 * T + 2 * T**2)), 0.6 * np.cos(2 * np.pi * (220 * T - 4 * T**2))]
)
INNER = np.s_[..., 400:-400]


@pytest.mark.parametrize(
    ("name", "kind", "lag1", "norm"),
    [("morlet", "white", 0, "l2"), ("mexican_hat", "white", 0, "l1"), ("morse", "red", 0.7, "l1")],
)
def test_noise_passes_as_often_as_the_level_says(rng, name, kind, lag1, norm):
    x = lfilter([3], [1, -lag1], noise(rng, (1500, 1024))).astype(np.float32)
    s = wc.cwt(x, name, [0.1, 0.03], mode="periodic", norm=norm, output="power")
    assert (s.data > significance(s, noise=kind)[..., None]).mean() == pytest.approx(
        0.05, abs=0.005
    )
    known = {"variance": 9 / (1 - lag1**2), "lag1": lag1 or None, "noise": kind}
    passed = s.data.mean(axis=-1) > significance(s, 0.9, average=True, **known)
    assert passed.mean() == pytest.approx(0.1, abs=0.025)


def test_significance_of_el_nino_is_that_of_pycwt():
    pycwt = pytest.importorskip("pycwt")
    x = np.loadtxt(Path(pycwt.__file__).parent / "sample" / "sst_nino3.dat")
    s = wc.cwt(x, "morlet", np.geomspace(1.5, 0.02, 40), fs=4, norm="l2", mode="zero")
    variance = x.var(ddof=1)
    theirs = pycwt.significance(variance, 0.25, s.scales / 4, 0, 0.72, wavelet="morlet")[0]
    assert np.allclose(significance(s, variance=variance, lag1=0.72), theirs, 1e-12)
    average = s.power.mean(axis=1)
    assert 3 < 1 / s.frequencies[average.argmax()] < 4
    assert average.max() > significance(s, average=True, lag1=0.72)[average.argmax()]


@pytest.mark.parametrize("name", ["morlet", "morse", "paul"])
def test_independent_noises_are_coherent_as_often_as_the_level_says(rng, name):
    x, y = noise(rng, (2, 40, 2048), "float32")
    c = coherence(x, y, name, 0.45 * 2 ** (-np.arange(36) / 12), mode="periodic")
    for level in (0.95, 0.8):
        rates = (c.data > c.significance(level)[:, None]).mean(axis=(0, 2))
        assert rates.mean() == pytest.approx(1 - level, abs=0.006)
        assert np.abs(rates - (1 - level)).max() < 0.025
    if name == "morlet":
        assert c.significance()[20] == pytest.approx(0.71, abs=0.025)


@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
def test_coherence_finds_a_shared_tone_and_its_lag(rng, scale):
    shared = np.cos(2 * np.pi * 50 * T - np.array([[0], [0.8]])) * (T > 4)
    x, y = ((shared + 0.3 * noise(rng, shared.shape)) * scale).astype(np.float32)
    c = coherence(x, y, fs=1000)
    row = abs(c.frequencies - 50).argmin()
    assert c.data[row, 4200:7800].min() > 0.9 > 0.5 > c.data[row, :3800].mean()
    assert c.phase[row, 4200:7800].mean() == pytest.approx(0.8, abs=0.03)
    assert_close(c.cross, wc.cwt(x, fs=1000).data * wc.cwt(y, fs=1000).data.conj())


def test_coherence_is_the_published_formula(rng):
    x, y = noise(rng, (2, 512))
    frequencies = 0.2 * 2 ** (-np.arange(21) / 5)  # so that the box is three rows
    a, b = (wc.cwt(each, "morlet", frequencies, mode="periodic", norm="l2") for each in (x, y))
    scales = a.scales[:, None]

    def smooth(values):
        window = np.exp(-0.5 * (2 * np.pi * np.fft.fftfreq(512) * scales) ** 2)
        rows = np.fft.ifft(np.fft.fft(values / scales) * window)
        return rows[:-2] + rows[1:-1] + rows[2:]

    expected = abs(smooth(a.data * b.data.conj())) ** 2 / (smooth(a.power) * smooth(b.power)).real
    assert np.abs(coherence(a, b).data[1:-1] - expected).max() < 1e-12
    assert not coherence(0 * x, y).data.any()


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_squeezing_moves_each_number_to_its_frequency(isa, rng, dtype):
    frequencies = rng.permutation(np.geomspace(0.45, 0.02, 40))
    s = wc.cwt(noise(rng, (2, 700), dtype), frequencies=frequencies)
    turns = np.pad(
        s.data[..., 1:].astype(complex) * s.data[..., :-1].conj(), [(0, 0), (0, 0), (1, 1)]
    )
    rates = np.angle(turns[..., 1:] + turns[..., :-1]) / (2 * np.pi)
    item, row, time = np.indices(s.data.shape)
    nearest = abs(np.log(abs(rates)[..., None] / frequencies)).argmin(axis=-1)
    expected = np.zeros_like(s.data)
    weight = np.log(0.45 / 0.02) / 39 * 2 / 0.6553434150
    np.add.at(expected, (item, np.where(rates > 0, nearest, row), time), weight * s.data)
    # A rate may lie within rounding of a border.
    assert (abs(synchrosqueeze(s).data - expected) > 1e-5).mean() < 1e-4


@pytest.mark.parametrize("dtype", ["float32", "complex128"])
@pytest.mark.parametrize("length", [1, 2, 257, 1000])
def test_squeezing_loses_nothing(rng, dtype, length):
    x = noise(rng, (3, length), dtype) * [[1], [1e-25], [0]]
    y = wc.icwt(synchrosqueeze(x.astype(dtype), workers=2))
    for item in range(3):
        assert_close(y[item], x[item], 16)


@pytest.mark.parametrize("transform", [synchrosqueeze, wc.cwt])
@pytest.mark.parametrize(
    ("name", "norm"), [("morse", "l1"), ("morlet", "l2"), (wc.continuous.Morse(3, 40), "l1")]
)
def test_two_chirps_are_tracked_and_each_recovered(transform, name, norm):
    s = transform(CHIRPS.sum(axis=0) + 5, name, fs=1000, norm=norm)
    found = ridges(s, 2)
    assert np.abs(found.frequencies / TRACKS - 1)[INNER].max() < 0.01
    assert np.abs(s.frequencies[found.rows] / TRACKS - 1)[INNER].max() < 0.07
    assert np.abs(found.components - CHIRPS)[INNER].max() < 0.02


@pytest.mark.parametrize("transform", [synchrosqueeze, wc.cwt])
def test_ridges_hold_in_noise_and_in_a_batch(rng, transform):
    x = CHIRPS.sum(axis=0) + 0.4 * noise(rng, (2, T.size))
    errors = np.abs(ridges(transform(x, fs=1000), 2).frequencies / TRACKS - 1)[INNER]
    assert np.median(errors) < 0.015
    assert errors.max() < 0.3


def test_ridges_of_thinned_power():
    found = ridges(wc.cwt(CHIRPS.sum(axis=0), fs=1000, output="power", step=50), 2)
    assert np.abs(found.frequencies / TRACKS[:, ::50] - 1)[:, 8:-8].max() < 0.01
    assert found.components is None


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda x: significance(x), TypeError, "must be a Scalogram"),
        (lambda x: significance(wc.cwt(x), 95), ValueError, "level must be"),
        (lambda x: significance(wc.cwt(x), lag1=1), ValueError, "between -1 and 1"),
        (lambda x: significance(wc.cwt(x), variance=[1, 2]), ValueError, "one for each item"),
        (lambda x: significance(synchrosqueeze(x)), ValueError, "synchrosqueezed"),
        (lambda x: coherence(x, x[1:]), ValueError, "the same shape"),
        (lambda x: coherence(wc.cwt(x, "paul", 0.1), wc.cwt(x, "bump", 0.1)), ValueError, "same"),
        (lambda x: coherence(x, x, "mexican_hat"), ValueError, "analytic"),
        (lambda x: coherence(x, x, step=50), ValueError, "too little to average"),
        (lambda x: synchrosqueeze(x, step=2), ValueError, "needs step=1"),
        (lambda x: synchrosqueeze(x, output="power"), ValueError, "needs the phases"),
        (lambda x: synchrosqueeze(wc.cwt(x), fs=2), TypeError, "already a transform"),
        (lambda x: ridges(wc.cwt(x), 0), ValueError, "count must be"),
        (lambda x: wc.plot.scalogram(wc.cwt([x, x])), ValueError, "item must index"),
        (lambda x: wc.plot.scalogram(x), TypeError, "result of cwt"),
    ],
)
def test_bad_arguments_are_named(rng, call, error, message):
    with pytest.raises(error, match=message):
        call(noise(rng, 200))


def test_the_picture_has_the_tone_where_it_is(rng):
    x = np.cos(2 * np.pi * 50 * T) * (T > 6) + 0.1 * noise(rng, T.size)
    ax = wc.plot.scalogram(
        wc.cwt([0 * x, x], frequencies=rng.permutation(np.geomspace(5, 400, 50)), fs=1000), item=1
    )
    mesh, contours, *cone = ax.collections
    row, column = np.unravel_index(mesh.get_array().argmax(), mesh.get_array().shape)
    time, frequency = mesh.get_coordinates()[row, column]
    assert time > 6
    assert frequency == pytest.approx(50, 0.1)
    assert contours.get_paths()[0].vertices.size > 0
    assert len(cone) == 2
    assert [each.get_ylabel() for each in ax.figure.axes] == ["frequency (Hz)", "power"]


def test_arrows_show_the_phase(rng):
    x, y = np.cos(2 * np.pi * 50 * T - [[0], [np.pi / 2]]) + 0.1 * noise(rng, (2, T.size))
    ax = wc.plot.scalogram(coherence(x, y, frequencies=np.geomspace(45, 55, 8), fs=1000))
    [arrows] = (each for each in ax.collections if hasattr(each, "V"))
    assert np.median(arrows.V) > 0.99


@pytest.mark.parametrize("x", [np.zeros(50), np.ones(1)])
def test_degenerate_pictures_are_drawn(x):
    for s in (wc.cwt(x), wc.cwt(x, frequencies=[0.1]), synchrosqueeze(x)):
        ax = wc.plot.scalogram(s)
        ax.figure.canvas.draw()
        assert ax.get_ylim()[0] < s.frequencies.min() <= s.frequencies.max() < ax.get_ylim()[1]


def test_coherence_survives_a_loud_stretch_and_ignores_flat_channels(rng):
    x = noise(rng, 3000, "float32")
    x[1000:1200] *= 500
    assert np.abs(coherence(x, x).data - 1).max() < 1e-5
    for name in ("morse", "morlet"):
        assert not coherence(np.full(1000, 3.3), np.full(1000, 7.1), name).data.any()


def test_a_weak_tone_is_preferred_to_the_flank_of_a_strong_one():
    tones = np.cos(2 * np.pi * np.outer([100, 400], T[:1000])) * [[1], [0.002]]
    found = ridges(wc.cwt(tones.sum(axis=0), fs=np.float32(1000), mode="periodic"), 2)
    assert np.abs(found.frequencies / [[100], [400]] - 1).max() < 0.01
    assert (np.abs(found.components - tones).max(axis=1) < 0.01 * tones.max(axis=1)).all()
