import numpy as np
import pytest

import wavecore as wc
from tests.reference import dual_tree
from tests.support import assert_close, bands, noise
from wavecore import design, measure


@pytest.mark.parametrize("taps", range(6, 25, 2))
@pytest.mark.parametrize("moments", [1, 2])
def test_the_trees_are_orthogonal_mirror_images_half_a_sample_apart(taps, moments):
    bank = design.qshift(taps, moments)
    real, imag = bank.real.rec_lo, bank.imag.rec_lo
    assert real.size == taps
    assert np.array_equal(real, imag[::-1])
    assert (
        np.abs(np.correlate(real, real, "full")[taps - 1 :: 2] - np.eye(1, taps // 2)).max() < 1e-14
    )
    assert measure.vanishing_moments(bank) >= moments
    delay = np.angle(np.polyval(real[::-1], np.exp(-0.8j)) / np.polyval(imag[::-1], np.exp(-0.8j)))
    assert delay / 0.8 == pytest.approx(0.5, abs=0.2 if taps < 14 else 0.06)


@pytest.mark.parametrize("name", ["qshift10", "qshift14"])
def test_a_tight_frame_whose_energies_hardly_move_with_an_impulse(rng, name):
    x = noise(rng, (32, 48))
    c = wc.decompose(x, name, 3)
    for ours, theirs in zip(
        bands(c), dual_tree.decompose(x, wc.wavelet(name), 3, (0, 1), "periodization"), strict=True
    ):
        assert_close(ours, theirs)
    assert_close(c.plan.adjoint(c), x)
    for [band] in wc.decompose(np.eye(256), name, 4, axes=1).details.values():
        energies = np.square(abs(band)).sum(axis=1)
        assert np.ptp(energies) < 0.3 * energies.mean()


def test_refusals():
    for arguments, message in ((9,), "even"), ((26,), "to 24"), ((6, 3), "from 1 to 2"):
        with pytest.raises(ValueError, match=message):
            design.qshift(*arguments)
    with pytest.raises(TypeError, match="first must be"):
        design.qshift(10, first="meyer")
