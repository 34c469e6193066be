"""Compile each kernel once per instruction set and sample type, and link one extension.

WAVECORE_ABI3=1 uses the stable ABI. building/wheels.py sets the other variables, to cross-compile.
"""

import os
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))
from building.compilers import Zig, instruction_sets, zig_target
from building.sources import FLAGS, Unit, kernel_units, plain_sources

# The stable ABI adds a little to every call, so it is for wheels that must serve several Pythons.
# Those without a GIL do not have it.
IS_FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
ABI3 = os.environ.get("WAVECORE_ABI3") == "1" and not IS_FREE_THREADED
MACROS = [
    "-DNPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION",
    "-DNPY_TARGET_VERSION=NPY_1_25_API_VERSION",
]
MACROS += ["-DPy_LIMITED_API=0x030B0000"] * ABI3 + ["-DPy_GIL_DISABLED=1"] * IS_FREE_THREADED
FOREIGN = os.environ.get("WAVECORE_FOREIGN")  # the headers and libraries of another system


class BuildKernels(build_ext):
    def get_ext_filename(self, name):
        usual = super().get_ext_filename(name)
        if "windows" in os.environ.get("WAVECORE_TARGET", ""):
            return usual.replace(".abi3.so", ".pyd")
        return usual

    def python_libraries(self):
        if not zig_target():
            return []
        version = "" if ABI3 else f"{sys.version_info.minor}{'t' * IS_FREE_THREADED}"
        return [f"python3{version}"]

    def build_extension(self, extension):
        compiler = Zig(target) if (target := zig_target()) else self.compiler
        headers = [FOREIGN] if FOREIGN else [*self.include_dirs, numpy.get_include()]
        bindings = [*MACROS, "-Iwavecore/include", *(f"-I{folder}" for folder in headers)]
        units = [Unit(s, bindings * ("_kernels" in s)) for s in extension.sources]
        units += kernel_units(instruction_sets(compiler.compiler_so))

        def compiled(unit):
            folder = os.path.join(self.build_temp, unit.variant)
            flags = [*FLAGS, "-Icsrc", "-pthread", *unit.flags]
            return compiler.compile([unit.source], output_dir=folder, extra_postargs=flags)[0]

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(compiled, units))
        compiler.link_shared_object(
            objects,
            self.get_ext_fullpath(extension.name),
            libraries=["m", *(self.python_libraries() or self.get_libraries(extension))],
            library_dirs=[FOREIGN] if FOREIGN else self.library_dirs,
            extra_postargs=["-pthread"],
        )


core = Extension(
    "wavecore._kernels.core",
    ["wavecore/_kernels/core.pyx", *plain_sources()],
    depends=["csrc/kernels.def", *sorted(path.as_posix() for path in Path("csrc").rglob("*.[ch]"))],
    py_limited_api=ABI3,
)
setup(
    ext_modules=cythonize([core], build_dir="build"),
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if ABI3 else {},
)
