"""The `interval` mode, and what `cdv` shares with it."""

import decimal
import subprocess
import sys

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.reference import interval, separable
from tests.support import (
    DTYPES,
    assert_adjoints,
    assert_close,
    assert_orthogonal,
    bands,
    forward_matrix,
    matrix_of,
    noise,
)
from wavecore._boundaries.interval import edge_rows, references, table, usable_taps

MOMENTS = {
    "haar": 1,
    **{f"db{p}": p for p in (*range(2, 11), 16)},
    **{f"sym{p}": p for p in (*range(4, 11), 16)},
    **{f"coif{k}": 2 * k for k in range(1, 6)},
}

both_modes = pytest.mark.parametrize("mode", ["interval", "cdv"])


def orthogonal_bank(low):
    high = low[::-1] * (-1) ** np.arange(low.size)
    return wc.FilterBank(low[::-1], high[::-1], low, high)


def lattice_bank(angles):
    """An orthogonal bank, which has a vanishing moment if the angles add up to pi / 4."""
    low = np.array([np.cos(angles[0]), np.sin(angles[0])])
    for angle in angles[1:]:
        high = -orthogonal_bank(low).rec_hi
        low = np.cos(angle) * np.pad(low, (0, 2)) + np.sin(angle) * np.pad(high, (2, 0))
    return orthogonal_bank(low)


def assert_polynomials_vanish(wavelet, moments, length, level=None, tolerance=1e-14):
    """Details are small beside the approximation, which grows by the root of two a level."""
    x = np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, length), moments - 1).T
    c = wc.decompose(x, wavelet, level, axes=1, mode="interval")
    assert c.level > 0
    for j in range(1, c.level + 1):
        assert np.abs(c.details[j][0]).max() <= tolerance * 2 ** (j / 2)


@pytest.mark.parametrize("name", MOMENTS)
def test_is_orthogonal_and_cancels_polynomials_from_the_shortest_length(name):
    taps = wc.wavelet(name).dec_lo.size
    for length in range(8 * taps - 7, 8 * taps + 1):  # every pattern of parities
        assert_orthogonal(forward_matrix(name, length, 3, "interval"))
        assert_polynomials_vanish(name, MOMENTS[name], length, 3)


@both_modes
@pytest.mark.parametrize("name", ["haar", "db2", "sym5"])
def test_every_length_is_orthogonal(isa, name, mode):
    taps = wc.wavelet(name).dec_lo.size
    for length in range(2 * taps - 1, 3 * taps + 72):
        assert_orthogonal(forward_matrix(name, length, 1, mode))


@pytest.mark.parametrize(
    ("name", "length"),
    [("haar", 999_999), ("db4", 2**20 + 1), ("db10", 10**6), ("sym8", 2**20), ("coif5", 999_983)],
)
def test_polynomials_vanish_on_a_million_samples(name, length):
    assert_polynomials_vanish(name, MOMENTS[name], length)


@pytest.mark.parametrize("length", range(96, 104))
@pytest.mark.parametrize("name", ["haar", "db2", "db3"])
def test_matches_naive_version(name, length):
    actual = forward_matrix(name, length, 3, "interval")
    expected = interval.matrix(wc.wavelet(name), length, 3)
    signs = np.sign(np.sum(actual * expected, axis=1, keepdims=True))
    # The naive version loses digits to its global polynomials.
    assert np.abs(actual - signs * expected).max() < 1e-10


@both_modes
@pytest.mark.parametrize("name", ["db2", "db7", "sym8"])
def test_edge_rows_are_staggered_and_signed_by_rule(name, mode):
    bank = wc.wavelet(name)
    p = bank.rec_lo.size // 2
    low, high = np.split(forward_matrix(name, 8 * p, 1, mode), 2)
    for band, taps, alternation in ((low, bank.rec_lo, 1), (high, bank.rec_hi, -1)):
        for rows, innermost in ((band, taps[-1]), (band[::-1, ::-1], taps[0])):
            for n in range(p):
                assert np.flatnonzero(rows[n])[-1] == p + 2 * n
                assert np.sign(rows[n, p + 2 * n]) == np.sign(innermost) * alternation**n


@pytest.mark.parametrize("name", ["db3", "sym4", "coif2"])
def test_interior_is_that_of_periodization(rng, name):
    edge = wc.wavelet(name).dec_lo.size // 2
    for length in (200, 201):
        x = noise(rng, length)
        ours, theirs = (wc.decompose(x, name, 1, mode=m) for m in ("interval", "periodization"))
        inner = slice(edge, (length + 1) // 2 - edge)
        for actual, expected in zip(bands(ours), bands(theirs), strict=True):
            assert_close(actual[inner], expected[inner], 2)


@both_modes
def test_haar_needs_no_edges_on_a_power_of_two(mode):
    expected = forward_matrix("haar", 16, 4, "periodization")
    assert_close(forward_matrix("haar", 16, 4, mode), expected, 2)


@both_modes
def test_four_directions_are_one_matrix(isa, mode):
    for shape in [(13,), (14,), (171,), (13, 16)]:
        plan = wc.Plan(shape, float, "db2", 2, mode=mode)
        forward = matrix_of(plan)
        assert_orthogonal(forward)
        assert_close(matrix_of(plan, "inverse_adjoint"), forward, 1)
        assert_close(matrix_of(plan, "inverse"), forward.T, 4)
        assert_close(matrix_of(plan, "adjoint"), forward.T, 4)


@both_modes
@pytest.mark.parametrize("dtype", DTYPES)
def test_axes_are_transformed_in_turn(isa, rng, dtype, mode):
    def split(line):
        return bands(wc.decompose(line, "db3", 1, mode=mode))

    x = noise(rng, (11, 14, 13), dtype)
    c = wc.decompose(x, "db3", 1, mode=mode)
    assert (c.data.size, c.data.dtype) == (x.size, x.dtype)
    assert_close(c.data, separable.decompose(x, split, 1))
    assert_close(wc.reconstruct(c), x)


@both_modes
@pytest.mark.parametrize(
    ("name", "shape", "axes"),
    [
        ("db4", (10**6,), None),
        ("db4", (1031, 517), None),
        ("db16", (95, 3001), [0]),
        ("sym5", (67, 70, 73), None),
    ],
)
def test_streamed_arrays(isa, rng, name, shape, axes, mode):
    plan = wc.Plan(shape, float, name, axes=axes, mode=mode)
    x = noise(rng, shape)
    c = plan.forward(x)
    y = plan.inverse(c)
    assert plan.level > 0
    assert c.data.size == x.size
    assert_close(y, x)
    assert_adjoints(plan, rng)
    assert np.array_equal(plan.forward(x, workers=3).data, c.data)
    assert np.array_equal(plan.inverse(c, workers=3), y)


def test_polynomials_vanish_on_a_streamed_image(isa):
    u, v = np.ogrid[-1:1:1031j, -1:1:517j]
    c = wc.decompose(u**3 * v**3 - u * v**2 + 1, "db4", mode="interval")
    assert_close(c.data[c.approx.size :], np.zeros(c.data.size - c.approx.size), 4, 2**c.level)


@both_modes
@pytest.mark.parametrize(("name", "shortest"), [("db2", 7), ("sym8", 31)])
def test_short_signal_is_told_its_deepest_level(name, shortest, mode):
    assert wc.Plan(shortest, float, name, 1, mode=mode).level == 1
    assert wc.Plan(shortest - 1, float, name, mode=mode).level == 0
    with pytest.raises(ValueError, match=rf"at least {shortest}, .* deepest level possible is 2"):
        wc.Plan((999, 2 * shortest), float, name, 3, mode=mode)


@pytest.mark.parametrize("name", ["bior2.2", "bior4.4", "rbio1.3", "db17", "coif6"])
def test_other_banks_are_refused(name):
    with pytest.raises(ValueError, match="mode='interval' is not available"):
        wc.Plan(1000, float, name, mode="interval")


def test_unevenly_scaled_bank_is_refused():
    scaled = np.array(wc.wavelet("db2").filter_bank) * [[2], [2], [0.5], [0.5]]
    with pytest.raises(ValueError, match="mode='interval' is not available"):
        wc.Plan(1000, float, wc.FilterBank(*scaled), mode="interval")


@both_modes
@pytest.mark.parametrize("padding", [(1, 1), (4, 4), (0, 2), (3, 1)])
def test_padding_changes_nothing(padding, mode):
    padded = orthogonal_bank(np.pad(wc.wavelet("db3").rec_lo, padding))
    actual, expected = forward_matrix(padded, 21, 2, mode), forward_matrix("db3", 21, 2, mode)
    assert np.array_equal(np.abs(actual), np.abs(expected))


@both_modes
@pytest.mark.parametrize("name", ["sym4", "sym7", "db10"])
def test_printed_tables_give_the_same_basis(name, mode):
    exact = wc.wavelet(name).rec_lo
    expected = forward_matrix(name, 101, 2, mode)
    for bank in (pywt.Wavelet(name), orthogonal_bank(exact.round(10))):
        error = max(np.abs(bank.rec_lo - exact).max(), np.finfo(float).eps)
        assert np.abs(forward_matrix(bank, 101, 2, mode) - expected).max() <= 4 * error


@pytest.mark.parametrize("pairs", [1, 2, 3, 5, 8, 16])
def test_any_orthogonal_bank_works(rng, pairs):
    angles = rng.uniform(0, 2 * np.pi, pairs)
    assert_orthogonal(forward_matrix(lattice_bank(angles), 16 * pairs + 1, 3, "interval"), 32)
    angles[0] += np.pi / 4 - angles.sum()
    assert_orthogonal(forward_matrix(lattice_bank(angles), 16 * pairs + 1, 3, "interval"), 32)
    assert_polynomials_vanish(lattice_bank(angles), 1, 16 * pairs + 1, 3)


def test_bank_with_gaps_works():
    bank = orthogonal_bank(np.array([1, 0, 0, 0, 0, 0, 0, 1]) / np.sqrt(2))
    assert_orthogonal(forward_matrix(bank, 61, 3, "interval"))
    assert_polynomials_vanish(bank, 1, 61, 3)


def stored(name):
    return table.stored(usable_taps(wc.wavelet(name), "interval")[0].tobytes())


def test_table_has_every_named_bank():
    assert all(map(stored, ["haar", *references.NAMES]))


@pytest.mark.parametrize("name", ["haar", "db2", "db7", "sym6", "coif2"])
def test_table_is_what_the_design_gives(name):
    for actual, expected in zip(stored(name), references.design(wc.wavelet(name)), strict=True):
        for field, array in vars(expected).items():
            np.testing.assert_allclose(getattr(actual, field), array, rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("name", "mode", "histories", "tolerance"),
    [
        ("haar", "interval", 8, 1e-15),
        ("db2", "cdv", 8, 1e-15),
        ("db5", "interval", 8, 1e-14),
        ("sym8", "cdv", 3, 1e-14),
        ("db10", "interval", 2, 1e-14),
        ("db16", "interval", 1, 1e-14),
        ("coif2", "interval", 4, 1e-14),
        ("coif5", "interval", 1, 1e-14),
    ],
)
def test_rows_from_the_table_are_those_of_high_precision(
    monkeypatch, name, mode, histories, tolerance
):
    bank = wc.wavelet(name)
    draws = np.random.default_rng(0).random((histories, 20 if histories > 2 else 10)) < 0.5
    levels = [tuple(draw[: n + 1]) for draw in draws.tolist() for n in range(len(draw))]
    quick = [edge_rows(bank, mode, parities) for parities in levels]
    monkeypatch.setattr(table, "stored", lambda taps: None)
    for parities, bands_of_rows in zip(levels, quick, strict=True):
        for actual, expected in zip(bands_of_rows, edge_rows(bank, mode, parities), strict=True):
            np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
            for ours, theirs in zip(actual, expected, strict=True):
                last = np.flatnonzero(theirs)[-1]
                assert np.flatnonzero(ours)[-1] == last
                assert np.sign(ours[last]) == np.sign(theirs[last])
        for end in map(np.vstack, (bands_of_rows[:2], bands_of_rows[2:])):
            assert np.abs(end @ end.T - np.eye(len(end))).max() < 2e-15


def test_ignores_the_users_decimal_context():
    bank = orthogonal_bank(-wc.wavelet("db5").rec_lo)  # one that no other test has cached
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        assert_orthogonal(forward_matrix(bank, 41, 2, "cdv"))


def test_named_bank_needs_no_high_precision():
    script = (
        "import sys, wavecore as wc; wc.decompose(range(99), 'db4', mode='cdv');"
        "assert not {'decimal', 'mpmath', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
