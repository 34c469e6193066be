# One level of a quincunx transform.


cdef class Images:
    """A stack of images of any type and layout, and its two bands, which are native."""

    cdef c.wc_images spec
    cdef c.wc_view view
    cdef bint is_usable

    def __cinit__(self, ptrdiff_t rows, ptrdiff_t columns, ndarray signal not None, tuple bands, sizes, bint merges):
        cdef dtype sample_type = type_of(bands[0])
        self.spec.items, self.spec.rows, self.spec.columns = signal.size // sizes[0], rows, columns
        cdef Py_ssize_t scale = self.spec.items * sample_type.itemsize
        for channel in range(2):
            self.spec.bands[channel] = memory(bands[channel], scale * sizes[1 + channel], not merges)
        if is_native(signal, sample_type):
            self.spec.signal = memory(signal, scale * sizes[0], merges)
        elif view_of(&self.view, signal, sample_type, merges) and signal.size % sizes[0] == 0:
            check(c.wc_port_new(&self.view, c.WC_MERGE if merges else c.WC_SPLIT, &self.spec.port))
        self.is_usable = self.spec.signal or self.spec.port

    def __dealloc__(self):
        c.wc_port_free(self.spec.port)


cdef class QuincunxLevel:
    cdef c.wc_quincunx *handle
    cdef bint merges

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
        self.merges = merges
        check(c.wc_quincunx_new(&spec, TYPES[sample_type.name], isa, &self.handle))

    def __dealloc__(self):
        c.wc_quincunx_free(self.handle)

    def run(self, ptrdiff_t rows, ptrdiff_t columns, signal, low, high, int workers):
        cdef ptrdiff_t sizes[3]
        cdef c.wc_status status
        c.wc_quincunx_sizes(self.handle, rows, columns, sizes)
        cdef Images images = Images(rows, columns, signal, (low, high), sizes, self.merges)
        if images.is_usable:
            with nogil:
                status = c.wc_quincunx_run(self.handle, &images.spec, workers)
            check(status)
        return images.is_usable


cdef class AllpassQuincunxLevel:
    cdef c.wc_allpass_quincunx level

    def __cinit__(self, reflections, warm_up, sample_type, *, bint merges, bint diagonal):
        self.level.flow, self.level.diagonal = c.WC_MERGE if merges else c.WC_SPLIT, diagonal
        self.level.recursion = recursion_of(reflections, warm_up)
        self.level.type, self.level.isa = TYPES[sample_type.name], isa

    def run(self, ptrdiff_t rows, ptrdiff_t columns, signal, low, high, int workers):
        cdef c.wc_status status
        band = rows * columns // (4 if self.level.diagonal else 2)
        cdef bint merges = self.level.flow == c.WC_MERGE
        cdef Images images = Images(rows, columns, signal, (low, high), [2 * band, band, band], merges)
        if images.is_usable:
            with nogil:
                status = c.wc_allpass_quincunx_run(&self.level, &images.spec, workers)
            check(status)
        return images.is_usable
