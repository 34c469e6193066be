import pickle

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.support import PYWT_MODES, assert_close, noise

LEGALL = [
    [-1 / 8, 1 / 4, 3 / 4, 1 / 4, -1 / 8],
    [1 / 2, -1, 1 / 2],
    [1 / 2, 1, 1 / 2],
    [1 / 8, 1 / 4, -3 / 4, 1 / 4, 1 / 8],
]


@pytest.mark.parametrize("mode", PYWT_MODES)
def test_unpadded_legall_reconstructs_exactly(rng, mode):
    x = rng.integers(-100, 100, (37, 20))
    assert np.array_equal(wc.reconstruct(wc.decompose(x, wc.FilterBank(*LEGALL), 2, mode=mode)), x)


@pytest.mark.parametrize("name", wc.wavelist("bior") + wc.wavelist("rbio") + ["db5", "coif2"])
def test_unpadded_filters_get_the_standard_padding(name):
    bank = wc.wavelet(name)
    assert wc.FilterBank(*map(np.trim_zeros, bank.filter_bank)) == bank


def test_any_padding_is_mended(rng):
    x = noise(rng, 50)
    for _ in range(50):
        name = str(rng.choice(["bior2.4", "rbio3.5", "db3", "bior4.4"]))
        filters = [np.pad(taps, rng.integers(0, 4, 2)) for taps in wc.wavelet(name).filter_bank]
        assert_close(wc.reconstruct(wc.decompose(x, wc.FilterBank(*filters), 1)), x)
    padded_at_the_end = [np.pad(taps, (0, 6 - len(taps))) for taps in LEGALL]
    assert wc.FilterBank(*padded_at_the_end) == wc.FilterBank(*LEGALL)


def test_single_taps_deal_the_samples():
    c = wc.decompose([1, 2, 3, 4], wc.FilterBank([1], [1], [1], [1]), 1)
    assert c.data.tolist() == [1, 3, 2, 4]


def test_inexact_bank_warns_with_its_error_and_still_filters(rng):
    filters = np.array(wc.wavelet("db2").filter_bank) * [[1], [1], [1.01], [1.01]]
    with pytest.warns(UserWarning, match="off by 1.00e-02") as record:
        bank = wc.FilterBank(*filters)
    assert record[0].filename == __file__
    x = noise(rng, 30)
    assert_close(wc.reconstruct(wc.decompose(x, bank, 1)), 1.01 * x)


def test_pywavelets_objects_are_accepted(rng):
    x = noise(rng, 100)
    expected = np.concatenate(pywt.wavedec(x, "sym3", level=2))
    assert_close(wc.decompose(x, pywt.Wavelet("sym3"), 2).data, expected)
    for _ in range(2):
        with pytest.warns(UserWarning, match="'dmey'.* does not reconstruct"):
            c = wc.decompose(x, pywt.Wavelet("dmey"), 1)
    assert_close(c.approx, pywt.dwt(x, "dmey")[0])


def test_banks_are_immutable_values():
    taps = np.array(LEGALL[0])
    bank = wc.FilterBank(taps, *LEGALL[1:], name="mine")
    taps[:] = 0
    assert bank == wc.FilterBank(*LEGALL) != wc.wavelet("bior2.2")
    assert hash(bank) == hash(wc.FilterBank(*LEGALL))
    restored = pickle.loads(pickle.dumps(bank))
    assert (restored, repr(restored)) == (bank, "<FilterBank 'mine': 6 taps>")
    with pytest.raises(AttributeError, match="immutable"):
        bank.dec_lo = taps
    with pytest.raises(ValueError, match="WRITEABLE"):
        restored.dec_lo.flags.writeable = True


@pytest.mark.parametrize(
    ("taps", "error"),
    [
        ([], ValueError),
        ([[1, 2]], ValueError),
        ([0, 0], ValueError),
        ([1, np.nan], ValueError),
        (np.ones(1025), ValueError),
        ([1j, 1], TypeError),
        (["1", "2"], TypeError),
    ],
)
def test_bad_filters_are_named(taps, error):
    with pytest.raises(error, match="rec_lo must"):
        wc.FilterBank([1, 1], [1, -1], taps, [1, -1])
