"""The header's folder is all that wavecore adds to a build. Nothing is linked."""

import sys

from Cython.Build import cythonize
from setuptools import Extension, setup

import wavecore

# Apple's compiler has no OpenMP, and the loop then runs on one thread.
OPENMP = {"win32": ["/openmp"], "darwin": []}.get(sys.platform, ["-fopenmp"])

extension = Extension(
    "band_energies",
    ["band_energies.pyx"],
    include_dirs=[wavecore.get_include()],
    extra_compile_args=OPENMP,
    extra_link_args=[] if sys.platform == "win32" else OPENMP,
)
setup(ext_modules=cythonize([extension], build_dir="build"), py_modules=[])
