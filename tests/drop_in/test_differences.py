"""Where the drop-in departs from PyWavelets on purpose."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import wavecore as wc
import wavecore.pywt as pywt
from tests.support import as_pywt, assert_close, noise


def test_pywavelets_is_never_imported():
    script = (
        "import sys, wavecore.pywt as p; p.dwt([1, 2], 'dmey'); sys.exit('pywt' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_missing_name_is_an_attribute_error():
    assert not hasattr(pywt, "test")
    with pytest.raises(ImportError):
        from wavecore.pywt import nothing  # noqa: F401


def test_any_layout_gives_the_same_and_is_left_alone(rng):
    x = noise(rng, (16, 24), "float32")
    frozen = x.copy()
    frozen.flags.writeable = False
    for held in (frozen, np.asfortranarray(x), x.astype(">f4"), x[::-1].copy()[::-1]):
        for call in (
            lambda a: pywt.dwt(a[0], "db2")[0],
            lambda a: pywt.idwt(a, a, "db2"),
            lambda a: pywt.downcoef("a", a[0], "db2"),
            lambda a: pywt.upcoef("a", a[0], "db2"),
            lambda a: pywt.swt(a[0], "db2")[0][0],
            lambda a: pywt.iswtn([a, {"ad": a}], "db2"),
            lambda a: pywt.threshold(a, 0.5),
        ):
            assert np.array_equal(call(held), call(x))


def test_pickles_keep_everything():
    named, own = pywt.Wavelet("db2"), pywt.Wavelet("own", pywt.Wavelet("haar"))
    own.orthogonal = True
    for wavelet in (named, own):
        assert str(pickle.loads(pickle.dumps(wavelet))) == str(wavelet)
    tree = pywt.WaveletPacket(np.arange(12.0).reshape(4, 3), "haar", axis=0)
    tree["a"] = tree["a"].data * 2
    assert_close(pickle.loads(pickle.dumps(tree)).reconstruct(), tree.reconstruct())


@pytest.mark.parametrize("dtype", ["float64", "int8", "float16", "complex64"])
def test_thresholds_give_no_nan(dtype):
    x = np.array([0, 1, -2], dtype)
    for value in (0, np.zeros(3)):
        for mode in ("soft", "hard", "garrote"):
            assert pywt.threshold(x, value, mode).tolist() == [0, 1, -2]
    assert pywt.threshold_firm(x, 0, 0).tolist() == [0, 1, -2]
    assert pywt.threshold_firm(x, 1.5, 1.5).tolist() == [0, 0, -2]
    assert pywt.threshold_firm(x[::-1], 0.25, 0.5).tolist() == [-2, 1, 0]


def test_small_faults_are_mended():
    assert pywt.threshold(3, 1) == 2
    assert pywt.threshold(np.int8([-128]), 1, "hard").tolist() == [-128]
    assert pywt.pad([5], 2, "smooth").tolist() == [5] * 5
    assert pywt.pad([1, 2], (0, 1), "antisymmetric").tolist() == [1, 2, -2]
    array, _ = pywt.coeffs_to_array([np.ones(1), np.array([1j])])
    assert array.tolist() == pywt.ravel_coeffs([np.ones(1), np.array([1j])])[0].tolist() == [1, 1j]


def test_reading_a_node_keeps_its_assigned_sibling():
    tree = pywt.WaveletPacket([1, 3, 5, 7], "haar")
    tree["d"] = [0, 0]
    assert tree["a"].data.size == 2
    assert_close(tree.reconstruct(), [2, 2, 6, 6])


def test_other_libraries_wavelets_are_accepted(rng):
    x = noise(rng, 32)
    for wavelet in (wc.wavelet("db2"), as_pywt("db2")):
        assert np.array_equal(pywt.dwt(x, wavelet), pywt.dwt(x, "db2"))
    assert np.array_equal(wc.decompose(x, pywt.Wavelet("db2")).data, wc.decompose(x, "db2").data)


def test_warnings_come_every_time_and_point_at_the_caller():
    for _ in range(2):
        with pytest.warns(
            UserWarning, match="all coefficients will experience boundary effects"
        ) as caught:
            pywt.wavedec(np.ones(8), "db4", level=2)
        assert caught[0].filename == __file__


def test_a_packet_tree_of_odd_sizes_reconstructs(rng):
    x = noise(rng, (7, 9, 11))
    tree = pywt.WaveletPacketND(x, "db2", "symmetric", 2)
    assert len(tree.get_level(2)) == 64
    assert_close(tree.reconstruct(), x)


def test_summing_components_leaves_them_alone(rng):
    parts = pywt.mra2(noise(rng, (8, 8)), "haar")
    assert np.array_equal(pywt.imra2(parts).copy(), pywt.imra2(parts))
