"""The quincunx transform against full convolution and a mask."""

import pickle

import numpy as np
import pytest

import wavecore as wc
from tests.reference import quincunx
from tests.support import DTYPES, assert_adjoints, assert_close, noise

SKEWED_STEPS = wc.QuincunxBank.from_steps(
    [
        ("update", [[0, 0.25, 0], [0, 0, -0.125], [0, 0, 0]]),
        (
            "predict",
            [[0, 0.125, 0, 0, 0], [0, 0, -0.5, 0, 0], [0, -0.25, 0, 0, 0], [0] * 5, [0] * 5],
        ),
        ("predict", [[0.0625, 0, 0]]),
    ],
    scale=1.25,
)
SKEWED = wc.QuincunxBank(SKEWED_STEPS.dec_lo, SKEWED_STEPS.rec_lo)
MODES = ["folded", "periodization"]
CASES = [(wc.wavelet(name), mode) for name in ("qx5.3", "qx9.3", "neville4") for mode in MODES]
CASES += [(SKEWED, "periodization"), (SKEWED_STEPS, "periodization")]
each_case = pytest.mark.parametrize(
    ("bank", "mode"), CASES, ids=[f"{b.name}-{m}" for b, m in CASES]
)


def check_against_naive(x, bank, level, mode):
    c = wc.decompose(x, bank, level, axes=(0, 1), mode=mode)
    expected = quincunx.decompose(x.astype(float), bank, level, mode)
    assert c.data.dtype == x.dtype
    assert_close(c.data, expected, scale=max(np.abs(expected).max(), np.abs(x).max()))
    assert_close(wc.reconstruct(c), x, scale=np.abs(expected).max())
    return c


@each_case
def test_every_small_size_matches_naive_version(isa, rng, bank, mode):
    for shape in np.ndindex(6, 8):
        for level in (1, 2):
            c = check_against_naive(noise(rng, np.add(shape, 2)), bank, level, mode)
            assert mode != "folded" or c.data.size == np.prod(c.plan.shape)


@each_case
@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize(("shape", "level"), [((67, 130), 5), ((64, 75), 6), ((9, 4301), 3)])
def test_many_levels_match_naive_version(isa, rng, bank, mode, dtype, shape, level):
    check_against_naive(noise(rng, shape, dtype), bank, level, mode)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("axes", [(1, 2), (0, 1), (2, 0)])
@pytest.mark.parametrize("level", [3, 4])
def test_other_axes_are_a_batch(rng, dtype, axes, level):
    x = noise(rng, (11, 10, 13), dtype)
    c = wc.decompose(x, SKEWED, level, axes=axes)
    for index, image in enumerate(np.moveaxis(x, axes, (1, 2))):
        real, imag = (wc.decompose(part, SKEWED, level) for part in (image.real, image.imag))
        alone = real.like(real.data + 1j * imag.data)
        assert np.array_equal(np.moveaxis(c.approx, axes, (1, 2))[index], alone.approx)
        assert np.array_equal(
            np.moveaxis(c.details[1][0], axes, (1, 2))[index], alone.details[1][0]
        )
    assert_close(wc.reconstruct(c), x, scale=np.abs(c.data).max())


@each_case
def test_adjoints_pass_the_dot_product_test(isa, rng, bank, mode):
    for shape, level in [((2, 2), 2), ((3, 2), 1), ((5, 7), 3), ((8, 12), 4), ((41, 130), 5)]:
        assert_adjoints(wc.Plan(shape, complex, bank, level, mode=mode), rng)


@each_case
def test_workers_do_not_change_a_bit(isa, rng, bank, mode):
    x = noise(rng, (801, 700))
    c = wc.decompose(x, bank, 4, mode=mode)
    assert np.array_equal(c.plan.forward(x, workers=3).data, c.data)
    assert np.array_equal(wc.reconstruct(c, workers=3), wc.reconstruct(c))


@pytest.mark.parametrize(
    ("bank", "mode"), [*((wc.design.neville(n), m) for n in (2, 4, 6, 8) for m in MODES), CASES[-1]]
)
@pytest.mark.parametrize("dtype", ["uint8", "int32"])
def test_integers_match_naive_version_and_come_back(isa, rng, bank, mode, dtype):
    x = rng.integers(0, np.iinfo(dtype).max >> 4 * (dtype == "int32"), (37, 70), dtype)
    c = wc.decompose(x, bank, 5, mode=mode, integer=True)
    assert np.array_equal(c.data, quincunx.decompose(x.astype(float), bank, 5, mode, integer=True))
    y = wc.reconstruct(c)
    assert y.dtype == dtype
    assert np.array_equal(y, x)


def test_bands_lie_where_the_manual_says():
    x = np.arange(20.0).reshape(4, 5)
    lazy = wc.QuincunxBank([[1]], [[1]])
    assert wc.decompose(x, lazy, 1).details[1][0].tolist() == [list(range(1, 20, 2))]
    c = wc.decompose(x[:, :4], lazy, 2)
    assert c.details[1][0].tolist() == [[1, 3], [5, 7], [11, 13], [15, 17]]
    assert (c.details[2][0].tolist(), c.approx.tolist()) == ([[6, 8], [16, 18]], [[0, 2], [10, 12]])


def test_nan_reaches_only_the_coefficients_that_cover_it(isa, rng):
    x = noise(rng, (30, 70))
    x[10, 21] = np.nan
    covered = np.isnan(quincunx.decompose(x, wc.wavelet("qx5.3"), 2, "folded"))
    assert np.array_equal(np.isnan(wc.decompose(x, "qx5.3", 2).data), covered)


def test_banks_are_values():
    for bank in (SKEWED, SKEWED_STEPS, wc.wavelet("neville4")):
        restored = pickle.loads(pickle.dumps(bank))
        assert (restored, hash(restored), repr(restored)) == (bank, hash(bank), repr(bank))
    assert SKEWED != SKEWED_STEPS
    with pytest.warns(UserWarning, match="off by 5.00e-01"):
        wc.QuincunxBank([[1]], [[1.5]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wc.Plan(64, float, "qx5.3"), "exactly two axes"),
        (lambda: wc.Plan((9, 50), float, "qx5.3", 9), "deepest level possible is 8"),
        (lambda: wc.Plan((8, 8), float, SKEWED, mode="folded"), "choose from periodization"),
        (lambda: wc.Plan((8, 8), int, "qx5.3", integer=True), "needs lifting steps"),
        (lambda: wc.QuincunxBank(np.ones((2, 3)), [[1]]), "odd sizes"),
        (lambda: wc.QuincunxBank.from_steps([("predict", np.ones((3, 3)))]), "other channel alone"),
        (lambda: wc.cascade("qx5.3", 20), "level must be from 0 to"),
    ],
)
def test_impossible_requests_say_what_is_allowed(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.filterwarnings("ignore:the cascade diverges for the duals")
@pytest.mark.parametrize("name", ["neville2", "neville4"])
def test_cascade_is_what_the_inverse_transform_converges_to(name):
    # These functions interpolate, so an impulse reconstructs to their exact samples.
    f = wc.cascade(name, 3)
    c = wc.decompose(np.zeros((256, 256)), name, 6, mode="periodization")
    window = slice(128 - f.t.size // 2, 129 + f.t.size // 2)
    for band, function in ((c.approx, f.phi), (c.details[6][0], f.psi)):
        c.data = 0
        band[16, 16] = 8
        assert_close(function, wc.reconstruct(c)[window, window])
