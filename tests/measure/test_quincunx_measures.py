"""The measures of quincunx banks, and the banks that are designed for coding gain."""

import numpy as np
import pytest
import skimage.data

import wavecore as wc
from wavecore import design, measure


# Han and Jia, "Quincunx fundamental refinable functions and quincunx biorthogonal wavelets".
@pytest.mark.parametrize(("name", "exponent"), [("neville2", 1.57764), ("neville4", 2.44792)])
def test_published_sobolev_exponents(name, exponent):
    assert measure.sobolev_exponent(name) == pytest.approx(exponent, abs=2e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["neville2", "neville4", "qx5.3", "qxgain2"])
def test_a_bank_is_stable_just_if_its_cascade_converges(name):
    try:
        converges = bool(wc.cascade(name, 0))
    except UserWarning:
        converges = False
    assert measure.is_stable(name) == converges == (name in ("neville4", "qxgain2"))


def test_support_holds_the_functions_tightly():
    f, numbers = wc.cascade("neville4", 3), measure.summary("neville4")
    assert numbers.symmetry == ("symmetric",) * 2
    assert numbers.support.lengths == (5, 9)
    for function, (start, end) in zip((f.phi, f.psi), numbers.support[1:], strict=True):
        used = f.t[(np.abs(function) > 1e-15).any(axis=0)]
        assert start <= used[0] < start + 1
        assert end - 1 < used[-1] <= end
    recursive = measure.summary("qxallpass2")
    assert (recursive.is_stable, recursive.support.phi[1]) == (True, np.inf)
    assert recursive.symmetry == ("asymmetric",) * 2


@pytest.mark.parametrize("name", ["qx5.3", "neville4"])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_coding_gain_from_the_transform_itself(name, level):
    plan = wc.Plan((96, 96), float, name, level, mode="periodization")
    c, lags = plan.forward(np.zeros(plan.shape)), np.fft.fftfreq(96, 1 / 96)
    spectrum, total = np.fft.fft2(0.9 ** np.hypot.outer(lags, lags)).real, 0
    for band in (c.approx, *(c.details[j][0] for j in c.details)):
        c.data, band[0, 0] = 0, 1
        variance = np.mean(np.abs(np.fft.fft2(plan.adjoint(c))) ** 2 * spectrum)
        total -= 10 * np.log10(variance * np.square(plan.inverse(c)).sum()) * band.size / 96**2
    assert measure.coding_gain(name, level, correlation=0.9) == pytest.approx(total, abs=1e-11)


@pytest.mark.parametrize(("arguments", "moments"), [((2, 3), 2), ((3, 1), 2), ((3, 3), 4)])
def test_designs_have_their_moments_and_beat_their_start(arguments, moments):
    bank = design.quincunx_max_gain(*arguments, moments=moments)
    assert [measure.vanishing_moments(bank, dual=d) for d in (False, True)] == [moments] * 2
    assert measure.coding_gain(bank, 6) > measure.coding_gain(f"neville{arguments[1] + 1}", 6)


def test_qxgain2_compacts_a_photograph_better_than_neville4():
    image, errors = skimage.data.camera() / 255, []
    for name in ("qxgain2", "neville4"):
        c = wc.decompose(image, name, 8)
        kept = c.like(c.data * (abs(c.data) >= np.quantile(abs(c.data), 0.95)))
        errors.append(np.square(wc.reconstruct(kept) - image).mean())
    assert errors[0] < errors[1]


def test_refusals():
    with pytest.raises(ValueError, match="radius must be 1, 3 or 5"):
        design.quincunx_max_gain(2, 1, moments=4)
    with pytest.raises(ValueError, match="level must be from 1 to 10"):
        measure.coding_gain("neville4", 11)
