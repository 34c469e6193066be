import pickle

import numpy as np
import pytest

import wavecore as wc


def test_default_offsets_centre_the_taps():
    scheme = wc.LiftingScheme([("predict", [1] * 4), ("update", [1] * 4), ("update", [1] * 3)])
    assert [step.offset for step in scheme.steps] == [-1, -2, -1]


@pytest.mark.parametrize(("name", "filters"), [("cdf53", "bior2.2"), ("cdf97", "bior4.4")])
def test_cdf_schemes_are_their_filters_to_rounding(name, filters):
    difference = np.subtract(wc.wavelet(name).filter_bank, wc.wavelet(filters).filter_bank)
    assert np.abs(difference).max() <= 2 * np.finfo(float).eps


def test_schemes_are_immutable_values():
    cdf53 = wc.wavelet("cdf53")
    mine = wc.LiftingScheme([("predict", [-0.5, -0.5]), ("update", [0.25, 0.25], -1)], cdf53.scale)
    assert mine == cdf53 == wc.LiftingScheme(cdf53.steps, cdf53.scale)
    assert hash(mine) == hash(cdf53)
    assert mine != wc.design.deslauriers_dubuc(2, update=2)
    restored = pickle.loads(pickle.dumps(wc.wavelet("dd4")))
    assert (restored, repr(restored)) == (wc.wavelet("dd4"), "<LiftingScheme 'dd4': 1 step>")
    with pytest.raises(AttributeError, match="immutable"):
        mine.scale = (1, 1)


def test_no_steps_deal_the_samples():
    assert wc.decompose([1, 2, 3], wc.LiftingScheme([]), 1).data.tolist() == [1, 3, 2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[("guess", [1])]], r"steps\[0\] must be \(kind, taps\)"),
        ([("predict", [1])], r"steps\[0\] must be"),
        ([[("predict", [])]], "taps of steps"),
        ([[("predict", [np.inf])]], "finite"),
        ([[("predict", [1], 1000)]], "offset of steps"),
        ([[("predict", [1])] * 257], "at most 256"),
        ([[("predict", [1], 100)] * 6], "reach at most 1000"),
        ([[], (1, 0)], "non-zero"),
    ],
)
def test_bad_schemes_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        wc.LiftingScheme(*arguments)


@pytest.mark.parametrize("arguments", [[3], [0], [22], [4, 3], [4, 6]])
def test_impossible_interpolating_designs_say_what_is_allowed(arguments):
    with pytest.raises(ValueError, match="even number from"):
        wc.design.deslauriers_dubuc(*arguments)
