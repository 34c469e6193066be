"""What is compiled, and with which flags."""

import re
from pathlib import Path
from typing import NamedTuple

FLAGS = ["-std=c11", "-O3", "-g0", "-fno-wrapv", "-ffp-contract=off", "-fvisibility=hidden"]
FLAGS += ["-fno-math-errno"]  # or no square root is vectorised
WIDER_ISAS = {
    "avx2": ["-mavx2", "-mfma"],
    "avx512": ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mavx512bw", "-mfma"],
}
_TYPES = {"FLOATS": ["f32", "f64"], "INTEGERS": ["i32", "i64"]}
_TYPES["NUMBERS"] = _TYPES["FLOATS"] + _TYPES["INTEGERS"]


class Unit(NamedTuple):
    """One run of the compiler. A kernel has several, which `variant` tells apart."""

    source: str
    flags: list[str]
    variant: str = ""


def _kernel_types() -> dict[str, list[str]]:
    listed = re.findall(
        r'^WC_KERNEL.*"(.+)", (\w+)', Path("csrc/kernels.def").read_text(), re.MULTILINE
    )
    return {f"csrc/{source}": _TYPES[types] for source, types in listed}


def plain_sources() -> list[str]:
    """The C that is compiled once."""
    paths = (path.as_posix() for path in sorted(Path("csrc").glob("*/*.c")))
    kernels = _kernel_types()
    return [path for path in paths if path not in kernels and not re.search(r"test(\.c$|/)", path)]


def kernel_units(isas: dict[str, list[str]]) -> list[Unit]:
    """Each kernel, for each of its types and each instruction set, which has those flags."""
    return [
        Unit(source, [f"-DWC_ISA={isa}", f"-DWC_TYPE={sample}", *flags], f"{isa}-{sample}")
        for source, samples in _kernel_types().items()
        for sample in samples
        for isa, flags in isas.items()
    ]
