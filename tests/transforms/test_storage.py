import io
import json
import os
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from tests.support import KINDS, UNEVEN, assert_close, each_kind, noise
from wavecore.transforms import storage

# Written by earlier releases from IMAGE. They must never be written again.
FIXTURES = Path(__file__).parents[1] / "fixtures"
IMAGE = (np.arange(12 * 10) ** 2 % 31).reshape(12, 10)


def through_a_file(c):
    file = io.BytesIO()
    c.save(file)
    file.seek(0)
    return wc.load(file)


def assert_same(loaded, c):
    assert (type(loaded), loaded.plan, repr(loaded)) == (type(c), c.plan, repr(c))
    assert hash(loaded.plan) == hash(c.plan)
    assert loaded.data.dtype == c.data.dtype
    assert loaded.data.flags.writeable
    assert np.array_equal(loaded.data, c.data)


@each_kind
@pytest.mark.parametrize("dtype", ["float32", "complex128"])
def test_files_and_pickles_keep_everything(rng, transform, dtype):
    c = transform(noise(rng, (18, 21), dtype))
    for copy in (through_a_file(c), pickle.loads(pickle.dumps(c))):
        assert_same(copy, c)
        assert np.array_equal(wc.reconstruct(copy), wc.reconstruct(c))


@pytest.mark.parametrize(
    "make",
    [
        lambda: wc.FilterBank([1, 1], [-1, 1], [0.5, 0.5], [0.5, -0.5], name="db4"),
        lambda: UNEVEN,
        lambda: wc.design.lifting("db6"),
        lambda: wc.MBandBank(np.linalg.qr(np.vander([1.0, 2, 3]))[0], [[0.6, 0, 0.8]]),
        lambda: wc.MBandBank(np.eye(2)),
        lambda: wc.AllpassBank([3, 1]),
        lambda: wc.QuincunxAllpassBank([[1, 0.1], [0.2, 0.3]]),
        lambda: wc.QuincunxBank.from_steps([("predict", [[-0.3, 0, -0.7]])], 1.3),
        lambda: wc.DualTreeBank(
            wc.wavelet("hilbert").real, wc.wavelet("hilbert").imag, wc.wavelet("db2")
        ),
        lambda: wc.wavelet("battle3"),
    ],
)
def test_users_own_banks(rng, make):
    c = wc.decompose(noise(rng, (16, 3, 12)), make(), 2, axes=(2, 0))
    assert_same(through_a_file(c), c)


@pytest.mark.parametrize("split", [wc.decompose, wc.packets])
def test_a_users_response_is_kept_where_it_is_used(rng, split):
    bank = wc.SpectralBank(lambda omega: (1 + np.exp(-1j * omega)) / np.sqrt(2), "meyer")
    c = split(noise(rng, (37, 24)), bank, 3)
    loaded = through_a_file(through_a_file(c))
    assert_close(wc.reconstruct(loaded), wc.reconstruct(c), 4)
    with pytest.raises(ValueError, match="only where"):
        wc.decompose(np.ones(50), loaded.plan.wavelet, 1)


def test_integers_masks_and_strided_data():
    c = wc.decompose(IMAGE.astype(np.uint8), "cdf53", 2, integer=True)
    for each in (c, c.like(c.data > 0), c.like(c.data[::-1])):
        assert_same(through_a_file(each), each)
    assert through_a_file(c.like(c.data.astype(">i4"))).data.dtype == np.int32


@pytest.mark.parametrize("kind", [*KINDS, "integer", "interval", "response"])
def test_released_files_open(kind):
    c = wc.load(FIXTURES / "version1" / f"{kind}.npz")
    assert np.abs(wc.reconstruct(c) - IMAGE).max() < 1e-12
    assert np.abs(c.plan.forward(IMAGE).data - c.data).max() < 1e-12


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.pickle")), ids=lambda path: path.stem)
def test_released_pickles_open(path):
    for plan, data in pickle.loads(path.read_bytes()):
        assert np.abs(plan.forward(IMAGE).data - data).max() < 1e-12


@pytest.fixture
def saved(tmp_path):
    wc.decompose(IMAGE, "db2", 1).save(tmp_path / "c")
    return tmp_path / "c"


def test_numpy_reads_it_without_pickle(saved):
    with np.load(saved) as arrays:
        header = json.loads(arrays["header"].tobytes())
        assert header["bank"]["arguments"] == np.array(wc.wavelet("db2").filter_bank).tolist()
        assert arrays["data"].shape == (168,)


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    before = saved.read_bytes()

    def fail(_):
        raise OSError("the disk is full")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="full"):
        wc.decompose(IMAGE, "haar").save(saved)
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])


def test_saving_keeps_links_and_permissions(saved):
    saved.chmod(0o640)
    link = saved.with_name("link")
    link.symlink_to(saved)
    wc.decompose(IMAGE, "haar").save(str(link))
    assert (wc.load(saved).plan.wavelet.name, saved.stat().st_mode & 0o777) == ("haar", 0o640)


def test_any_truncation_or_changed_byte_is_caught_or_harmless(saved):
    whole, c = saved.read_bytes(), wc.load(saved)
    for at in range(0, len(whole), 3):
        with pytest.raises(ValueError, match=r"truncated|not an \.npz"):
            wc.load(io.BytesIO(whole[:at]))
        try:
            loaded = wc.load(io.BytesIO(whole[:at] + bytes([whole[at] ^ 0x41]) + whole[at + 1 :]))
        except ValueError:
            continue
        assert_same(loaded, c)


def test_foreign_files(tmp_path):
    np.savez(tmp_path / "arrays.npz", data=np.ones(3))
    np.savez(tmp_path / "objects.npz", header=np.array([{}], object))
    np.save(tmp_path / "array.npy", np.ones(3))
    (tmp_path / "text").write_text("1, 2, 3")
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("header.npy", "")
    for path in tmp_path.iterdir():
        with pytest.raises(ValueError, match=f"{path.name}.* not written by"):
            wc.load(path)
    with pytest.raises(FileNotFoundError):
        wc.load(tmp_path / "missing")


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        (None, {"version": storage.VERSION + 1}, "newer"),
        (None, {"version": "one"}, "damaged"),
        (None, {"data": "float32"}, "disagrees"),
        ("plan", {"shape": [12, 12]}, "disagrees"),
        ("plan", {"shape": [10**7, 10**7]}, "disagrees"),
        ("plan", {"dtype": "complex128"}, "disagrees"),
        ("plan", {"level": 2}, "disagrees"),
        ("plan", {"mode": "mirror"}, "damaged.*mirror"),
        ("plan", {"variant": {"kind": "packets", "order": "natural", "basis": [[1, -1]]}}, "index"),
        ("bank", {"kind": "Bank"}, "damaged|unknown"),
        ("bank", {"kind": "os"}, "unknown kind"),
        ("bank", {"kind": "MBandBank"}, "damaged"),
        ("bank", {"arguments": [[1, 2, 3]] * 4}, "even length"),
        ("bank", {"arguments": [[1, float("nan")]] * 4}, "finite"),
    ],
)
def test_a_header_that_does_not_fit(saved, part, change, message):
    with np.load(saved) as arrays:
        header, data = json.loads(arrays["header"].tobytes()), arrays["data"]
    (header[part] if part else header).update(change)
    with saved.open("wb") as file:
        np.savez_compressed(
            file, header=np.frombuffer(json.dumps(header).encode(), "u1"), data=data
        )
    with pytest.raises(ValueError, match=message):
        wc.load(saved)
