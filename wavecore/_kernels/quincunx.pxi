# Quincunx transforms: whole ones of stencils, and single recursive levels.


cdef class QuincunxStencils:
    """The tables of a single level and of a pair."""

    cdef c.wc_quincunx *handles[2]
    cdef bint merges

    def __cinit__(
        self,
        list stencils,
        tuple scale,
        dtype sample_type,
        *,
        bint merges,
        bint wraps,
        bint repeats,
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
        spec.wraps, spec.repeats, spec.lifts, spec.transposes = wraps, repeats, lifts, transposes
        spec.stencil_count = len(stencils)
        spec.stencils = table
        spec.scale = scale
        self.merges = merges
        for is_pair in range(2):
            spec.is_pair = is_pair
            check(c.wc_quincunx_new(&spec, <c.wc_type>sample_code(sample_type), isa, &self.handles[is_pair]))

    def __dealloc__(self):
        for is_pair in range(2):
            c.wc_quincunx_free(self.handles[is_pair])


cdef class QuincunxMultilevel:
    """One direction, on `axes` in rising order. `starts` are those of the approximation and of each level's details."""

    cdef c.wc_multilevel *handle
    cdef QuincunxStencils stencils  # which must outlive that
    cdef dtype sample_type
    cdef tuple shape
    cdef list starts
    cdef Py_ssize_t size

    def __cinit__(
        self, QuincunxStencils stencils not None, dtype sample_type, tuple shape, tuple axes, list starts, Py_ssize_t size
    ):
        cdef ptrdiff_t batch[3]
        cdef ptrdiff_t length[2]
        cdef ptrdiff_t offsets[c.WC_MAX_LEVELS + 1]
        cdef Py_ssize_t parts = 1 + (sample_type.kind == b"c")
        if len(starts) > c.WC_MAX_LEVELS + 1:
            check(c.WC_INVALID)
        self.stencils, self.sample_type, self.shape, self.size = stencils, sample_type, shape, size
        self.starts = starts
        first, second = axes
        batch[:] = [prod(shape[:first]), prod(shape[first + 1 : second]), parts * prod(shape[second + 1 :])]
        length[:] = [shape[first], shape[second]]
        for i, start in enumerate(starts):
            offsets[i] = parts * start
        cdef c.wc_quincunx_layout layout
        layout.levels, layout.band_offsets = len(starts) - 1, offsets
        layout.batch, layout.length = batch, length
        layout.single, layout.pair = stencils.handles[0], stencils.handles[1]
        check(c.wc_quincunx_multilevel_new(&layout, &self.handle))

    def __dealloc__(self):
        c.wc_multilevel_free(self.handle)

    def fill(self, ndarray source not None, ndarray target not None, int workers):
        """Fill `target`, or return False if either array must first go through a buffer."""
        cdef bint merges = self.stencils.merges
        signal, data = (target, source) if merges else (source, target)
        if (<object>signal).shape != self.shape or np.PyArray_SIZE(data) != self.size:
            check(c.WC_INVALID)
        return is_native(data, self.sample_type) and run_multilevel(
            self.handle, merges, self.sample_type, signal, data, workers, NULL
        )

    def merge_apart(self, list bands not None, int workers):
        """The signal of contiguous bands, in the order of the data."""
        cdef char *read[c.WC_MAX_LEVELS + 1]
        cdef int levels = len(self.starts) - 1
        if len(bands) != levels + 1 or not self.stencils.merges:
            check(c.WC_INVALID)
        stop = self.size
        for level in (*range(1, levels + 1), 0):
            size, stop = (stop - self.starts[level]) * self.sample_type.itemsize, self.starts[level]
            read[level] = memory(bands[-level], size, False)
        cdef ndarray signal = empty(self.shape, self.sample_type)
        cdef char *written = np.PyArray_BYTES(signal)
        cdef c.wc_status status
        with nogil:
            status = c.wc_quincunx_run_apart(self.handle, levels, written, read, workers)
        check(status)
        return signal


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
