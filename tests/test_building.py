"""The choice of instruction sets, by what a compiler builds for."""

import shutil
from pathlib import Path

import pytest

pytest.importorskip("setuptools")
from setuptools.errors import PlatformError

from building import compilers

WIDE = ["baseline", "avx2", "avx512"]
needs_clang = pytest.mark.skipif(not shutil.which("clang"), reason="needs Clang")


@pytest.fixture(autouse=True)
def _at_the_root(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[1])


@needs_clang
@pytest.mark.parametrize(
    ("target", "expected"),
    [
        *((name, WIDE) for name in ("amd64-unknown-freebsd", "x86_64-w64-windows-gnu")),
        *((name, WIDE[:1]) for name in ("arm64-apple-macos11", "armv7-linux-gnueabihf")),
    ],
)
def test_the_target_decides(target, expected):
    assert (
        list(compilers.instruction_sets(["clang", "-ffreestanding", "-target", target])) == expected
    )


def test_a_universal_binary_has_wide_kernels_in_its_intel_half_alone():
    isas = compilers.instruction_sets(["clang", "-arch", "arm64", "-arch", "x86_64"])
    assert list(isas) == WIDE
    assert [flags[-2:] for flags in isas.values()] == [[], *[["-arch", "x86_64"]] * 2]


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs GCC")
def test_gcc_is_refused_on_windows():
    with pytest.raises(PlatformError, match="use Clang"):
        compilers.instruction_sets(["gcc", "-U__clang__", "-D_WIN32"])


@needs_clang
def test_32_bit_x86_is_told_to_use_sse():
    command = ["clang", "-ffreestanding", "-target", "i686-linux-gnu"]
    assert list(compilers.instruction_sets([*command, "-msse2"])) == WIDE[:1]
    with pytest.raises(PlatformError, match="-msse2 -mfpmath=sse"):
        compilers.instruction_sets([*command, "-mno-sse"])


def test_a_missing_compiler_is_named(monkeypatch):
    with pytest.raises(PlatformError, match="needs GCC or Clang"):
        compilers.instruction_sets(["no-such-compiler"])
    monkeypatch.delenv("WAVECORE_TARGET", raising=False)
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-amd64")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert compilers.zig_target() == "x86_64-windows-gnu"
    with pytest.raises(PlatformError, match="pip install ziglang"):
        compilers.Zig(compilers.zig_target())
