import gzip
import io
import json
import os
import pickle
import stat
import struct
import tempfile
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import wavecore as wc
from tests.support import KINDS, UNEVEN, assert_close, each_kind, noise
from wavecore._engine.storage import loading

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
        (None, {"version": loading.VERSION + 1}, "newer"),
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


def test_every_named_spectral_bank_loads():
    for family in {name.rstrip("0123456789."): name for name in wc.wavelist()[::-1]}.values():
        if isinstance(wc.wavelet(family), wc.SpectralBank):
            c = wc.decompose(IMAGE, family, 1)
            assert_same(through_a_file(c), c)


# Several saves in one file, and files that are not plain.

SEVERAL = [
    wc.decompose(IMAGE, "db2", 1),
    wc.decompose(np.arange(20_000), "haar", 2),  # more than a pipe holds
    wc.decompose(IMAGE, "cdf53", 2, integer=True),
]


def save_several(file):
    for c in SEVERAL:
        c.save(file)


def assert_holds_several(file):
    for c in SEVERAL:
        assert_same(wc.load(file), c)
    with pytest.raises(EOFError, match="nothing left"):
        wc.load(file)


@pytest.mark.parametrize("opener", [open, partial(open, buffering=0), gzip.open])
@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_successive_loads_return_successive_saves(tmp_path, opener, mode):
    with opener(tmp_path / "c", mode) as file:
        save_several(file)
    with opener(tmp_path / "c", "rb") as file:
        assert_holds_several(file)


@pytest.mark.parametrize(
    "opener", [io.BytesIO, tempfile.NamedTemporaryFile, tempfile.SpooledTemporaryFile]
)
def test_saves_among_other_bytes(opener):
    with opener() as file:
        file.write(b"before")
        save_several(file)
        file.seek(6)
        assert_holds_several(file)
        file.write(b"after" * 20_000)
        file.seek(6)
        for _ in SEVERAL:
            wc.load(file)
        assert file.read(5) == b"after"


@pytest.mark.parametrize("mode", ["wb", "ab"])
def test_what_numpy_wrote_back_to_back_opens(tmp_path, mode):
    """Earlier releases gave any open file straight to it."""
    with open(tmp_path / "c", mode) as file:
        for c in SEVERAL:
            c.save(saved := io.BytesIO())
            np.savez(file, **np.load(io.BytesIO(saved.getvalue())))
    with open(tmp_path / "c", "rb") as file:
        assert_holds_several(file)
    assert_same(wc.load(tmp_path / "c"), SEVERAL[0])


def test_released_files_open_when_joined():
    paths = sorted((FIXTURES / "version1").iterdir())
    file = io.BytesIO(b"".join(map(Path.read_bytes, paths)))
    for path in paths:
        assert np.array_equal(wc.load(file).data, wc.load(path).data)


def test_a_damaged_save_is_never_taken_for_the_next(saved):
    whole = saved.read_bytes()
    for at in range(4, len(whole) - 22, 37):
        with pytest.raises(ValueError, match="damaged"):
            wc.load(io.BytesIO(whole[:at] + whole))


def test_the_wide_records_of_a_huge_archive(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    file = io.BytesIO()
    save_several(file)
    assert b"PK\6\6" in file.getvalue()
    file.seek(0)
    assert_holds_several(file)


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_pipe_delivers_each_save_while_it_is_open(buffering):
    ends = zip(os.pipe(), ("rb", "wb"), strict=True)
    source, sink = (open(end, mode, buffering) for end, mode in ends)  # noqa: SIM115
    with ThreadPoolExecutor() as pool, source, sink:
        for c in SEVERAL:
            loaded = pool.submit(wc.load, source)
            c.save(sink)
            assert_same(loaded.result(60), c)


def test_saving_writes_through_a_named_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        saving = pool.submit(SEVERAL[1].save, path)
        assert_same(wc.load(path), SEVERAL[1])
        saving.result()
    assert path.is_fifo()


def test_saving_writes_through_a_device_or_a_descriptor():
    ours, terminal = os.openpty()
    with open(ours, "rb", 0) as screen, open(terminal, "wb"), tempfile.TemporaryFile() as file:
        wc.decompose([1, 2], "haar").save(os.ttyname(terminal))
        assert stat.S_ISCHR(os.stat(os.ttyname(terminal)).st_mode)
        assert screen.read(2) == b"PK"
        SEVERAL[0].save(f"/dev/fd/{file.fileno()}")
        assert_same(wc.load(file), SEVERAL[0])


def test_a_read_only_file_or_a_folder_is_refused(saved):
    before = saved.read_bytes()
    saved.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        SEVERAL[1].save(saved)
    with pytest.raises(IsADirectoryError, match="folder"):
        SEVERAL[1].save(saved.parent)
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])


@pytest.mark.parametrize("opener", [open, gzip.open])
@pytest.mark.parametrize(
    ("use", "right", "wrong"), [(wc.load, "r", "a"), (SEVERAL[0].save, "a", "r")]
)
def test_an_unusable_file_is_refused_for_its_real_cause(saved, opener, use, right, wrong):
    with opener(saved, f"{right}t") as file, pytest.raises(TypeError, match="text mode"):
        use(file)
    with opener(saved, f"{wrong}b") as file, pytest.raises(ValueError, match="not open for"):
        use(file)
    with pytest.raises(ValueError, match="closed file"):
        use(file)
    with pytest.raises(TypeError, match="path must be a path or"):
        use(3)


# Sizes that a file only claims.

METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


@contextmanager
def memory_cap(megabytes):
    """NumPy reports what it allocates, even if the system never has to find the pages."""
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes << 20
    finally:
        tracemalloc.stop()


def parts_of(kind):
    with np.load(FIXTURES / "version1" / f"{kind}.npz") as file:
        arrays = dict(file)
    return json.loads(arrays.pop("header").tobytes()), arrays


def archived(header, arrays, method=zipfile.ZIP_STORED, claimed=None):
    """An archive whose data, and the directory's entry for them, may claim another length."""
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, array in {"header": np.frombuffer(text, "u1"), **arrays}.items():
            size = claimed if claimed and name == "data" else array.size
            with archive.open(f"{name}.npy", "w") as member:
                description = np.lib.format.header_data_from_array_1_0(array) | {"shape": (size,)}
                np.lib.format.write_array_header_1_0(member, description)
                member.write(array.tobytes())
            info = archive.infolist()[-1]
            info.file_size += (size - array.size) * array.itemsize
            if method == zipfile.ZIP_STORED:
                info.compress_size = info.file_size
    file.seek(0)
    return file


@pytest.mark.parametrize("method", METHODS)
def test_a_recompressed_file_opens(method):
    c = wc.load(archived(*parts_of("response"), method))
    assert np.abs(wc.reconstruct(c) - IMAGE).max() < 1e-12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["bior2.4", "response", "packets"])
def test_a_directory_that_overstates_a_size(kind, method):
    header, arrays = parts_of(kind)
    header["plan"] |= {"shape": [2**36], "axes": [0], "level": 0}
    if kind == "packets":
        header["plan"] |= {"level": 24, "variant": {"kind": "packets", "order": "natural"}}
    file = archived(header, arrays, method, claimed=2**36)
    with memory_cap(16), pytest.raises(ValueError, match="damaged"):
        wc.load(file)


@pytest.mark.parametrize(
    ("kind", "part", "change"),
    [
        *(("response", "plan", {"shape": [n, 10**11]}) for n in (0, -1, 1, 1e-11, "a")),
        ("response", "plan", {"shape": [-(10**5), -(10**11)]}),
        ("meyer", "plan", {"shape": [0, 10**11]}),
        ("meyer", "bank", {"name": "mband256.16"}),
        ("bior2.4", "plan", {"shape": [10**100] * 10**3}),
        ("bior2.4", "plan", {"level": 10**11}),
        ("bior2.4", "bank", {"arguments": [["a" * 10**4] + [0] * 10**4] * 4}),
        ("bior2.4", "bank", {"arguments": ["a" * 10**4] + [0] * 10**4}),
        ("packets", "plan", {"level": 12, "variant": {"kind": "packets", "order": "frequency"}}),
        ("stationary", "plan", {"level": 30}),
        ("mband3.2", "plan", {"shape": [1] * 8, "axes": list(range(8)), "level": 30}),
        ("mband3.2", "bank", {"arguments": [np.eye(256).tolist(), []]}),
    ],
)
def test_a_header_cannot_ask_for_memory(kind, part, change):
    header, arrays = parts_of(kind)
    header[part] |= change
    file = archived(header, arrays)
    with memory_cap(16), pytest.raises(ValueError, match=r"damaged|disagrees"):
        wc.load(file)


def test_compression_cannot_ask_for_memory():
    header, arrays = parts_of("bior2.4")
    for file in (
        archived(b"[" + b"[]," * (1 << 22) + b"[]]", arrays, zipfile.ZIP_DEFLATED),
        archived(header, {"data": np.zeros(1 << 22)}, zipfile.ZIP_DEFLATED),
    ):
        with memory_cap(16), pytest.raises(ValueError, match="disagrees"):
            wc.load(file)


STRANGE = [0, -1, 1, 3, 12, 24, 31, 2**31, 10**11, 10**400, 0.5, 1e308, float("nan")]
STRANGE += [None, True, "", "packets", "interval", "O", [], {}, [0, 10**11], [[]], [1] * 9]


def mutated(rng, value):
    """With one part replaced, dropped or repeated."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.1:
        return STRANGE[rng.integers(len(STRANGE))]
    keys = list(value) if isinstance(value, dict) else range(len(value))
    key, copy, choice = keys[rng.integers(len(keys))], value.copy(), rng.random()
    if choice < 0.05:
        del copy[key]
    elif choice < 0.1 and isinstance(copy, list):
        copy.append(copy[key])
    else:
        copy[key] = mutated(rng, copy[key])
    return copy


@pytest.mark.parametrize("kind", [*KINDS, "integer", "interval", "response"])
def test_any_mutated_header_loads_or_is_a_value_error(rng, kind):
    header, arrays = parts_of(kind)
    wc.load(archived(header, arrays))
    with memory_cap(16):
        for part in ["plan", "bank"] * 15:
            changed = mutated(rng, header[part])
            for each in (header | {part: changed}, mutated(rng, header)):
                with suppress(ValueError):
                    wc.load(archived(each, arrays))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "wrap", [io.BytesIO, lambda data: gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(data, 0)))]
)
def test_any_mutated_archive_is_harmless_or_a_value_error(rng, method, wrap):
    whole = archived(*parts_of("cdf97"), method).getvalue()
    c = wc.load(wrap(whole))
    records = [at for at in range(len(whole)) if whole.startswith((b"PK", b"\x93NUMPY"), at)]
    with memory_cap(16):
        for _ in range(100):
            at = rng.choice(records) + rng.integers(60)
            word = struct.pack("<L", rng.choice([0, 1, 2**31 - 1, 2**32 - 1, rng.integers(2**32)]))
            changed = whole[:at] + word[: rng.integers(5)] + whole[at + rng.choice([1, 2, 4]) :]
            with suppress(ValueError):
                assert_same(wc.load(wrap(changed)), c)
