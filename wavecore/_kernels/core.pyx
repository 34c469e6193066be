# cython: language_level=3, auto_pickle=False, show_performance_hints=False
"""Stages and cascades of the C library as Python objects; csrc/wavecore.h has the contracts."""

from cpython.buffer cimport (
    PyBUF_SIMPLE,
    PyBUF_STRIDES,
    PyBUF_WRITABLE,
    PyBuffer_IsContiguous,
    PyBuffer_Release,
    PyObject_GetBuffer,
)
from libc.stdint cimport int64_t

from . cimport c

MAX_AXES = c.WC_MAX_AXES
MAX_LEVELS = c.WC_MAX_LEVELS
MAX_WORKERS = c.WC_MAX_WORKERS
MAX_CHANNELS = c.WC_MAX_CHANNELS
MBAND_STRETCH_SPANS = c.WC_MBAND_STRETCH_SPANS
QUINCUNX_MAX_STEPS = c.WC_QUINCUNX_MAX_STENCILS
LIFTING_MAX_STEPS = c.WC_LIFTING_MAX_STEPS
ALLPASS_MAX_ORDER = c.WC_ALLPASS_MAX_ORDER
DUAL_TREE_MAX_AXES = c.WC_DUAL_TREE_MAX_AXES
FIR_STRETCH_STEPS = c.WC_FIR_STRETCH_STEPS

COMPILER = c.wc_compiler().decode().strip()
ISAS = tuple([c.wc_isa_name(<c.wc_isa><int>i).decode() for i in range(<int>c.WC_ISA_COUNT)])
USABLE_ISAS = tuple([name for i, name in enumerate(ISAS) if c.wc_isa_usable(<c.wc_isa><int>i)])

cdef dict TYPES = {"float32": c.WC_F32, "float64": c.WC_F64, "int32": c.WC_I32, "int64": c.WC_I64}


cdef check(c.wc_status status):
    if status == c.WC_NO_MEMORY:
        raise MemoryError("no memory for the transform's working space")
    if status == c.WC_TOO_LARGE:
        raise ValueError("the transform is too large to address")
    if status != c.WC_OK:
        raise SystemError("the C library was given an inconsistent description")


cdef c.wc_isa isa_code(str name) except *:
    return <c.wc_isa><int>ISAS.index(name)


cdef class Stage:
    cdef c.wc_stage *handle

    def __dealloc__(self):
        c.wc_stage_free(self.handle)


def fir_stage(
    const double[:, ::1] taps,
    ptrdiff_t offset,
    const double[:, ::1] matrix,
    ptrdiff_t low_length,
    tuple interior,
    bint merges,
    str sample_type,
    str isa,
):
    cdef c.wc_fir_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.tap_count, spec.offset, spec.taps = taps.shape[1], offset, &taps[0, 0]
    spec.length, spec.matrix = matrix.shape[1], &matrix[0, 0]
    spec.band_length = [low_length, matrix.shape[0] - low_length]
    spec.interior.begin, spec.interior.end = interior
    cdef Stage stage = Stage()
    check(c.wc_fir_new(&spec, TYPES[sample_type], isa_code(isa), &stage.handle))
    return stage


def lifting_stage(
    list steps, tuple scale, ptrdiff_t length, bint wraps, bint merges, str sample_type, str isa
):
    """Each step is (target, shift, offset, taps); any rows of taps after the first are inside_taps."""
    cdef c.wc_lifting_step table[c.WC_LIFTING_MAX_STEPS]
    cdef const double[:, ::1] taps
    if len(steps) > c.WC_LIFTING_MAX_STEPS:
        check(c.WC_INVALID)
    for i, step in enumerate(steps):
        table[i].target, table[i].shift, table[i].offset, taps = step
        table[i].tap_count, table[i].taps = taps.shape[1], &taps[0, 0]
        table[i].inside_taps = &taps[1, 0] if taps.shape[0] > 1 else NULL

    cdef c.wc_lifting_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.wraps, spec.length, spec.step_count = wraps, length, len(steps)
    spec.steps = table
    spec.scale = scale
    cdef Stage stage = Stage()
    check(c.wc_lifting_new(&spec, TYPES[sample_type], isa_code(isa), &stage.handle))
    return stage


def mband_stage(
    const double[:, ::1] vectors,
    const double[:, ::1] unitary,
    fast_form,
    tuple sizes,
    const Py_ssize_t[:, ::1] halo_indices,
    const double[:, ::1] halo_weights,
    bint merges,
    str sample_type,
    str isa,
):
    """`fast_form` is (kind, source, scale) or None; `sizes` is (length, band_length, offset)."""
    cdef const Py_ssize_t[::1] source
    cdef const double[::1] scale
    cdef c.wc_mband_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.channels, spec.unitary, spec.kind = unitary.shape[0], &unitary[0, 0], c.WC_DENSE
    spec.vector_count = vectors.shape[0]
    spec.vectors = &vectors[0, 0] if vectors.shape[0] else NULL
    if fast_form is not None:
        kind, source, scale = fast_form
        spec.kind = c.WC_DCT if kind == "dct" else c.WC_HADAMARD
        spec.source, spec.scale = <const ptrdiff_t *>&source[0], &scale[0]
    spec.length, spec.band_length, spec.offset = sizes
    spec.term_count = halo_indices.shape[1]
    if halo_indices.shape[0]:
        spec.halo_indices = <const ptrdiff_t *>&halo_indices[0, 0]
        spec.halo_weights = &halo_weights[0, 0]
    cdef Stage stage = Stage()
    check(c.wc_mband_new(&spec, TYPES[sample_type], isa_code(isa), &stage.handle))
    return stage


cdef c.wc_lattice lattice_of(const double[::1] reflections, ptrdiff_t warm_up) except *:
    cdef c.wc_lattice lattice
    if reflections.shape[0] > c.WC_ALLPASS_MAX_ORDER:
        check(c.WC_INVALID)
    lattice.order, lattice.warm_up = reflections.shape[0], warm_up
    for m in range(lattice.order):
        lattice.reflections[m] = reflections[m]
    return lattice


def allpass_stage(
    reflections,
    warm_up,
    const double[:, ::1] closure,
    ptrdiff_t length,
    bint repeats,
    bint merges,
    str sample_type,
    str isa,
):
    cdef c.wc_allpass_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.lattice = lattice_of(reflections, warm_up)
    spec.length, spec.repeats, spec.closure = length, repeats, &closure[0, 0]
    cdef Stage stage = Stage()
    check(c.wc_allpass_new(&spec, TYPES[sample_type], isa_code(isa), &stage.handle))
    return stage


def extremes(array, str isa):
    """The least and the greatest value of an aligned, C-contiguous array of int32 or int64."""
    cdef Py_buffer read
    cdef int64_t bounds[2]
    cdef c.wc_status status
    cdef c.wc_isa code = isa_code(isa)
    cdef c.wc_type sample_type = c.WC_I32 if array.itemsize == 4 else c.WC_I64
    cdef ptrdiff_t count = array.size
    PyObject_GetBuffer(array, &read, PyBUF_SIMPLE)
    with nogil:
        status = c.wc_extremes(read.buf, count, sample_type, code, bounds)
    PyBuffer_Release(&read)
    check(status)
    return bounds[0], bounds[1]


def refine(const double[::1] mask, ptrdiff_t spacing, const double[::1] coarse, double[::1] fine):
    with nogil:
        c.wc_refine(
            &mask[0], mask.shape[0], spacing, &coarse[0], coarse.shape[0], &fine[0], fine.shape[0]
        )


cdef class Cascade:
    cdef c.wc_cascade *handle
    cdef tuple stages
    cdef object dtype
    cdef Py_ssize_t alignment, input_bytes, output_bytes

    def __cinit__(
        self,
        const Py_ssize_t[::1] batch,
        const Py_ssize_t[::1] length,
        tuple stages,
        const Py_ssize_t[::1] band_offsets,
        dtype,
        Py_ssize_t input_bytes,
        Py_ssize_t output_bytes,
        tuple dual_tree=None,
    ):
        """`dual_tree` is (bits, sample type, instruction set)."""
        cdef const c.wc_stage *handles[c.WC_MAX_AXES * c.WC_MAX_LEVELS]
        if len(stages) > c.WC_MAX_AXES * c.WC_MAX_LEVELS:
            check(c.WC_INVALID)
        for i in range(len(stages)):
            handles[i] = (<Stage?>stages[i]).handle
        self.stages, self.input_bytes, self.output_bytes = stages, input_bytes, output_bytes
        self.dtype, self.alignment = dtype, dtype.alignment

        cdef c.wc_cascade_spec spec
        spec.axes, spec.levels = length.shape[0], len(stages) // length.shape[0]
        spec.batch = <const ptrdiff_t *>&batch[0]
        spec.length = <const ptrdiff_t *>&length[0]
        spec.stages = handles
        spec.band_offsets = <const ptrdiff_t *>&band_offsets[0]
        spec.dual_tree = NULL

        cdef c.wc_dual_tree trees
        if dual_tree is not None:
            trees.complex_signal = dtype.kind == "c"
            bits, sample_type, isa = dual_tree
            trees.type, trees.isa = TYPES[sample_type], isa_code(isa)
            for i, bit in enumerate(bits[:c.WC_DUAL_TREE_MAX_AXES]):
                trees.bits[i] = bit
            spec.dual_tree = &trees
            spec.levels //= 2
        check(c.wc_cascade_new(&spec, &self.handle))

    def __dealloc__(self):
        c.wc_cascade_free(self.handle)

    def run(self, source, target, int workers):
        """Return False, having done nothing, unless both arrays can be used as they are."""
        cdef Py_buffer read, written
        cdef c.wc_status status = c.WC_INVALID
        cdef bint usable
        if source.dtype != self.dtype or target.dtype != self.dtype:
            return False
        PyObject_GetBuffer(source, &read, PyBUF_STRIDES)
        try:
            PyObject_GetBuffer(target, &written, PyBUF_STRIDES | PyBUF_WRITABLE)
            usable = self.is_usable(&read) and self.is_usable(&written)
            if usable and read.len == self.input_bytes and written.len == self.output_bytes:
                with nogil:
                    status = c.wc_cascade_run(self.handle, read.buf, written.buf, workers)
            PyBuffer_Release(&written)
        finally:
            PyBuffer_Release(&read)
        if usable:
            check(status)
        return usable

    cdef bint is_usable(self, Py_buffer *array) noexcept:
        return PyBuffer_IsContiguous(array, b"C") and <size_t>array.buf % self.alignment == 0


cdef class Images:
    """The memory of a signal and its two bands: aligned, C-contiguous stacks of as many images."""

    cdef Py_buffer views[3]
    cdef int held
    cdef ptrdiff_t count
    cdef void *signal
    cdef void *low
    cdef void *high

    def __cinit__(self, tuple arrays, sizes, Py_ssize_t sample_bytes, bint merges):
        self.count = arrays[0].size // sizes[0]
        for array, size in zip(arrays, sizes):
            written = (self.held == 0) == merges
            PyObject_GetBuffer(array, &self.views[self.held], PyBUF_WRITABLE if written else PyBUF_SIMPLE)
            self.held += 1
            if array.nbytes != self.count * size * sample_bytes:
                check(c.WC_INVALID)
        self.signal, self.low, self.high = self.views[0].buf, self.views[1].buf, self.views[2].buf

    def __dealloc__(self):
        for i in range(self.held):
            PyBuffer_Release(&self.views[i])


cdef class QuincunxLevel:
    cdef c.wc_quincunx *handle
    cdef bint merges
    cdef Py_ssize_t sample_bytes

    def __cinit__(
        self,
        list stencils,
        tuple scale,
        dtype,
        str isa,
        *,
        bint merges,
        bint diagonal,
        bint wraps,
        bint lifts,
        bint transposes,
    ):
        """Each stencil is (target, shift, taps), with the taps as bytes laid out like wc_tap."""
        cdef c.wc_stencil table[c.WC_QUINCUNX_MAX_STENCILS]
        cdef bytes taps
        if len(stencils) > c.WC_QUINCUNX_MAX_STENCILS:
            check(c.WC_INVALID)
        for i, stencil in enumerate(stencils):
            table[i].target, table[i].shift, taps = stencil
            table[i].tap_count = len(taps) // sizeof(c.wc_tap)
            table[i].taps = <const c.wc_tap *><const char *>taps

        cdef c.wc_quincunx_spec spec
        spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
        spec.diagonal, spec.wraps, spec.lifts, spec.transposes = diagonal, wraps, lifts, transposes
        spec.stencil_count = len(stencils)
        spec.stencils = table
        spec.scale = scale
        self.merges, self.sample_bytes = merges, dtype.itemsize
        check(c.wc_quincunx_new(&spec, TYPES[dtype.name], isa_code(isa), &self.handle))

    def __dealloc__(self):
        c.wc_quincunx_free(self.handle)

    def run(self, ptrdiff_t rows, ptrdiff_t columns, signal, low, high, int workers):
        cdef ptrdiff_t sizes[3]
        cdef c.wc_status status
        c.wc_quincunx_sizes(self.handle, rows, columns, sizes)
        cdef Images images = Images((signal, low, high), sizes, self.sample_bytes, self.merges)
        with nogil:
            status = c.wc_quincunx_run(
                self.handle, images.count, rows, columns, images.signal, images.low, images.high, workers
            )
        check(status)


cdef class AllpassQuincunxLevel:
    cdef c.wc_allpass_quincunx level
    cdef Py_ssize_t sample_bytes

    def __cinit__(self, reflections, warm_up, dtype, str isa, *, bint merges, bint diagonal):
        self.level.flow, self.level.diagonal = c.WC_MERGE if merges else c.WC_SPLIT, diagonal
        self.level.lattice = lattice_of(reflections, warm_up)
        self.level.type, self.level.isa = TYPES[dtype.name], isa_code(isa)
        self.sample_bytes = dtype.itemsize

    def run(self, ptrdiff_t rows, ptrdiff_t columns, signal, low, high, int workers):
        cdef c.wc_status status
        band = rows * columns // (4 if self.level.diagonal else 2)
        cdef Images images = Images(
            (signal, low, high), [2 * band, band, band], self.sample_bytes, self.level.flow == c.WC_MERGE
        )
        with nogil:
            status = c.wc_allpass_quincunx_run(
                &self.level, images.count, rows, columns, images.signal, images.low, images.high, workers
            )
        check(status)
