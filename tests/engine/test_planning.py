"""What is remembered between calls never changes a result, or hides an error."""

import gc
import weakref

import numpy as np
import pytest
import pywt

import wavecore as wc
import wavecore.pywt as ours
from tests.support import assert_close


@pytest.mark.parametrize("mode", ["symmetric", "periodization", "reflect"])
def test_lengths_and_levels_in_any_order(rng, mode):
    for length, level in zip(
        rng.integers(110, 122, 150), rng.choice([None, 1, 2, 4], 150), strict=True
    ):
        x = rng.standard_normal(length)
        expected = pywt.wavedec(x, "db3", mode, level)
        assert_close(wc.decompose(x, "db3", level, mode=mode).data, np.concatenate(expected))
        assert_close(np.concatenate(ours.wavedec(x, "db3", mode, level)), np.concatenate(expected))
        assert_close(ours.waverec(expected, "db3", mode), pywt.waverec(expected, "db3", mode))


def test_equal_arguments_of_another_type_are_checked_anew():
    for _ in range(3):
        wc.decompose(np.ones(16), "haar", 1, axes=(0,))
    for level, axes in [(1.0, (0,)), (1, (0.0,))]:
        with pytest.raises(TypeError):
            wc.decompose(np.ones(16), "haar", level, axes=axes)


def test_arguments_that_change_are_read_again():
    x, axes, level = np.ones((8, 16)), [0], np.array(1)
    for _ in range(3):
        assert wc.decompose(x, "haar", level, axes=axes).approx.shape == (4, 16)
    axes[0], level[...] = 1, 2
    assert wc.decompose(x, "haar", level, axes=axes).approx.shape == (8, 4)


def test_a_repeated_call_warns_each_time():
    for _ in range(4):
        with pytest.warns(UserWarning, match="axes="):
            wc.decompose(np.ones((1000, 2)), "db4")


def test_a_bank_of_ones_own_is_not_kept_alive():
    bank = wc.FilterBank(*wc.wavelet("db3").filter_bank)
    wavelet = ours.Wavelet("own", bank.filter_bank)
    wc.reconstruct(wc.decompose(np.ones(100), bank))
    ours.waverec(ours.wavedec(np.ones(100), wavelet), wavelet)
    references = weakref.ref(bank), weakref.ref(wavelet._bank)
    del bank, wavelet
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_results_outlive_what_is_forgotten(rng):
    x = rng.standard_normal(300)
    c = wc.decompose(x, "sym5")
    wc.release_memory()
    assert_close(wc.reconstruct(c), x)
    assert np.array_equal(c.plan.forward(x).data, c.data)
