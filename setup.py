"""Compile each kernel once per instruction set and sample type, and link one extension."""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# csrc/Makefile builds the self-test from the same lists.
KERNEL_TYPES = {
    "fir": ["f32", "f64"],
    "lifting": ["f32", "f64", "i32", "i64"],
    "mband": ["f32", "f64"],
    "quincunx": ["f32", "f64", "i32", "i64"],
    "allpass": ["f32", "f64"],
    "allpass_image": ["f32", "f64"],
    "forest": ["f32", "f64"],
    "stationary": ["f32", "f64"],
    "shrink": ["f32", "f64"],
    "turn": ["f32", "f64"],
    "extremes": ["i32", "i64"],
}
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
            [f"csrc/kernels/{kernel}.c"],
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
    ["wavecore/_kernels/core.pyx", *sorted(map(str, Path("csrc").glob("*.c")))],
    depends=sorted(map(str, Path("csrc").rglob("*.[ch]"))),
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
