"""MBandBank as a value, and the factoring of given filters."""

import pickle

import numpy as np
import pytest

import wavecore as wc
from wavecore._algebra import paraunitary
from wavecore._algebra.unitary import dct

from_filters = wc.MBandBank.from_filters


def random_filters(bands, count, seed=0):
    rng = np.random.default_rng(seed)
    vectors = rng.normal(size=(count, bands))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return wc.MBandBank(np.linalg.qr(rng.normal(size=(bands, bands)))[0], vectors).filters


def mlt(bands):
    """Malvar's modulated lapped transform."""
    n, k = np.arange(2 * bands) + 0.5, np.arange(bands)[:, None] + 0.5
    window = np.sqrt(2 / bands) * np.sin(np.pi * n / (2 * bands))
    return window * np.cos(np.pi * k * (n + bands / 2) / bands)


def two_channel(name):
    bank = wc.wavelet(name)
    return np.array([bank.rec_lo, bank.rec_hi])


def mismatch(bank, taps):
    length = max(bank.filters.shape[1], taps.shape[1])
    ours, theirs = (np.pad(f, ((0, 0), (0, length - f.shape[1]))) for f in (bank.filters, taps))
    return np.abs(ours - theirs).max()


def test_banks_are_values():
    bank = wc.MBandBank(dct(3), [0.6, 0, 0.8], "mine")
    twin = wc.MBandBank(dct(3).tolist(), [[0.6, -0.0, 0.8]])
    assert (bank, hash(bank)) == (twin, hash(twin))
    assert bank != wc.MBandBank(dct(3), [0.8, 0, 0.6])
    assert repr(bank) == "<MBandBank 'mine': 3 bands, 6 taps>"


@pytest.mark.parametrize("vectors", [(), [0.6, 0, 0.8]])
def test_pickle_keeps_numbers_and_name(vectors):
    bank = wc.MBandBank(dct(3), vectors, "mine")
    copy = pickle.loads(pickle.dumps(bank))
    assert (copy, copy.name) == (bank, "mine")
    assert np.array_equal(copy.filters, bank.filters)


def test_banks_are_immutable():
    vector = np.array([0.6, 0, 0.8])
    bank = wc.MBandBank(dct(3), vector)
    vector[0] = 1
    assert bank.vectors[0, 0] == 0.6
    assert not any(array.flags.writeable for array in (bank.unitary, bank.vectors, bank.filters))
    with pytest.raises(AttributeError, match="immutable"):
        bank.vectors = ()


def test_errors_give_the_size_of_the_defect():
    with pytest.raises(ValueError, match=r"vector 1 is off by 2\.50e-01"):
        wc.MBandBank(dct(2), [[1, 0], [0, 1.25]])
    with pytest.raises(ValueError, match=r"off the identity by 2\.10e-01"):
        wc.MBandBank(1.1 * dct(4))
    with pytest.raises(ValueError, match=r"off by 2\.10e-01"):
        from_filters(1.1 * mlt(4))
    with pytest.raises(ValueError, match=r"shifts by 2, but an inner product is off by 5\.00e-01"):
        from_filters(np.hstack([dct(2), dct(2)]) / np.sqrt(2))


@pytest.mark.parametrize("bands", [2, 4, 8, 64])
def test_lapped_transform_has_half_as_many_vectors_as_bands(bands):
    bank = from_filters(mlt(bands), "mlt")
    assert (bank.name, len(bank.vectors)) == ("mlt", bands // 2)
    assert bank.filters.shape == (bands, 2 * bands)
    assert mismatch(bank, mlt(bands)) < 1e-14


@pytest.mark.parametrize("name", ["haar", "db2", "db10", "db38", "sym20", "coif17"])
def test_two_channel_filters(name):
    taps = two_channel(name)
    bank = from_filters(taps)
    assert len(bank.vectors) == taps.shape[1] // 2 - 1
    assert mismatch(bank, taps) < 4e-15


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("bands", "count"), [(5, 0), (2, 24), (3, 20), (4, 16), (8, 10), (40, 4)])
def test_random_chains(bands, count, seed):
    taps = random_filters(bands, count, seed)
    bank = from_filters(taps)
    assert len(bank.vectors) == count
    assert mismatch(bank, taps) < 1e-14


@pytest.mark.parametrize("digits", [7, 8, 10])
def test_printed_tables_become_exactly_orthogonal(digits):
    for taps in (mlt(8), two_channel("db20"), two_channel("sym8"), random_filters(4, 6)):
        bank = from_filters(taps.round(digits))
        assert mismatch(bank, taps) < 4 * 10.0**-digits
        assert np.abs(bank.filters @ bank.filters.T - np.eye(len(taps))).max() < 1e-14


@pytest.mark.parametrize(("before", "after"), [(0, 1), (0, 9), (1, 0), (4, 0), (10, 7)])
def test_each_leading_zero_costs_a_vector(before, after):
    taps = np.pad(mlt(4), ((0, 0), (before, after)))
    bank = from_filters(taps)
    assert len(bank.vectors) == 2 + before
    assert mismatch(bank, taps) < 4e-15


def test_factors_that_miss_the_taps_are_refused(monkeypatch):
    monkeypatch.setattr(paraunitary, "_MAX_WORK", 0)
    with pytest.raises(ValueError, match=r"ill-conditioned.*miss a tap by \d\.\d\de-"):
        from_filters(random_filters(4, 30))


def test_impossible_filters_say_what_is_allowed():
    for taps in ([1, 1], [[1, 1]], np.zeros((2, 0)), np.zeros((2, 8193)), np.eye(257)):
        with pytest.raises(ValueError, match="filters must be M x L"):
            from_filters(taps)
    with pytest.raises(ValueError, match="at most 63 vectors, but need 64"):
        from_filters(mlt(128))
    with pytest.raises(ValueError, match="inner product"):
        from_filters(1e200 * mlt(2))
