"""Cross-build wheels from the sdist, for every common system, and check them.

Usage: python -m building.wheels [TARGET ...]
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import abi3info

WORK, DIST = Path("build/wheels").resolve(), Path("dist").resolve()


class Target(NamedTuple):
    """Zig's name for a system, our wheel's tag, and the tag of a wheel of NumPy for it."""

    zig: str
    tag: str
    numpy: str


TARGETS = {
    **{
        f"manylinux-{m}": Target(
            f"{m}-linux-gnu.2.17", f"manylinux_2_17_{m}", f"manylinux_2_28_{m}"
        )
        for m in ("x86_64", "aarch64")
    },
    **{
        f"musllinux-{m}": Target(f"{m}-linux-musl", f"musllinux_1_2_{m}", f"musllinux_1_2_{m}")
        for m in ("x86_64", "aarch64")
    },
    "windows-x86_64": Target("x86_64-windows-gnu", "win_amd64", "win_amd64"),
    "macos-x86_64": Target("x86_64-macos.10.13", "macosx_10_13_x86_64", "macosx_14_0_x86_64"),
    "macos-arm64": Target("aarch64-macos.11.0", "macosx_11_0_arm64", "macosx_14_0_arm64"),
}


def _python(*arguments: str | Path, **options: Any) -> None:
    subprocess.run([sys.executable, "-m", *arguments], check=True, **options)


def _gather_headers(target: Target, folder: Path) -> None:
    """Python's, with a configuration that suits any system; and those of the target's NumPy."""
    shutil.copytree(sysconfig.get_path("include"), folder)
    shutil.copy(Path(__file__).with_name("pyconfig.h"), folder)
    options = [
        "-q",
        "--no-deps",
        "--only-binary",
        ":all:",
        "--python-version",
        "3.11",
        "--platform",
    ]
    _python("pip", "download", *options, target.numpy, "-d", folder, "numpy>=2")
    with zipfile.ZipFile(next(folder.glob("numpy*.whl"))) as wheel:
        wheel.extractall(folder / "unpacked", [n for n in wheel.namelist() if "/include/" in n])
    (folder / "unpacked/numpy/_core/include/numpy").rename(folder / "numpy")


def _write_import_library(folder: Path) -> None:
    """For python3.dll, from the published list of the stable ABI."""
    exports = [symbol.name for symbol in abi3info.FUNCTIONS]
    exports += [f"{symbol.name} DATA" for symbol in abi3info.DATAS]
    (folder / "python3.def").write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *exports, ""]))
    options = ["-m", "i386:x86-64", "-d", "python3.def", "-l", "python3.lib"]
    _python("ziglang", "dlltool", *options, cwd=folder)


def build(name: str, sdist: Path) -> Path:
    """One wheel, in dist/."""
    target, folder = TARGETS[name], WORK / name
    shutil.rmtree(folder, ignore_errors=True)
    _gather_headers(target, folder / "foreign")
    if "windows" in target.zig:
        _write_import_library(folder / "foreign")
    with tarfile.open(sdist) as archive:
        archive.extractall(folder, filter="data")
    variables = {"WAVECORE_ABI3": "1", "WAVECORE_TARGET": target.zig}
    variables["WAVECORE_FOREIGN"] = str(folder / "foreign")
    _python(
        *("pip", "wheel", "-q", "--no-deps", "--no-build-isolation", "--wheel-dir", folder),
        f"--config-settings=--build-option=--plat-name={target.tag}",
        folder / sdist.name.removesuffix(".tar.gz"),
        env=os.environ | variables,
    )
    return Path(shutil.copy(next(folder.glob("*.whl")), DIST))


def check(wheel: Path, tag: str) -> None:
    """It keeps to the stable ABI and, on Linux, to what its tag allows."""
    _python("abi3audit", "--strict", "--assume-minimum-abi3", "3.11", wheel)
    if tag.startswith("manylinux"):
        shown = subprocess.check_output(
            [sys.executable, "-m", "auditwheel", "show", wheel], text=True
        )
        if f'platform tag: "{tag}"' not in " ".join(shown.split()):
            raise SystemExit(f"{wheel.name} does not keep to its tag:{shown}")


def main() -> None:
    """Build the sdist, and the wheels that are asked for."""
    parser = argparse.ArgumentParser(description="Cross-build wheels into dist/.")
    parser.add_argument("target", nargs="*", help=f"any of {', '.join(TARGETS)}; default all")
    names = parser.parse_args().target or list(TARGETS)
    if unknown := set(names) - set(TARGETS):
        parser.error(f"no target {unknown.pop()!r}; choose from {', '.join(TARGETS)}")
    shutil.rmtree(WORK / "sdist", ignore_errors=True)
    _python("build", "-q", "--sdist", "--no-isolation", "--outdir", WORK / "sdist")
    DIST.mkdir(exist_ok=True)
    sdist = Path(shutil.copy(next((WORK / "sdist").iterdir()), DIST))
    for name in names:
        check(wheel := build(name, sdist), TARGETS[name].tag)
        print(f"{wheel.name}: {wheel.stat().st_size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
