"""Python's own C compiler, and Zig's Clang, which builds for Windows and for other systems."""

import importlib.util
import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from setuptools.errors import PlatformError

from .sources import WIDER_ISAS

_MACHINES = {"win-amd64": "x86_64", "win-arm64": "aarch64", "win32": "x86"}


def _targets_x86_64(command: list[str]) -> bool:
    """Whether it does, alone or as part of a universal binary, as csrc/runtime/target.h has it."""
    machines = [command[i + 1] for i, word in enumerate(command) if word == "-arch"]
    if len(set(machines)) > 1:  # the preprocessor takes one at a time
        return "x86_64" in machines
    probe = [*command, "-dM", "-E", "-x", "c", "csrc/runtime/target.h"]
    try:
        macros = subprocess.run(probe, check=True, capture_output=True, text=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise PlatformError(
            f"wavecore needs GCC or Clang, but {command[0]!r} will not do: "
            f"{getattr(error, 'stderr', error)}\nInstall one, or name it in CC."
        ) from None
    return "WC_X86_64" in macros


def instruction_sets(command: list[str]) -> dict[str, list[str]]:
    """Those that a compiler's target has, with their flags."""
    # setuptools lets an -arch here replace those of a universal binary.
    only = ["-arch", "x86_64"] if "-arch" in command else []
    wider = WIDER_ISAS if _targets_x86_64(command) else {}
    return {"baseline": [], **{isa: flags + only for isa, flags in wider.items()}}


class Zig:
    """As much of setuptools' compiler as the build uses, for a target such as x86_64-linux-musl."""

    def __init__(self, target: str) -> None:
        if not importlib.util.find_spec("ziglang"):
            raise PlatformError(
                "MSVC cannot compile wavecore's vector types, so it is built with the Clang in "
                "PyPI's ziglang; pip install ziglang, or leave pip's build isolation on"
            )
        self._target = target
        self.compiler_so = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-DNDEBUG"]
        self.compiler_so += ["-fno-unroll-loops"]  # as GCC; the kernels say where to unroll

    def compile(self, sources: list[str], output_dir: str, extra_postargs: list[str]) -> list[str]:
        """The objects of some sources."""
        objects = [Path(output_dir, source).with_suffix(".o") for source in sources]
        for source, path in zip(sources, objects, strict=True):
            path.parent.mkdir(parents=True, exist_ok=True)
            command = [*self.compiler_so, "-fPIC", *extra_postargs, "-c", source, "-o", str(path)]
            subprocess.run(command, check=True)
        return list(map(str, objects))

    def link_shared_object(self, objects: list[str], output: str, **options: Any) -> None:
        """An extension module. Only on Windows does that link to Python."""
        flags = ["-shared", "-s", *(f"-L{folder}" for folder in options["library_dirs"])]
        if "windows" in self._target:
            flags += [f"-l{name}" for name in options["libraries"] if name.startswith("python")]
        elif "macos" in self._target:
            flags += ["-undefined", "dynamic_lookup"]
        Path(output).parent.mkdir(parents=True, exist_ok=True)
        built = Path(objects[0]).with_name(Path(output).name)  # with the linker's by-products
        subprocess.run([*self.compiler_so, *objects, *flags, "-o", str(built)], check=True)
        built.replace(output)


def zig_target() -> str | None:
    """The one that is asked for; or this machine's, if its Python was built with MSVC."""
    machine = _MACHINES.get(sysconfig.get_platform())
    return os.environ.get("WAVECORE_TARGET") or (machine and f"{machine}-windows-gnu")
