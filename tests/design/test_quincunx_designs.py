import subprocess
import sys

import numpy as np
import pytest
import pywt
from scipy.signal import convolve2d

import wavecore as wc
from wavecore import design, measure

# Jeong, Lee, Lee and Park, Tables 2 and 4: h0 at (0, 0), (1, 0), (2, 0), (1, 1), (3, 0) and so on.
PUBLISHED = {
    5: [0.81878482, 0.17960466, -0.04490115, -0.08980231],
    9: [
        *(2.40979356, 0.60479255, -0.08261545, -0.23357355, 0.00096022),
        *(-0.13764538, -0.00024008, 0.03417123, 0.06882264),
    ],
}
# Kovačević and Sweldens' quincunx Neville filters: a denominator, and numerators by ring.
RINGS = [(1, 0), (2, 1), (3, 0), (3, 2), (4, 1), (5, 0), (4, 3)]
NEVILLE = {
    2: (4, [1]),
    4: (32, [10, -1]),
    6: (512, [174, -27, 2, 3]),
    8: (65536, [23300, -4470, 625, 850, -75, 9, -80]),
}


def offsets(taps):
    return np.indices(taps.shape) - len(taps) // 2


def from_octant(sites, values):
    radius = np.max(sites)
    taps = np.zeros((2 * radius + 1,) * 2)
    rows, columns = np.abs(offsets(taps))
    for (i, j), value in zip(sites, values, strict=True):
        taps[(rows == i) & (columns == j) | (rows == j) & (columns == i)] = value
    return taps


def vanishing_moments(taps):
    x, y = offsets(taps)
    for degree in range(20):
        terms = [taps * x**k * y ** (degree - k) for k in range(degree + 1)]
        if any(abs(term.sum()) > 1e-12 * np.abs(term).sum() for term in terms):
            return degree


def assert_is_a_diamond_bank(bank, radii=None):
    filters = bank.dec_lo, bank.rec_lo
    for taps, radius in zip(filters, radii or [len(taps) // 2 for taps in filters], strict=True):
        assert np.array_equal(taps, taps.T)
        assert np.array_equal(taps, taps[::-1])
        assert not taps[np.abs(offsets(taps)).sum(axis=0) > radius].any()
    assert bank.dec_lo.sum() == pytest.approx(2**0.5, abs=1e-14)
    product = convolve2d(bank.dec_lo, bank.rec_lo)
    distance = np.abs(offsets(product)).sum(axis=0)
    assert np.abs(product - (distance == 0))[distance % 2 == 0].max() < 1e-14


@pytest.mark.parametrize("size", PUBLISHED)
def test_the_papers_objective_gives_its_tables(size):
    sites = [(n - j, j) for n in range(size // 2 + 1) for j in range(n // 2 + 1)]
    published = from_octant(sites, PUBLISHED[size])
    bank = design.quincunx_min_aliasing(size, 3, objective="paper")
    # The paper's search stopped at about five digits.
    assert np.abs(bank.dec_lo / 2**0.5 - published / published.sum()).max() < 2e-5
    assert np.abs(bank.rec_lo * 8 / 2**0.5 - from_octant(sites[:2], [4, 1])).max() < 1e-14


# The optima that SciPy's SLSQP finds with the taps as its unknowns.
@pytest.mark.parametrize(
    ("sizes", "paper", "both"),
    [((5, 3), 0.006552, 0.017433), ((7, 5), 0.006074, 0.015626), ((9, 3), 0.006207, 0.010930)],
)
def test_optima_match_another_methods(sizes, paper, both):
    low, _ = measure.aliasing_energy(design.quincunx_min_aliasing(*sizes, objective="paper"))
    assert round(low, 6) == paper
    assert round(sum(measure.aliasing_energy("qx{}.{}".format(*sizes))), 6) == both


def test_every_pair_reconstructs_and_larger_filters_do_no_worse():
    energies = {}
    for sizes in [(m, n) for m in range(3, 12, 2) for n in range(3, 12, 2) if (m + n) % 4 == 0]:
        bank = design.quincunx_min_aliasing(*sizes)
        assert (len(bank.dec_lo), len(bank.rec_lo)) == sizes
        assert_is_a_diamond_bank(bank)
        assert vanishing_moments(bank.dec_hi) == 2
        energies[sizes] = sum(measure.aliasing_energy(bank))
    for (m, n), energy in energies.items():
        assert energy == min(other for (i, j), other in energies.items() if i <= m and j <= n)


@pytest.mark.parametrize(("moments", "orders"), [(2, (2, 2)), (3, (4, 2)), (4, (4, 4))])
def test_moments_go_to_the_two_filters_in_turn(moments, orders):
    bank = design.quincunx_min_aliasing(9, 7, moments=moments)
    assert_is_a_diamond_bank(bank)
    assert (vanishing_moments(bank.dec_hi), vanishing_moments(bank.rec_hi)) == orders


@pytest.mark.parametrize(
    ("name", "size", "dual_size"), [("bior4.4", 9, 7), ("bior5.5", 9, 11), ("bior6.4", 13, 7)]
)
def test_the_most_moments_do_as_well_as_the_known_banks(name, size, dual_size):
    bank = design.quincunx_min_aliasing(size, dual_size, moments=(size + dual_size) // 4)
    known = design.mcclellan(name)
    assert sum(measure.aliasing_energy(bank)) <= sum(measure.aliasing_energy(known)) + 1e-13


@pytest.mark.parametrize("correlation", [0, 0.5, 0.999999])
def test_a_design_is_best_at_its_own_correlation(correlation):
    bank = design.quincunx_min_aliasing(9, 3, correlation=correlation)
    assert bank == design.quincunx_min_aliasing(9, 3, correlation=correlation)
    assert_is_a_diamond_bank(bank)
    own, default = (sum(measure.aliasing_energy(b, correlation)) for b in (bank, "qx9.3"))
    assert own < default


def test_listed_names_load_without_scipy():
    code = (
        "import sys, wavecore as wc; [wc.wavelet(name) for name in wc.wavelist('qx')];"
        "assert not {'scipy', 'mpmath'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_other_names_are_designed():
    assert wc.wavelet("qx3.5") == design.quincunx_min_aliasing(3, 5)
    assert wc.wavelet("neville6") == design.neville(6)


@pytest.mark.parametrize(
    ("sizes", "options", "error", "message"),
    [
        ((7, 3), {}, ValueError, "multiple of 4"),
        ((4, 4), {}, ValueError, "must be odd"),
        ((17, 3), {}, ValueError, "from 3 to 15"),
        ((5.0, 3), {}, TypeError, "size must be an integer"),
        ((5, 3), {"objective": "low"}, ValueError, "one of 'both', 'paper'"),
        ((5, 3), {"correlation": 1}, ValueError, "correlation"),
        ((9, 3), {"moments": 3}, ValueError, "from 1 to 2"),
        ((5, 7), {"moments": 3}, ValueError, "fewer moments"),
    ],
)
def test_min_aliasing_refusals(sizes, options, error, message):
    with pytest.raises(error, match=message):
        design.quincunx_min_aliasing(*sizes, **options)


@pytest.mark.parametrize("order", NEVILLE)
def test_neville_weights_are_exact(order):
    denominator, numerators = NEVILLE[order]
    weights = from_octant(RINGS[: len(numerators)], numerators) / denominator
    predict, update = design.neville(order).steps
    assert (predict.kind, update.kind) == ("predict", "update")
    assert np.array_equal(predict.taps, -weights)
    assert np.array_equal(update.taps, weights / 2)


@pytest.mark.parametrize("order", NEVILLE)
def test_neville_predicts_polynomials_below_its_order(order):
    bank = design.neville(order)
    assert_is_a_diamond_bank(bank, radii=(2 * order - 2, order - 1))
    assert vanishing_moments(bank.dec_hi) == vanishing_moments(bank.rec_hi) == order
    taps = bank.steps[0].taps
    x, y = np.indices((13, 13)) - 5.0
    inside = (slice(len(taps) // 2, -(len(taps) // 2)),) * 2
    for image in (x**i * y**j for i in range(order) for j in range(order - i)):
        assert np.array_equal(-convolve2d(image, taps, "valid"), image[inside])


@pytest.mark.parametrize("order", [0, 3, 10])
def test_neville_refuses_other_orders(order):
    with pytest.raises(ValueError, match="2, 4, 6 or 8"):
        design.neville(order)


@pytest.mark.parametrize("name", ["bior2.2", "bior4.4", "rbio6.8", "cdf97", "dd4", "bior2.30"])
def test_mcclellan_substitutes_the_mean_of_the_cosines(name):
    bank, source = design.mcclellan(name), wc.wavelet(name)
    assert_is_a_diamond_bank(bank)
    anywhere = np.random.default_rng(0).uniform(0, np.pi, (20, 2))
    diagonal = anywhere[:, [0, 0]]
    for taps, line in zip((bank.dec_lo, bank.rec_lo), source.filter_bank[::2], strict=True):
        line = np.trim_zeros(line)
        for omega in (diagonal, anywhere):
            found = (np.cos(np.tensordot(omega, offsets(taps), 1)) * taps).sum(axis=(1, 2))
            angles = np.arccos(np.cos(omega).mean(axis=1))
            expected = np.cos(np.outer(angles, np.arange(len(line)) - len(line) // 2)) @ line
            assert np.abs(found - expected).max() < 1e-14


def test_mcclellan_of_the_5_3_bank_is_neville2():
    bank = design.mcclellan(pywt.Wavelet("bior2.2"))
    assert np.abs(bank.dec_lo - design.neville(2).dec_lo).max() < 1e-15


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("haar", ValueError, "odd length"),
        ("db4", ValueError, "symmetric"),
        ("bior2.32", ValueError, "at most 63"),
        ("meyer", TypeError, "FilterBank"),
        ("neville2", TypeError, "FilterBank"),
    ],
)
def test_mcclellan_refusals(name, error, message):
    with pytest.raises(error, match=message):
        design.mcclellan(name)
