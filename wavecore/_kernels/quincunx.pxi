# One level of a quincunx transform.


cdef class Images:
    """The memory of a signal and its two bands: aligned, C-contiguous stacks of as many images."""

    cdef ptrdiff_t count
    cdef void *signal
    cdef void *low
    cdef void *high

    def __cinit__(self, tuple arrays, sizes, Py_ssize_t sample_bytes, bint merges):
        self.count = arrays[0].size // sizes[0]
        cdef Py_ssize_t scale = self.count * sample_bytes
        self.signal = memory(arrays[0], scale * sizes[0], merges)
        self.low = memory(arrays[1], scale * sizes[1], not merges)
        self.high = memory(arrays[2], scale * sizes[2], not merges)


cdef class QuincunxLevel:
    cdef c.wc_quincunx *handle
    cdef bint merges
    cdef Py_ssize_t sample_bytes

    def __cinit__(
        self,
        list stencils,
        tuple scale,
        sample_type,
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
        self.merges, self.sample_bytes = merges, sample_type.itemsize
        check(c.wc_quincunx_new(&spec, TYPES[sample_type.name], isa, &self.handle))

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

    def __cinit__(self, reflections, warm_up, sample_type, *, bint merges, bint diagonal):
        self.level.flow, self.level.diagonal = c.WC_MERGE if merges else c.WC_SPLIT, diagonal
        self.level.recursion = recursion_of(reflections, warm_up)
        self.level.type, self.level.isa = TYPES[sample_type.name], isa
        self.sample_bytes = sample_type.itemsize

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
