import pickle

import numpy as np
import pytest

import wavecore as wc
from tests.support import assert_close
from wavecore.design import hilbert_pair
from wavecore.measure import analyticity


def test_published_taps():
    h0 = hilbert_pair(4, 2, phase="min").real.rec_lo
    assert np.abs(h0[:3] - [0.105512996386, 0.497787919664, 0.764270772340]).max() < 5e-13


def test_the_trees_differ_by_the_flat_delay_filter():
    bank, d = hilbert_pair(3, 2), np.array([1, 2, 1 / 5])
    assert_close(np.convolve(bank.imag.rec_lo, d), np.convolve(bank.real.rec_lo, d[::-1]), 4)


@pytest.mark.parametrize(
    ("order", "expected"),
    [(2, "0.0539 0.0564 0.0362"), (3, "0.0245 0.0203 0.0138"), (4, "0.0118 0.00841 0.00696")],
)
def test_leakage_of_each_form(order, expected):
    forms = [(order, "centered"), (order + 1, "paper"), (order + 1, "centered")]
    for (longer, truncation), figure in zip(forms, expected.split(), strict=True):
        bank = hilbert_pair(2, order, prototype_order=longer, truncation=truncation, phase="min")
        assert abs(analyticity(bank) - float(figure)) < 0.51 * 10.0 ** (2 - len(figure))


@pytest.mark.parametrize(
    ("moments", "order", "options"),
    [
        (1, 1, {}),
        (1, 10, {"phase": "min"}),
        (10, 1, {}),
        (10, 10, {"prototype_order": 11, "truncation": "paper"}),
        (7, 5, {"prototype_order": 64}),
        (16, 16, {}),
    ],
)
def test_both_trees_are_orthogonal_with_their_moments(moments, order, options):
    bank = hilbert_pair(moments, order, **options)
    assert bank.first.rec_lo.size == 2 * (moments + order)
    for tree in (bank.real, bank.imag):
        lags = np.correlate(tree.rec_lo, tree.rec_lo, "full")[tree.rec_lo.size - 1 :: 2]
        assert_close(lags, np.eye(lags.size)[0], 2)
        assert np.array_equal(tree.dec_lo, tree.rec_lo[::-1])
        assert wc.measure.reconstruction_error(tree) < 1e-15
        assert wc.measure.vanishing_moments(tree) == moments


def test_the_phase_changes_the_envelope_and_not_the_leakage():
    banks = [hilbert_pair(6, 6, phase=phase) for phase in ("mid", "min")]
    assert analyticity(banks[0]) == pytest.approx(analyticity(banks[1]), rel=1e-9)
    spreads = [np.cov(f.t, aweights=np.abs(f.psi) ** 2) for f in map(wc.cascade, banks)]
    assert spreads[0] < spreads[1] / 2


def test_names():
    assert wc.wavelet("hilbert") == hilbert_pair(4, 4, prototype_order=5)
    assert wc.wavelet("hilbert2.5") == hilbert_pair(2, 5, prototype_order=5, truncation="paper")
    copy = pickle.loads(pickle.dumps(wc.wavelet("hilbert")))
    assert (copy, copy.name) == (wc.wavelet("hilbert"), "hilbert")


@pytest.mark.parametrize("shift", [0, 1, 2, 3])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_users_trees_are_brought_into_line(shift, sign):
    pair = wc.wavelet("hilbert3.3")
    low = np.pad(pair.imag.rec_lo, (shift, 4 - shift))
    high = sign * low[::-1] * (-1) ** np.arange(low.size)
    moved = wc.FilterBank(low[::-1], high[::-1], low, high)
    for bank in (wc.DualTreeBank(pair.real, moved), wc.DualTreeBank(moved, pair.real)):
        assert analyticity(bank, dual=True) == pytest.approx(analyticity(pair), rel=1e-9)
        assert wc.measure.reconstruction_error(bank.imag) < 1e-15
        assert wc.DualTreeBank(bank.real, bank.imag, bank.first) == bank


def test_refusals():
    db4 = wc.wavelet("db4")
    with pytest.warns(UserWarning, match="not a Hilbert pair"):
        wc.DualTreeBank(db4, db4)
    with pytest.raises(TypeError, match="imag must be a FilterBank"):
        wc.DualTreeBank(db4, "db4")
    with pytest.raises(TypeError, match="must be a DualTreeBank"):
        analyticity(db4)
    for options in ({"prototype_order": 3}, {"truncation": "printed"}, {"phase": ["min"]}):
        with pytest.raises(ValueError, match=next(iter(options))):
            hilbert_pair(4, 4, **options)
    with pytest.raises(ValueError, match="moments must be from 1 to 16"):
        hilbert_pair(17, 1)
