"""Factored banks against convolution, by way of a naive lifting transform."""

import decimal
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.support import as_pywt, assert_adjoints, assert_close
from wavecore.banks import Bank

BIORTHOGONAL = wc.wavelist("bior") + wc.wavelist("rbio")
COMMON = wc.wavelist("db")[:10] + wc.wavelist("sym")[:9] + wc.wavelist("coif")[:5] + BIORTHOGONAL
EVEN_LENGTH = [name for name in BIORTHOGONAL if name[4] in "13"]
ODD_LENGTH = [name for name in BIORTHOGONAL if name not in EVEN_LENGTH]

factored = cache(wc.design.lifting)


def lift(x, scheme):
    """One periodic level along the first axis, in the precision of `x`."""
    phases = [x[::2].copy(), x[1::2].copy()]
    for step in scheme.steps:
        for shift, tap in enumerate(step.taps, step.offset):
            phases[step.target] += tap * np.roll(phases[1 - step.target], -shift, axis=0)
    return [factor * phase for factor, phase in zip(scheme.scale, phases, strict=True)]


def assert_same_transform(scheme, bank, rng, *, ulps=16, delay=0):
    x = rng.standard_normal(256)
    expected = wc.decompose(x, bank, level=1, mode="periodization")
    low, high = lift(x, scheme)
    assert_close(low, expected.approx, ulps)
    assert_close(high, np.roll(expected.details[1][0], delay), ulps)


def displaced(name, low, high):
    """The bank with each band's filters moved by a number of samples."""
    filters = np.pad(wc.wavelet(name).filter_bank, ((0, 0), (8, 8)))
    return wc.FilterBank(*map(np.roll, filters, (low, high, -low, -high)))


def lattice(angles):
    """The orthogonal bank made of these rotations, with delays between them."""
    rows = np.eye(2)
    for index, angle in enumerate(angles):
        if index:
            rows = np.array([np.pad(rows[0], (0, 2)), np.pad(rows[1], (2, 0))])
        rows = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) @ rows
    return wc.FilterBank(*rows[:, ::-1], *rows)


def bank_of(steps, scale=(1, 1)):
    return wc.FilterBank(*wc.LiftingScheme(steps, scale).filter_bank)


@pytest.mark.parametrize("name", COMMON)
def test_common_banks_equal_their_convolution(name, rng):
    scheme, bank = factored(name), wc.wavelet(name)
    assert scheme.name == name
    assert_same_transform(scheme, bank, rng, ulps=8)
    assert_close(np.array(scheme.filter_bank), bank.filter_bank, ulps=8)


@pytest.mark.parametrize("name", COMMON)
def test_common_banks_run_on_the_lifting_kernels(name, rng):
    scheme, x = factored(name), rng.standard_normal((45, 70))
    for mode in ["periodization"] + ["folded"] * (name in BIORTHOGONAL):
        c = wc.decompose(x, scheme, 3, mode=mode)
        assert_close(c.data, wc.decompose(x, name, 3, mode=mode).data, ulps=32)
    assert_adjoints(wc.Plan((45, 170), float, scheme, 2), rng)
    pixels = rng.integers(0, 256, x.shape, "uint8")
    assert np.array_equal(wc.reconstruct(wc.decompose(pixels, scheme, 3, integer=True)), pixels)


@pytest.mark.parametrize("name", COMMON)
def test_five_levels_in_two_dimensions_equal_pywavelets(name, rng):
    ours = theirs = rng.standard_normal((64, 96))
    for _ in range(5):
        theirs, (high_low, low_high, high_high) = pywt.dwt2(theirs, as_pywt(name), "periodization")
        halves = lift(ours, factored(name))
        bands = [band.T for half in halves for band in lift(half.T, factored(name))]
        assert_close(np.array(bands), [theirs, low_high, high_low, high_high], ulps=32)
        ours = bands[0]


@pytest.mark.parametrize("name", COMMON)
def test_common_banks_are_well_conditioned(name, rng):
    scheme = factored(name)
    x = rng.standard_normal(1024).astype(np.float32)
    assert_close(np.array(lift(x, scheme)), lift(x.astype(np.float64), scheme), ulps=8)
    assert len(scheme.steps) <= wc.wavelet(name).dec_lo.size // 2 + 2
    assert 1 / 3 < scheme.scale[0] < 3


@pytest.mark.parametrize("name", ["db20", "db38", "coif17"])
def test_long_banks(name, rng):
    assert_same_transform(factored(name), name, rng, ulps=32)


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        ("haar", [("predict", [-1]), ("update", [1 / 2])]),
        ("bior2.2", [("predict", [-1 / 2, -1 / 2]), ("update", [1 / 4, 1 / 4])]),
        ("bior2.4", [("predict", [-1 / 2, -1 / 2]), ("update", np.array([-3, 19, 19, -3]) / 64)]),
        ("bior1.3", [("predict", [-1]), ("update", [1 / 16, 1 / 2, -1 / 16])]),
    ],
)
def test_dyadic_steps_are_exact(name, steps):
    assert factored(name).steps == wc.LiftingScheme(steps).steps


def test_bior44_gives_the_steps_of_jpeg_2000():
    steps = factored("bior4.4").steps
    assert [step.kind for step in steps] == ["predict", "update"] * 2
    standard = [-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971]
    assert_close(np.array([step.taps for step in steps]), np.transpose([standard] * 2), ulps=4)


@pytest.mark.parametrize("name", ODD_LENGTH)
def test_odd_symmetric_filters_give_symmetric_steps(name):
    assert all(step.is_symmetric for step in factored(name).steps)


@pytest.mark.parametrize("name", EVEN_LENGTH)
def test_even_linear_phase_filters_keep_their_symmetry_and_support(name):
    filters = np.array(factored(name).filter_bank)
    assert np.array_equal(filters != 0, np.array(wc.wavelet(name).filter_bank) != 0)
    assert_close(filters[:, ::-1] * [[1], [-1], [1], [-1]], filters, ulps=4)


@pytest.mark.parametrize("name", ["db4", "sym3", "sym8", "bior4.4", "rbio6.8"])
def test_a_printed_table_is_matched_as_well_as_it_reconstructs(name):
    theirs = pywt.Wavelet(name)
    scheme, bank = wc.design.lifting(theirs), wc.FilterBank(*theirs.filter_bank)
    assert np.abs(np.subtract(scheme.filter_bank, bank.filter_bank)).max() < 8 * bank._error
    assert all(step.is_symmetric for step in scheme.steps) == (name in ODD_LENGTH)


@pytest.mark.parametrize("seed", range(12))
def test_random_lattices(seed):
    rng = np.random.default_rng(seed)
    bank = lattice(rng.uniform(-np.pi, np.pi, rng.integers(1, 8)))
    assert_same_transform(wc.design.lifting(bank), bank, rng)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_banks_of_random_steps(seed, symmetric):
    rng = np.random.default_rng(seed)
    steps = []
    for kind in (["predict", "update"] * 3)[rng.integers(5) :]:
        taps = rng.uniform(-0.7, 0.7, rng.integers(1, 4))
        steps.append(
            (kind, [*taps, *taps[::-1]]) if symmetric else (kind, taps, rng.integers(-2, 2))
        )
    bank = bank_of(steps, rng.uniform(0.5, 2, 2) * rng.choice([-1, 1], 2))
    scheme = wc.design.lifting(bank)
    assert_same_transform(scheme, bank, rng, ulps=32)
    assert not symmetric or all(step.is_symmetric for step in scheme.steps)


def test_the_lazy_bank_has_no_steps():
    assert wc.design.lifting(bank_of([], (2, -3))) == wc.LiftingScheme([], (2, -3))


def test_specks_beyond_the_filters_are_ignored(rng):
    filters = np.pad(wc.wavelet("bior4.4").filter_bank, ((0, 0), (4, 4)))
    bank = wc.FilterBank(*filters + 1e-17 * rng.standard_normal(filters.shape))
    scheme = wc.design.lifting(bank)
    assert len(scheme.steps) == 4
    assert_same_transform(scheme, bank, rng)


def test_filters_whose_tiniest_taps_were_cut_off(rng):
    bank = bank_of([("predict", [1e-4, -0.5, -0.5, 1e-4]), ("update", [1e-4, 0.2, 0.2, 1e-4])] * 2)
    scheme = wc.design.lifting(bank)
    assert [step.is_symmetric for step in scheme.steps] == [True] * 4
    assert_same_transform(scheme, bank, rng)


@pytest.mark.parametrize("name", ["haar", "db3", "bior2.2"])
@pytest.mark.parametrize(("low", "high"), [(1, -1), (-2, 2), (6, -6)])
def test_bands_displaced_in_opposite_directions(name, low, high, rng):
    bank = displaced(name, low, high)
    assert_same_transform(wc.design.lifting(bank), bank, rng)


@pytest.mark.parametrize(("delay", "words"), [(1, "1 place later"), (-3, "3 places earlier")])
def test_a_displaced_high_band_is_moved_with_a_warning(delay, words, rng):
    bank = displaced("db3", 0, -2 * delay)
    with pytest.warns(UserWarning, match=words):
        scheme = wc.design.lifting(bank)
    assert_same_transform(scheme, bank, rng, delay=delay)


def test_a_loss_of_accuracy_is_reported():
    # The large steps nearly undo each other, and no other steps are symmetric.
    bank = bank_of([("predict", [300, 300]), ("update", [1e-7, 1e-7]), ("predict", [-300, -300])])
    with pytest.warns(UserWarning, match=r"lose accuracy.*off by \d.*errors \d") as caught:
        wc.design.lifting(bank)
    assert caught[0].filename == __file__


def test_symmetry_is_given_up_where_rounding_hides_it(rng):
    # Each division by a small end tap multiplies the rounding errors of the filters.
    halves = [[0.01, 0.5], [0.5], [0.5, 0.01], [0.01, -0.5]] * 2
    kinds = ["predict", "update"] * 4
    bank = bank_of([(kind, half + half[::-1]) for kind, half in zip(kinds, halves, strict=True)])
    with pytest.warns(UserWarning, match="steps are not symmetric"):
        scheme = wc.design.lifting(bank)
    assert_same_transform(scheme, bank, rng)


def test_the_callers_decimal_context_plays_no_part():
    with decimal.localcontext(prec=3, traps=[decimal.Inexact, decimal.FloatOperation]):
        assert wc.design.lifting("db3") == factored("db3")


def test_a_scheme_is_returned_as_it_is():
    scheme = wc.LiftingScheme([("predict", [-1])])
    assert wc.design.lifting(scheme) is scheme


def test_a_bank_that_does_not_reconstruct_is_refused():
    with pytest.warns(UserWarning, match="does not reconstruct"):
        bank = wc.FilterBank(*np.round(wc.wavelet("db2").filter_bank, 3))
    with pytest.raises(ValueError, match=r"must reconstruct perfectly.*off by \d\.\d\de-04"):
        wc.design.lifting(bank)


def test_a_bank_past_the_limit_is_refused():
    bank = wc.FilterBank(*np.pad(wc.wavelet("haar").filter_bank, ((0, 0), (100, 100))))
    with pytest.raises(ValueError, match=r"at most 102 taps.*202 taps"):
        wc.design.lifting(bank)


def test_other_kinds_of_bank_are_refused():
    class Other(Bank):
        name = None
        _arguments = _assign = _summary = str

    with pytest.raises(TypeError, match="must be a FilterBank, a LiftingScheme"):
        wc.design.lifting(Other())
    with pytest.raises(TypeError, match="four filters"):
        wc.design.lifting(SimpleNamespace())
