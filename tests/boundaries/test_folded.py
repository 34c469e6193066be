"""The folded mode against a periodic transform of the mirrored signal."""

from functools import partial

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.reference import separable
from tests.support import HAAR_STEPS, as_pywt, assert_adjoints, assert_close, noise

NAMES = wc.wavelist("bior") + wc.wavelist("rbio")


def folded_split(x, name):
    has_odd_length = np.trim_zeros(wc.wavelet(name).dec_lo).size % 2
    period = np.r_[x, x[-2:0:-1] if has_odd_length else x[::-1]]
    low, high = pywt.dwt(period, as_pywt(name), "periodization")
    return low[: (x.size + 1) // 2], high[: x.size // 2]


@pytest.mark.parametrize("name", NAMES)
def test_every_length_has_exactly_n_coefficients(rng, name):
    for length in [*range(2, 24), 200, 201]:
        x = noise(rng, length)
        c = wc.decompose(x, name, 1, mode="folded")
        assert c.data.size == length
        assert_close(c.data, np.concatenate(folded_split(x, name)), scale=np.abs(x).max())
        assert_close(wc.reconstruct(c), x)


@pytest.mark.parametrize("name", ["haar", "bior3.5", "bior4.4", "rbio2.2"])
@pytest.mark.parametrize("shape", [(100_001,), (301, 250), (9, 10, 11)])
def test_many_levels_and_axes(isa, rng, name, shape):
    x = noise(rng, shape)
    c = wc.decompose(x, name, 3, mode="folded")
    assert_close(c.data, separable.decompose(x, partial(folded_split, name=name), 3))
    assert_close(wc.reconstruct(c), x, scale=np.abs(c.data).max())
    assert_adjoints(c.plan, rng)


def test_displaced_filters_are_centred(rng):
    x = noise(rng, 31)
    dec_lo, dec_hi, rec_lo, rec_hi = wc.wavelet("bior2.2").filter_bank
    early, late = partial(np.pad, pad_width=(0, 2)), partial(np.pad, pad_width=(2, 0))
    displaced = wc.FilterBank(early(dec_lo), early(dec_hi), late(rec_lo), late(rec_hi))
    expected = wc.decompose(x, "bior2.2", 2, mode="folded")
    assert_close(wc.decompose(x, displaced, 2, mode="folded").data, expected.data, 0)


def test_scheme_of_even_length_equals_its_filters(rng):
    x = noise(rng, (31, 18))
    assert_close(
        wc.decompose(x, HAAR_STEPS, 3).data, wc.decompose(x, "haar", 3, mode="folded").data
    )


def test_bank_without_linear_phase_is_refused():
    with pytest.raises(ValueError, match="mode='folded' is not available"):
        wc.decompose(np.ones(32), "sym4", mode="folded")
