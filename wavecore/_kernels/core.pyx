# cython: language_level=3, auto_pickle=False, binding=False, show_performance_hints=False
# cython: freethreading_compatible=True
"""Stages and multilevel transforms of the C library as Python objects; csrc/wavecore.h has the contracts.

Without a GIL, a critical section guards whatever is filled in on first use. With one it costs nothing.
"""

cimport cython
cimport numpy as np
from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Malloc
from cpython.pycapsule cimport PyCapsule_New
from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SetItem
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t, uint64_t, uintptr_t
from libc.string cimport memcmp, memcpy, memmove, memset
from numpy cimport dtype, ndarray

from .. cimport capi
from . cimport c

from importlib import import_module
from math import prod
from weakref import ref


np.import_array()

MAX_AXES = c.WC_MAX_AXES
MAX_DIMENSIONS = c.WC_MAX_DIMENSIONS - 1  # the last is for the parts of complex numbers
MAX_LEVELS = c.WC_MAX_LEVELS
MAX_WORKERS = c.WC_MAX_WORKERS
MAX_CHANNELS = c.WC_MAX_CHANNELS
MBAND_STRETCH_SPANS = c.WC_MBAND_STRETCH_SPANS
QUINCUNX_MAX_STEPS = c.WC_QUINCUNX_MAX_STENCILS
LIFTING_MAX_STEPS = c.WC_LIFTING_MAX_STEPS
IN_PLACE_HALOS = c.WC_IN_PLACE_HALOS
ALLPASS_MAX_ORDER = c.WC_ALLPASS_MAX_ORDER
DUAL_TREE_MAX_AXES = c.WC_DUAL_TREE_MAX_AXES
ADAPT_MAX_AXES = c.WC_ADAPT_AXES
SHIFTS_MAX_AXES = c.WC_SHIFTS_MAX_AXES
FIR_STRETCH_STEPS = c.WC_FIR_STRETCH_STEPS

COMPILER = c.wc_compiler().decode().strip()
ISAS = tuple([c.wc_isa_name(<c.wc_isa><int>i).decode() for i in range(<int>c.WC_ISA_COUNT)])
USABLE_ISAS = tuple([name for i, name in enumerate(ISAS) if c.wc_isa_usable(<c.wc_isa><int>i)])
RULES = ("soft", "hard", "garrote", "firm")
EXTENSIONS = (
    "zero", "constant", "symmetric", "reflect", "periodic", "smooth", "antisymmetric", "antireflect",
    "periodization", "padded",
)

cdef dict EXTENSION_CODES = {name: code for code, name in enumerate(EXTENSIONS)}
cdef dict TYPES = {"float32": c.WC_F32, "float64": c.WC_F64, "int32": c.WC_I32, "int64": c.WC_I64}
cdef tuple TYPE_NAMES = tuple(TYPES)


cdef check(c.wc_status status):
    if status == c.WC_NO_MEMORY:
        raise MemoryError("no memory for the transform's working space")
    if status == c.WC_TOO_LARGE:
        raise ValueError("the transform is too large to address")
    if status != c.WC_OK:
        raise SystemError("the C library was given an inconsistent description")


cdef c.wc_isa isa = <c.wc_isa><int>ISAS.index(USABLE_ISAS[-1])


def current_isa():
    return ISAS[<int>isa]


def use_isa(str name):
    global isa
    isa = <c.wc_isa><int>ISAS.index(name)
    forget_plans()


include "arrays.pxi"
include "results.pxi"
include "memo.pxi"
include "stages.pxi"
include "rule.pxi"
include "fir.pxi"
include "layout.pxi"
include "multilevel.pxi"
include "setting.pxi"
include "stream.pxi"
include "quincunx.pxi"
include "elementwise.pxi"
include "continuous.pxi"
include "branches.pxi"
include "capi.pxi"
