"""Putting the drop-in in the place of PyWavelets. Each case needs a process of its own."""

import copy
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import pywt

import wavecore.pywt
from tests.support import assert_close, run

INSTALL = "import wavecore.pywt; wavecore.pywt.install()\n"
PROGRAM = """
import atexit, multiprocessing, pickle, subprocess, sys
import pywt

def name():
    import pywt
    return pywt.__name__

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        spawned = pool.apply(name)
    child = subprocess.check_output([sys.executable, "-c", "import pywt; print(pywt.__name__)"])
    print(name(), spawned, child.decode().strip(), *sys.argv[1:])
    atexit.register(pickle.dumps, name)
    sys.exit(3)
"""


@pytest.mark.parametrize("way", [["program.py"], ["-m", "program"]])
def test_a_program_runs_unchanged_with_its_children(tmp_path, way):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "wavecore.pywt", *way, "-x", "a b"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (3, "")
    assert result.stdout == "wavecore.pywt " * 3 + "-x a b\n"


def test_a_missing_program_gets_the_usage():
    result = subprocess.run(
        [sys.executable, "-m", "wavecore.pywt", "no.py"], capture_output=True, text=True
    )
    assert result.returncode == 1
    assert "no file 'no.py'\nusage:" in result.stderr


def test_it_works_without_pywavelets(tmp_path):
    for package in (np, wavecore):
        for suffix in ("", ".libs"):
            (tmp_path / f"{package.__name__}{suffix}").symlink_to(package.__path__[0] + suffix)
    code = """
import pywt, pywt.data
from pywt._extensions._pywt import Wavelet
print(pywt.cwt(pywt.data.demo_signal("Bumps", 9), [1], "morl")[0].shape, len(Wavelet("db2")))
pywt.data.ecg()"""
    command = [sys.executable, "-S", "-m", "wavecore.pywt", "-c", code]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.stdout == "(1, 9) 4\n"
    assert "ImportError: the data 'ecg' come with PyWavelets" in result.stderr


def test_a_library_that_came_first_is_named(tmp_path):
    (tmp_path / "early.py").write_text("from pywt import wavedec")
    output = run(f"""
import sys, warnings
sys.path.insert(0, {str(tmp_path)!r})
import early, wavecore.pywt
with warnings.catch_warnings(record=True) as caught:
    wavecore.pywt.install(), wavecore.pywt.install()
import pywt
print(pywt.__name__, len(caught), caught[0].message, early.wavedec([1, 1], "haar")[1])""")
    assert output.startswith("wavecore.pywt 1 early imported PyWavelets before install()")


def test_private_names_give_what_pywavelets_gives():
    code = """
import importlib.util, numpy as np, pywt, pywt._dwt, pywt._multilevel
from pywt._doc_utils import wavedec2_keys
from pywt._extensions._dwt import dwt_axis, idwt_axis
from pywt._extensions._pywt import ContinuousWavelet, Modes, Wavelet, _check_dtype
from pywt._functions import integrate_wavelet, scale2frequency
from pywt._multilevel import _check_level, _match_coeff_dims, _prep_axes_wavedecn
from pywt._thresholding import soft, thresholding_options
from pywt._utils import _as_wavelet, _modes_per_axis, _wavelets_per_axis
from pywt._wavelet_packets import get_graycode_order
x, haar = np.arange(8.0).reshape(4, 2), Wavelet("haar")
print(idwt_axis(*dwt_axis(x, haar, Modes.zero), haar, Modes.zero, 0), _check_dtype(x.astype("e")))
print(_check_level([99, 20], [4, 2], None), pywt._multilevel._check_level(64, 2, 3))
print(_match_coeff_dims(x, {"d": x[1:]}), np.array(_prep_axes_wavedecn((3, 4), -1)[1]))
print(soft(x, 2), sorted(thresholding_options), get_graycode_order(3), wavedec2_keys(1))
print(_modes_per_axis("smooth", (0, 1)), [w.name for w in _wavelets_per_axis("db2", (0, 1))])
print(_as_wavelet("sym3").dec_len, pywt._dwt.dwt_max_level(99, 4), scale2frequency("morl", 2))
print(hasattr(pywt._dwt, "nothing"), importlib.util.find_spec("pywt._nothing"))
print(ContinuousWavelet("mexh"))
"""
    assert run(INSTALL + code) == run(code)


def test_pickles_of_pywavelets_open(tmp_path):
    x = np.arange(144.0).reshape(12, 12) ** 2 % 7
    trees = [
        pywt.WaveletPacket(x[0], "db2"),
        pywt.WaveletPacket2D(x, "db2"),
        pywt.WaveletPacketND(x, "haar"),
    ]
    nodes = [tree[path] for tree, path in zip(trees, ("d", "v", "da"), strict=True)]
    wavelets = pywt.Wavelet("bior2.2"), pywt.ContinuousWavelet("cmor1.5-1.0")
    (path := tmp_path / "kept").write_bytes(
        pickle.dumps((wavelets, trees, nodes, pywt.fswavedecn(x, "db2", "zero")))
    )
    code = f"""
import pickle, numpy as np, pywt
np.set_printoptions(precision=9, suppress=True)
(discrete, continuous), trees, nodes, separable = pickle.load(open({str(path)!r}, "rb"))
assert isinstance(discrete, pywt.Wavelet) and isinstance(trees[2], pywt.WaveletPacketND)
print(discrete.name, np.array(discrete.dec_lo), continuous, separable.levels, separable[1, 0].shape)
for array in (pywt.fswaverecn(separable), *(each.reconstruct() for each in (*trees, *nodes))):
    print(array.round(9) + 0)
print([node.path for node in (*nodes, *trees[2].get_leaf_nodes(), *trees[1].get_level(1))])
"""
    assert run(INSTALL + code) == run(code)


class Silent(wavecore.pywt.Wavelet):
    def __init__(self, name, filter_bank=None):
        self.label = name


class Bare(wavecore.pywt.Wavelet):
    def __init__(self, *arguments, **options):
        super().__init__()


class Own(wavecore.pywt.Wavelet):
    def __init__(self, order):
        super().__init__(f"db{order}")


def test_a_subclass_need_not_call_its_parent():
    x, filters = np.arange(9.0) ** 2, pywt.Wavelet("db2").filter_bank
    for wavelet in (Silent("db2"), Silent("own", filters), Bare("x", filter_bank=filters), Own(2)):
        kept = pickle.loads(pickle.dumps(wavelet))
        assert_close(wavecore.pywt.dwt(x, kept)[1], pywt.dwt(x, "db2")[1], 64)
    with pytest.raises(ValueError, match="Invalid wavelet name"):
        Bare("db0")


@pytest.mark.parametrize(("kind", "shape"), [("", (203,)), ("2D", (37, 41)), ("ND", (16, 8, 8))])
def test_a_tree_that_is_made_a_level_at_a_time_sees_edits(kind, shape):
    x = np.random.default_rng(0).standard_normal(shape)
    trees = [getattr(m, f"WaveletPacket{kind}")(x, "db2", "zero", 3) for m in (wavecore.pywt, pywt)]
    for tree in trees:
        tree.get_level(1)[1].data *= 2
        tree.get_level(2)[2].data = tree.get_level(2)[0].data.astype(np.float32).astype(float) + 1
    for mine, other in zip(*(tree.get_level(3) for tree in trees), strict=True):
        assert (mine.path, mine.level, mine.parent.path) == (other.path, 3, other.parent.path)
        assert_close(mine.data, other.data, 64, 10)
    if kind != "ND":  # where PyWavelets 1.9 cannot crop
        for tree in trees:
            del tree[tree.get_level(3)[5].path]
        assert_close(*(tree.reconstruct() for tree in trees), 64)


def test_a_copy_of_a_tree_is_edited_apart():
    tree = wavecore.pywt.WaveletPacket(np.arange(16.0), "haar")
    tree.get_level(2)
    twin = copy.copy(tree)
    twin["aa"] = np.zeros(4)
    del twin["d"]
    assert twin["ad"].parent.parent is twin
    assert_close(tree.reconstruct(), np.arange(16.0))
