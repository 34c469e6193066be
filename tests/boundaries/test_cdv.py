"""The `cdv` mode against the published table and the properties that define it."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import wavecore as wc
from tests.support import assert_close, assert_orthogonal, forward_matrix

NAMES = [*(f"db{p}" for p in range(2, 11)), *(f"sym{p}" for p in range(4, 9))]

# Mallat's Table 7.5, with 0.231557595 for its misprint 0.235575950.
TABLE = [
    [0.6033325119, 0.690895531, -0.398312997, 0, 0, 0, 0, 0],
    [0.03751746045, 0.4573276599, 0.8500881025, 0.2238203570, -0.1292227434, 0, 0, 0],
    [0, 0, 0, 0.4431490496, 0.7675566693, 0.3749553316, 0.1901514184, -0.1942334074],
    [0, 0, 0, 0, 0, 0.2303890438, 0.434896998, 0.8705087534],
    [-0.7965436169, 0.5463927140, -0.2587922483, 0, 0, 0, 0, 0],
    [0.01003722456, 0.1223510431, 0.227428117, -0.8366028212, 0.4830129218, 0, 0, 0],
    [0, 0, 0, 0.231557595, 0.4010695194, -0.7175799994, -0.3639069596, 0.3717189665],
    [0, 0, 0, 0, 0, -0.5398225007, 0.8014229620, -0.2575129195],
]


def test_db2_matches_the_table_signs_included():
    errors = np.abs(forward_matrix("db2", 8, 1, "cdv") - TABLE)
    # Two more entries are misprinted, by one in the seventh decimal place.
    misprinted = [4, 5], [0, 3]
    assert np.abs(errors[misprinted] - 1e-7).max() < 1e-9
    errors[misprinted] = 0
    assert errors.max() < 1e-8


@pytest.mark.parametrize("name", NAMES)
def test_every_level_of_even_length_has_the_same_filters(name):
    length = 4 * wc.wavelet(name).dec_lo.size
    fine, coarse = (forward_matrix(name, n, 1, "cdv") for n in (length, length // 2))
    expected = block_diag(coarse, np.eye(length // 2)) @ fine
    assert_close(forward_matrix(name, length, 2, "cdv"), expected, 4)


@pytest.mark.parametrize("spare", [0, 1, 6, 11])
@pytest.mark.parametrize("name", NAMES)
def test_is_orthogonal_and_its_scaling_functions_reproduce_polynomials(name, spare):
    p = wc.wavelet(name).dec_lo.size // 2
    length = 32 * p + spare
    matrix = forward_matrix(name, length, 4, "cdv")
    assert_orthogonal(matrix)

    # On the plain scaling functions, a polynomial's coefficients are a polynomial in their index.
    scaling = matrix[: -(-length // 16), p:-p].T
    polynomials = np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, len(scaling)), p)
    basis, _ = np.linalg.qr(scaling)
    errors = np.abs(polynomials - basis @ (basis.T @ polynomials)).max(axis=0)
    assert errors[:p].max() < 1e-13
    assert errors[p] > 1e-9


@pytest.mark.parametrize("name", ["coif1", "coif3", "bior2.2", "db17"])
def test_other_banks_are_refused(name):
    with pytest.raises(ValueError, match="mode='cdv' is not available"):
        wc.Plan(1000, float, name, mode="cdv")
