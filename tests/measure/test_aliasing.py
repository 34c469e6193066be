import numpy as np
import pytest
from scipy.signal import convolve2d, correlate2d

import wavecore as wc
from wavecore import measure


def energy(f, g, correlation):
    """The autocorrelation of f, convolved with that of g modulated, against the covariance."""
    other = correlate2d(g, g)
    total = convolve2d(correlate2d(f, f), other * (-1) ** np.indices(other.shape).sum(axis=0))
    return (total * correlation ** np.hypot(*np.indices(total.shape) - len(total) // 2)).sum()


def lopsided():
    taps = np.random.default_rng(0).normal(size=(2, 3, 3)) * [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    return wc.QuincunxBank.from_steps(zip(("predict", "update"), taps / 4, strict=True), scale=3)


@pytest.mark.parametrize("correlation", [0, 0.5, 0.95])
@pytest.mark.parametrize("bank", [wc.wavelet("qx7.5"), wc.wavelet("neville4"), lopsided()], ids=str)
def test_both_terms_follow_the_definition(bank, correlation):
    h0, g0 = bank.dec_lo, bank.rec_lo / 2
    expected = energy(h0, g0, correlation), energy(g0, h0, correlation)
    assert measure.aliasing_energy(bank, correlation) == pytest.approx(expected, abs=1e-15)


def test_subsampling_alone_aliases_half_of_the_amplitude():
    assert measure.aliasing_energy(wc.QuincunxBank([[1]], [[1]])) == (0.25, 0.25)


def test_refusals():
    with pytest.raises(TypeError, match="QuincunxBank"):
        measure.aliasing_energy("db4")
    with pytest.raises(ValueError, match="correlation must be from 0"):
        measure.aliasing_energy("qx5.3", -0.5)
