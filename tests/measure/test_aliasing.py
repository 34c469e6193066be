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


@pytest.mark.parametrize("name", ["haar", "bior2.4", "db3", "mband3.2", "qx5.3"])
def test_it_is_what_a_branch_adds_to_its_mean_over_all_shifts(name):
    """The branches as matrices on a small torus, and an image with unequal correlations."""
    size, bank = 36 if name == "bior2.4" else 24, wc.wavelet(name)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    covariance = np.exp(-np.hypot.outer(np.log(0.9) * lags, np.log(0.6) * lags))
    spectrum, step = np.fft.fft2(covariance).real, bank._channels
    responses = []
    for site in np.ndindex(step, step):
        x = np.zeros((size, size))
        x[site] = 1
        c = wc.decompose(x, bank, 1, mode="periodization")
        responses.append(np.roll(wc.components(c, by="band"), np.negative(site), (1, 2)))
    # By the site of the output, the weights that it gives to the samples around it.
    phases = (
        np.indices((size, size))[:, None]
        + np.array(list(np.ndindex(step, step))).T[..., None, None]
    ) % step
    weights = np.zeros_like(responses)
    for response, (i, j) in zip(responses, phases.swapaxes(0, 1), strict=True):
        for index, (a, b) in enumerate(np.ndindex(step, step)):
            weights[index] += response * ((i == a) & (j == b))
    aliased = np.abs(np.fft.fft2(weights - weights.mean(axis=0))) ** 2
    low = (aliased * spectrum).mean(axis=(0, 2, 3))[0]
    assert measure.aliasing_energy(bank, (0.9, 0.6))[0] == pytest.approx(low, rel=1e-12)


def test_the_second_term_exchanges_the_sides():
    assert measure.aliasing_energy("bior2.4") == pytest.approx(
        measure.aliasing_energy("rbio2.4")[::-1]
    )


def test_refusals():
    with pytest.raises(ValueError, match="or a pair"):
        measure.aliasing_energy("db4", [0.5] * 3)
    with pytest.raises(ValueError, match="correlation must be from 0"):
        measure.aliasing_energy("qx5.3", -0.5)
