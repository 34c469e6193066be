"""Compile each kernel once per instruction set and sample type, and link one extension."""

import os
import re
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

TYPES = {"FLOATS": ["f32", "f64"], "INTEGERS": ["i32", "i64"]}
TYPES["NUMBERS"] = TYPES["FLOATS"] + TYPES["INTEGERS"]
LISTED = re.findall(
    r'^WC_KERNEL.*"(.+)", (\w+)', Path("csrc/kernels.def").read_text(), re.MULTILINE
)
KERNEL_TYPES = {f"csrc/{source}": TYPES[types] for source, types in LISTED}
SOURCES = [
    path.as_posix()
    for path in sorted(Path("csrc").glob("*/*.c"))
    if path.as_posix() not in KERNEL_TYPES and not re.search(r"test(\.c$|/)", path.as_posix())
]
ISA_FLAGS = {"baseline": []}
if sysconfig.get_platform().endswith("x86_64"):
    ISA_FLAGS["avx2"] = ["-mavx2", "-mfma"]
    ISA_FLAGS["avx512"] = ["-mavx512f", "-mavx512dq", "-mavx512vl", "-mavx512bw", "-mfma"]
FLAGS = ["-std=c11", "-O3", "-g0", "-fno-wrapv", "-ffp-contract=off", "-fvisibility=hidden"]
FLAGS += ["-fno-math-errno"]  # or no square root is vectorised
# The stable ABI adds a little to every call, so it is for wheels that must serve several Pythons.
ABI3 = os.environ.get("WAVECORE_ABI3") == "1"


class BuildKernels(build_ext):
    def compile_kernel(self, kernel, sample_type, isa):
        return self.compiler.compile(
            [kernel],
            include_dirs=["csrc"],
            output_dir=os.path.join(self.build_temp, isa, sample_type),
            macros=[("WC_ISA", isa), ("WC_TYPE", sample_type)],
            extra_postargs=FLAGS + ISA_FLAGS[isa],
        )[0]

    def build_extension(self, extension):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            jobs = [
                pool.submit(self.compile_kernel, kernel, sample_type, isa)
                for kernel, sample_types in KERNEL_TYPES.items()
                for sample_type in sample_types
                for isa in ISA_FLAGS
            ]
        extension.extra_objects = [job.result() for job in jobs]
        super().build_extension(extension)


core = Extension(
    "wavecore._kernels.core",
    ["wavecore/_kernels/core.pyx", *SOURCES],
    depends=["csrc/kernels.def", *sorted(map(str, Path("csrc").rglob("*.[ch]")))],
    include_dirs=["csrc", numpy.get_include()],
    define_macros=[
        ("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION"),
        ("NPY_TARGET_VERSION", "NPY_1_25_API_VERSION"),
        *[("Py_LIMITED_API", "0x030B0000")] * ABI3,
    ],
    py_limited_api=ABI3,
    extra_compile_args=[*FLAGS, "-pthread"],
    libraries=["m"],
    extra_link_args=["-pthread"],
)
setup(
    ext_modules=cythonize([core], build_dir="build"),
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if ABI3 else {},
)
