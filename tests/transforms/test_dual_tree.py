import pickle

import numpy as np
import pytest
import scipy.signal

import wavecore as wc
from tests.reference import dual_tree
from tests.support import (
    DTYPES,
    PYWT_MODES,
    assert_adjoints,
    assert_close,
    bands,
    matrix_of,
    noise,
    remembered,
)

HILBERT = wc.wavelet("hilbert")
PAPER = wc.design.hilbert_pair(4, 4, prototype_order=5, truncation="paper")
ANGLES = [15, -15, 75, -75, 45, -45]


def check(rng, shape, dtype, bank, level, axes, mode):
    x = noise(rng, shape, dtype)
    c = wc.decompose(x, bank, level, axes=axes, mode=mode)
    wide = x.astype(np.result_type(x, float))
    expected = remembered(dual_tree.decompose, wide, c.plan.wavelet, level, c.plan.axes, mode)
    scale = max(np.abs(band).max() for band in [x, *expected])
    for actual, band in zip(bands(c), expected, strict=True):
        assert_close(actual, band, scale=scale)
    assert_close(wc.reconstruct(c), x, scale=scale)
    if x.real.itemsize == 8:
        assert_adjoints(c.plan, rng)
    return c


@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
def test_every_short_length(isa, rng, mode):
    for length in [*range(1, 50), 111, 112, 113, 114, 301]:
        check(rng, length, "float64", "hilbert2.2", 3, None, mode)


@pytest.mark.parametrize("mode", PYWT_MODES)
@pytest.mark.parametrize("first", ["haar", "bior2.2"])
def test_every_mode_with_another_first_level(rng, mode, first):
    bank = wc.DualTreeBank(PAPER.real, PAPER.imag, wc.wavelet(first))
    check(rng, (151, 40), "float64", bank, 2, None, mode)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
@pytest.mark.parametrize(
    ("shape", "axes", "count"),
    [
        ((70001,), None, 1),
        ((601, 70), None, 6),
        ((37, 2, 50), (2, 0), 6),
        ((50, 17, 18, 3), (1, 2), 6),
        ((300, 33), 1, 1),
        ((19, 8, 11), (1, 2, 0), 28),
        ((3, 2, 4, 5), None, 120),
    ],
)
def test_any_axes_and_type(isa, rng, shape, axes, count, mode, dtype):
    c = check(rng, shape, dtype, "hilbert" if count < 28 else "hilbert2.2", 2, axes, mode)
    assert c.data.dtype == c.approx.dtype == dtype
    assert len(c.details[1]) == count * (1 + np.iscomplexobj(c.data))
    assert c.details[1][0].dtype == np.result_type(dtype, np.complex64)


@pytest.mark.parametrize("bank", [HILBERT, PAPER], ids=["centered", "paper"])
@pytest.mark.parametrize(
    ("shape", "dtype"), [((64,), float), ((8, 16), complex), ((4,) * 3, float)]
)
def test_periodization_is_a_tight_frame(bank, shape, dtype):
    plan = wc.Plan(shape, dtype, bank, 2)
    forward = matrix_of(plan)
    assert_close(forward.conj().T @ forward, np.eye(np.prod(shape)))
    assert_close(matrix_of(plan, "inverse"), forward.conj().T)


def test_energy_is_kept(rng):
    x = noise(rng, (256, 192))
    energy = sum(np.vdot(band, band).real for band in bands(wc.decompose(x, "hilbert", 5)))
    assert abs(energy / (x**2).sum() - 1) < 1e-14


def swings(bank, mode):
    """Of each level's energy as an impulse moves, peak to peak over the mean."""
    c = wc.decompose(np.eye(2048)[1000:1032], bank, 5, axes=1, mode=mode)
    energies = np.array([(np.abs(band) ** 2).sum(axis=1) for [band] in c.details.values()])
    return np.ptp(energies, axis=1) / energies.mean(axis=1)


@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
@pytest.mark.parametrize("bank", [HILBERT, PAPER], ids=["centered", "paper"])
def test_energy_hardly_depends_on_position(bank, mode):
    assert swings(bank, mode).max() < 0.25
    assert swings(HILBERT.real, mode)[1:].min() > 1


@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
@pytest.mark.parametrize("bank", [HILBERT, PAPER], ids=["centered", "paper"])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_grating_lands_in_the_band_of_its_angle(bank, mode, level):
    rows, columns = np.indices((256, 256))
    window = np.outer(*[np.hanning(256)] * 2)
    for band, angle in enumerate(np.radians(ANGLES)):
        wave = np.array([np.sin(angle), np.cos(angle)])
        wave *= 1.4 * np.pi / 2**level / np.abs(wave).max()
        x = window * np.cos(wave[0] * rows + wave[1] * columns)
        details = wc.decompose(x, bank, level, mode=mode).details[level]
        energies = [(np.abs(d) ** 2).sum() for d in details]
        assert np.argmax(energies) == band
        assert energies[band] > 2 * energies[band ^ 1]
        if level > 1 and band >= 4:
            assert energies[band] > 100 * energies[band ^ 1]


def test_a_complex_signal_has_a_band_for_each_sign_of_frequency():
    c = wc.decompose(np.exp(2j * np.pi * 44 * np.arange(512) / 512), "hilbert", 3)
    along, against = (np.abs(band).max() for band in c.details[3][::-1])
    assert along > 1000 * against


@pytest.mark.parametrize("shape", [(1 << 20,), (1500, 300), (64, 64, 64)])
@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
def test_threads_change_no_bit(rng, shape, mode):
    x = noise(rng, shape, "float32")
    c = wc.decompose(x, "hilbert", 4, mode=mode)
    assert np.array_equal(wc.decompose(x, "hilbert", 4, mode=mode, workers=3).data, c.data)
    assert np.array_equal(wc.reconstruct(c, workers=3), wc.reconstruct(c))
    assert_close(wc.reconstruct(c), x)


def test_complex_bands_are_views_of_pairs_in_the_data():
    c = wc.decompose(np.zeros((8, 8), "float32"), "hilbert", 1)
    c.details[1][5][-1, -1] = 2 + 3j
    assert (c.approx.shape, c.data[-2:].tolist()) == ((4, 4, 4), [2, 3])
    assert c.like(c.data.astype(">f8")).details[1][5][-1, -1] == 2 + 3j
    assert c.like(c.data > 2).details[1][5][-1, -1].tolist() == [False, True]
    with pytest.raises(ValueError, match="contiguous"):
        c.like(np.repeat(c.data, 2)[::2]).details[1]
    assert np.array_equal(pickle.loads(pickle.dumps(c)).details[1][5], c.details[1][5])


def test_level_0_is_a_copy():
    assert wc.decompose([1.0, 2.0], "hilbert").approx.tolist() == [1, 2]


@pytest.mark.parametrize("bank", [HILBERT, PAPER], ids=["centered", "paper"])
def test_cascade_gives_a_hilbert_pair(bank):
    f = wc.cascade(bank, 6)
    assert np.array_equal(f.psi.real, wc.cascade(bank.real, 6).psi)
    padded = np.pad(f.psi, 4096)
    # What is not analytic is twice the negative frequencies, whose sum bounds it.
    bound = 2 * wc.measure.analyticity(bank) * np.abs(np.fft.fft(padded)).mean()
    assert np.abs(scipy.signal.hilbert(padded.real) - padded).max() < bound
    assert f.phi_dual is None


def test_refusals():
    with pytest.raises(ValueError, match="choose from periodization, symmetric"):
        wc.decompose(np.ones(64), "hilbert", mode="folded")
    with pytest.raises(ValueError, match="integer=True needs"):
        wc.decompose(np.ones(64, int), "hilbert", integer=True)
    with pytest.raises(ValueError, match="at most 4 axes"):
        wc.decompose(np.ones([2] * 5), "hilbert")
    with pytest.raises(ValueError, match="single tree"):
        wc.cascade("hilbert", interpolating=True)
