"""The same calls to both libraries give the same structures, types, numbers and warnings."""

import inspect
import sys
import warnings
from copy import deepcopy

import numpy as np
import pytest
import pywt
from skimage import data, restoration

import wavecore.pywt as ours
from tests.support import PYWT_MODES, assert_close, noise

RNG = np.random.default_rng(7)
LINE, ODD, IMAGE, VOLUME = (noise(RNG, shape) for shape in (64, 37, (32, 24), (13, 8, 10)))


def peak(result):
    """The largest number in a result, which sets the size of its rounding errors."""
    if isinstance(result, dict | list | tuple):
        return max(map(peak, result.values() if isinstance(result, dict) else result), default=0)
    return np.abs(result).max(initial=0) if isinstance(result, np.ndarray | float) else 0


def assert_same(actual, expected, scale):
    assert type(actual).__name__ == type(expected).__name__
    if isinstance(expected, dict):
        assert_same(list(actual.items()), list(expected.items()), scale)
    elif isinstance(expected, list | tuple):
        for pair in zip(actual, expected, strict=True):
            assert_same(*pair, scale)
    elif isinstance(expected, np.ndarray | float):
        actual, expected = np.asarray(actual), np.asarray(expected)
        assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
        if expected.dtype.kind in "fc" and expected.size:
            assert_close(actual, expected, 16, scale)
        else:
            assert np.array_equal(actual, expected)
    else:
        assert actual == expected


def check(call):
    outcomes = []
    for library in (ours, pywt):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            outcomes.append((call(library), {warning.category for warning in caught}))
    assert_same(*outcomes, peak(outcomes[1]))


def test_names_and_signatures():
    names = {name for name in dir(pywt) if not name.startswith("_")} - {"test", "version"}
    assert set(ours.__all__) == names | {"install"}
    for name in names - {"Modes", "Wavelet", "ContinuousWavelet", "data"}:
        signatures = (inspect.signature(getattr(library, name)) for library in (ours, pywt))
        mine, theirs = (
            [(p.name, p.default) for p in each.parameters.values() if p.kind == 1]
            for each in signatures
        )
        assert mine == theirs, name


def test_every_wavelet_is_described_alike():
    facts = [name for name in dir(pywt.Wavelet) if not name.startswith(("_", "get", "wavefun"))]
    for name in ours.wavelist(kind="discrete"):
        mine, theirs = ours.Wavelet(name.upper()), pywt.Wavelet(name)
        assert str(mine) == str(theirs)
        for fact in facts:
            if fact.endswith(("_lo", "_hi", "bank")):  # PyWavelets has some to 11 digits only
                np.testing.assert_allclose(getattr(mine, fact), getattr(theirs, fact), 0, 2e-11)
            else:
                assert getattr(mine, fact) == getattr(theirs, fact)


@pytest.mark.parametrize("name", ["haar", "db3", "coif1", "dmey", "bior1.3", "bior2.4", "rbio3.1"])
def test_functions_and_frequencies(name):
    check(lambda m: [m.Wavelet(name).wavefun(level) for level in (1, 2, 5)])
    check(lambda m: m.Wavelet("", m.Wavelet(name).filter_bank).wavefun(3))
    check(lambda m: m.integrate_wavelet(name, 4))
    check(lambda m: (m.scale2frequency(name, [1, 3], 5), m.frequency2scale(name, 0.1)))


@pytest.mark.parametrize("mode", PYWT_MODES)
def test_modes(mode):
    # Over more levels, extrapolating as far as dmey reaches is ill-conditioned in either library.
    for case in (("haar", mode, 3), ("db4", mode, 3), ("dmey", mode, 1)):
        check(lambda m, case=case: [c := m.wavedec(ODD, *case), m.waverec(c, *case[:2])])
    check(lambda m: [c := m.dwt(VOLUME, "db2", mode, 0), m.idwt(None, c[1], "db2", mode, 0)])
    check(lambda m: m.downcoef("d", ODD, "db2", m.Modes.from_object(mode), 2))
    check(lambda m: [m.pad(VOLUME, widths, mode) for widths in (2, (1, 30), [(1, 2)] * 3)])
    check(lambda m: m.pad([1, 2, 7], (4, 9), mode))
    check(lambda m: m.wavedecn_shapes((20, 3, 41), "db2", mode, 4, (2, 0)))


@pytest.mark.parametrize("dtype", [*"?bHqefdgFDG"])
def test_types(dtype):
    x = (3 * np.abs(IMAGE)).astype(dtype)
    check(lambda m: [c := m.wavedec2(x, "db2"), m.waverec2(c, "db2")])
    check(lambda m: [c := m.swt(x, "db2", 2), m.iswt(c, "db2")])
    check(lambda m: [m.idwt(x, x, "db2"), m.idwt(x, IMAGE, "db2"), m.upcoef("a", x[0], "db2")])


PAIR, MODES = ("db2", "bior2.2"), ("smooth", "periodization")
OWN = [[1, 2, 3], [0.5, -1, 4], [2, 0, 1], [1, 1, -3]]
CALLS = [
    lambda m: [c := m.dwt2(VOLUME, PAIR, MODES, (2, 0)), m.idwt2(c, PAIR, MODES, (2, 0))],
    lambda m: [c := m.dwtn(IMAGE, "db2", axes=(0, 1, 0)), m.idwtn(c, "db2", axes=(0, 1, 0))],
    lambda m: m.idwtn({"ad": IMAGE, "dd": None}, "db2"),
    lambda m: m.idwtn({"d": IMAGE}, "db2"),
    lambda m: m.dwt(np.zeros((0, 6)), "db2"),
    lambda m: m.dwt(LINE, "db2", "per"),
    lambda m: [c := m.dwt(ODD, w := m.Wavelet("own", OWN)), m.idwt(*c, w), w.filter_bank],
    lambda m: [c := m.wavedecn(VOLUME, "db2", level=2), m.waverecn(c, "db2"), m.wavedecn_size(c)],
    lambda m: [c := m.wavedecn(VOLUME, PAIR, MODES, 2, (2, 0)), m.waverecn(c, PAIR, MODES, (2, 0))],
    lambda m: [m.wavedec([1, 2], "db4"), len(m.wavedec(ODD, "haar", "zero", 70))],
    lambda m: m.waverec([None, *m.wavedec(ODD, "db2", level=3)[1:-1], None], "db2"),
    lambda m: m.waverec([LINE, LINE[1:]], "db2"),
    lambda m: m.waverec2([IMAGE, (None, IMAGE.astype("f"), None), (None,) * 3], "haar"),
    lambda m: m.waverecn([IMAGE, {"da": IMAGE}, {}], "db2"),
    lambda m: [m.upcoef(p, ODD, "db3", 3, take) for p in "ad" for take in (0, 7, 10, 10**4)],
    lambda m: [m.swt(LINE, "db3", 2, 1, trim_approx=trim) for trim in (False, True)],
    lambda m: [c := m.swt2(IMAGE, PAIR, 3, norm=True), m.iswt2(c, PAIR, norm=True)],
    lambda m: [c := m.swt2(IMAGE, "db2", 2, trim_approx=True), m.iswt2(c, "db2")],
    lambda m: [c := m.swtn(VOLUME, "dmey", 1, axes=(2, 1)), m.iswtn(deepcopy(c), "dmey", (2, 1))],
    lambda m: [m.iswt([LINE, LINE[::-1], -LINE], "bior2.2"), m.swtn(IMAGE, "db2", 0)],
    lambda m: [c := m.mra(ODD, "db2", transform="dwt", mode="zero"), m.imra(c), m.mra(LINE, "db2")],
    lambda m: [c := m.mra2(IMAGE, "db2", 2), m.imra2(deepcopy(c))],
    lambda m: [c := m.mran(VOLUME, "haar", transform="dwtn"), m.imran(deepcopy(c))],
    lambda m: [
        (r := m.fswavedecn(VOLUME, PAIR, MODES, (1, 2), (-1, 0))).coeffs,
        [r.levels, r.modes, r.wavelet_names, r.detail_keys(), r[1, 2], r.approx],
        m.fswaverecn(r),
    ],
    lambda m: [
        p := m.coeffs_to_array(m.wavedec2(IMAGE, "db2"), 7),
        m.array_to_coeffs(*p, "wavedec2"),
    ],
    lambda m: m.coeffs_to_array(m.wavedecn(VOLUME, "db2", level=2, axes=(2, 0)), axes=(2, 0)),
    lambda m: [p := m.ravel_coeffs(m.wavedec(ODD, "db2")), m.unravel_coeffs(*p, "wavedec")],
    lambda m: [
        m.threshold(x, value, mode, substitute)
        for x in (ODD, np.arange(-18, 19, dtype="f") / 4 + 0.125, np.arange(-18, 19) * 2 + 1)
        for value in (1, np.float64(0.7), np.abs(ODD[::-1]))
        for mode in ("soft", "hard", "garrote", "greater", "less")
        for substitute in (0, 9)
    ],
    lambda m: [m.threshold_firm(x, 0.5, 1) for x in (ODD, 1j * ODD, ODD.astype("f"))],
    lambda m: [m.qmf([1, 2, 3]), m.orthogonal_filter_bank([1, 2, 3, 4]), m.swt_max_level(7)],
    lambda m: [(n.path, n.data) for n in m.WaveletPacket(ODD, "db2").get_level(3, "freq")],
    lambda m: [
        [(node.path, node.data) for node in row]
        for row in m.WaveletPacket2D(IMAGE, "db2").get_level(2, "freq")
    ],
    lambda m: [
        (t := m.WaveletPacketND(VOLUME, "db2")).maxlevel,
        [(n.path, n.data) for n in t.get_leaf_nodes(True)],
        t["aad"].path_tuple,
    ],
]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: f"line{call.__code__.co_firstlineno}")
def test_calls(call):
    check(call)


REFUSALS = [
    lambda m: m.Wavelet("db39"),
    lambda m: m.Wavelet("morl"),
    lambda m: m.Wavelet(),
    lambda m: m.Wavelet("own", OWN[:3]),
    lambda m: m.dwt([], "haar"),
    lambda m: m.dwt(["a"], "haar"),
    lambda m: m.dwt(LINE, "haar", "mirror"),
    lambda m: m.dwt(LINE, "haar", axis=1),
    lambda m: m.dwt([1], "haar", "reflect"),
    lambda m: m.idwt(None, None, "haar"),
    lambda m: m.idwt(LINE, ODD, "haar"),
    lambda m: m.idwt([1], [1], "db2"),
    lambda m: m.dwt2(IMAGE, ["haar"] * 3),
    lambda m: m.wavedec(LINE, "haar", level=-1),
    lambda m: m.wavedec(LINE, "haar", level=1.0),
    lambda m: m.waverec([LINE, ODD], "haar"),
    lambda m: m.waverec2([IMAGE, IMAGE], "haar"),
    lambda m: m.swt(LINE, "haar", 7),
    lambda m: m.swt2(IMAGE, "haar", 1, axes=(0, 0)),
    lambda m: m.iswt2([(IMAGE, (IMAGE, IMAGE, IMAGE[1:]))], "haar"),
    lambda m: m.coeffs_to_array(m.wavedec2(IMAGE, "db2"), None),
    lambda m: m.threshold([1j], 1, "less"),
    lambda m: m.WaveletPacket(LINE, "db8")["aaa"],
    lambda m: m.WaveletPacket(LINE, "db8")["x"],
]


@pytest.mark.parametrize("call", REFUSALS, ids=lambda call: f"line{call.__code__.co_firstlineno}")
def test_refusals(call):
    with pytest.raises((ValueError, TypeError, IndexError, RuntimeError)) as theirs:
        call(pywt)
    with pytest.raises(theirs.type):
        call(ours)


@pytest.mark.parametrize("method", ["BayesShrink", "VisuShrink"])
def test_scikit_image_runs_on_it(monkeypatch, method):
    noisy = data.astronaut()[:201, :150] / 255 + 0.1 * noise(RNG, (201, 150, 3))

    def run(library):
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "pywt", library)
            return (
                restoration.estimate_sigma(noisy, channel_axis=-1),
                restoration.denoise_wavelet(noisy, wavelet="db2", method=method, channel_axis=-1),
            )

    calls = []
    monkeypatch.setattr(
        ours, "dwtn", lambda *a, real=ours.dwtn, **k: calls.append(1) or real(*a, **k)
    )
    check(run)
    assert calls
