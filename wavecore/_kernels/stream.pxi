# Transforms of unbounded signals.


cdef class Stream:
    """One direction, for chunks that differ from `shape` along `axis` alone."""

    cdef c.wc_stream *handle
    cdef Stage stage
    cdef dtype sample_type
    cdef int axis, ndim, levels, details
    cdef np.npy_intp shape[64]
    cdef Py_ssize_t row_size
    cdef char **bands
    cdef ptrdiff_t *rows
    cdef bint is_running
    cdef readonly Py_ssize_t samples

    def __cinit__(self, Stage stage not None, int levels, tuple shape, int axis, dtype sample_type, lead, trail):
        self.stage, self.sample_type, self.axis, self.ndim = stage, sample_type, axis, len(shape)
        self.levels, self.details = levels, c.wc_stage_channels(stage.handle) - 1
        for i, length in enumerate(shape):
            self.shape[i] = length
        cdef c.wc_stream_spec spec
        spec.stage, spec.levels, spec.lead, spec.trail = stage.handle, levels, lead, trail
        spec.items, spec.width = prod(shape[:axis]), prod(shape[axis + 1 :])
        self.row_size = spec.items * spec.width
        spec.width *= 1 + np.PyDataType_ISCOMPLEX(sample_type)
        check(c.wc_stream_new(&spec, &self.handle))
        self.bands = <char **>PyMem_Calloc(levels * self.details + 1, sizeof(char *))
        self.rows = <ptrdiff_t *>PyMem_Calloc(levels * self.details + 1, sizeof(ptrdiff_t))
        if not self.bands or not self.rows:
            raise MemoryError

    def __dealloc__(self):
        c.wc_stream_free(self.handle)
        PyMem_Free(self.bands)
        PyMem_Free(self.rows)

    cdef bint takes(self, chunk) noexcept:
        if not np.PyArray_CheckExact(chunk) or np.PyArray_NDIM(chunk) != self.ndim:
            return False
        for i in range(self.ndim):
            if i != self.axis and np.PyArray_DIM(chunk, i) != self.shape[i]:
                return False
        return is_native(chunk, self.sample_type)

    @cython.critical_section
    cdef claim(self):
        if self.is_running:
            raise RuntimeError("another thread is pushing to this stream; give each its own")
        self.is_running = True

    @cython.critical_section
    cdef release(self):
        self.is_running = False

    cdef ndarray next_band(self, ndarray data, int band, ptrdiff_t rows, char **free):
        self.shape[self.axis], self.bands[band] = rows, free[0]
        free[0] += rows * self.row_size * np.PyArray_ITEMSIZE(data)
        return new_view(data, self.bands[band], self.ndim, self.shape)

    cdef next_level(self, type bands, ndarray data, int first, ptrdiff_t rows, char **free):
        level = PyType_GenericAlloc(<PyTypeObject *>bands, self.details)
        for i in range(self.details):
            band = self.next_band(data, first + i, rows, free)
            Py_INCREF(band)  # the tuple takes this reference
            PyTuple_SetItem(level, i, band)
        return level

    cdef int queue_count(self) noexcept:
        cdef bint merges = c.wc_stage_flow(self.stage.handle) == c.WC_MERGE
        return self.levels * (self.details + 1 if merges else 1)

    def state(self):
        """The samples so far, the rows that each level has taken, and those in each queue."""
        self.claim()
        try:
            queues = []
            for q in range(self.queue_count()):
                self.shape[self.axis] = c.wc_stream_waiting(self.handle, q)
                queues.append(new_array(self.ndim, self.shape, self.sample_type))
                c.wc_stream_get_queue(self.handle, q, np.PyArray_DATA(queues[q]))
            return self.samples, [c.wc_stream_taken(self.handle)[j] for j in range(self.levels)], queues
        finally:
            self.release()

    def resume(self, Py_ssize_t samples, list taken not None, list queues not None):
        """Take on the `state` of another stream of the same kind."""
        self.samples = samples
        for j in range(self.levels):
            c.wc_stream_taken(self.handle)[j] = taken[j]
        for q in range(self.queue_count()):
            rows = queues[q]
            if not self.takes(rows):
                check(c.WC_INVALID)
            check(c.wc_stream_set_queue(self.handle, q, np.PyArray_DATA(rows), np.PyArray_DIM(rows, self.axis)))

    def split(self, chunk, bint ends, type piece, type bands):
        """A `piece` of (approx, details, length), or None if the chunk cannot be used as it is.

        `piece` and `bands`, which holds each level's details, are subclasses of tuple.
        """
        if not self.takes(chunk):
            return None
        cdef ptrdiff_t counts[c.WC_MAX_LEVELS]
        cdef ptrdiff_t rows = np.PyArray_DIM(chunk, self.axis)
        cdef const char *read = np.PyArray_BYTES(chunk)
        cdef np.npy_intp size
        cdef char *free
        cdef int j, band = 1
        cdef c.wc_status status
        self.claim()
        try:
            c.wc_stream_count(self.handle, rows, ends, counts)
            size = counts[self.levels - 1]
            for j in range(self.levels):
                size += self.details * counts[j]
            size *= self.row_size
            data = new_array(1, &size, self.sample_type)
            free, details = np.PyArray_BYTES(data), {}
            approx = self.next_band(data, 0, counts[self.levels - 1], &free)
            for j in range(self.levels):
                band = (self.levels - 1 - j) * self.details + 1
                details[j + 1] = self.next_level(bands, data, band, counts[j], &free)
            with nogil:
                status = c.wc_stream_split(self.handle, read, rows, ends, self.bands)
            check(status)
            self.samples += rows
            return tuple.__new__(piece, (approx, details, self.samples if ends else None))
        finally:
            self.release()

    def merge(self, approx, details):
        """The next samples, or None if the bands cannot be used as they are."""
        if type(details) is not dict or len(details) != self.levels:
            return None
        cdef list bands = [approx] * (self.levels * self.details + 1)
        cdef Py_ssize_t i, j
        for j in range(self.levels):
            level = (<dict>details).get(self.levels - j)
            if not isinstance(level, tuple) or len(<tuple>level) != self.details:
                return None
            for i in range(self.details):
                bands[1 + j * self.details + i] = (<tuple>level)[i]
        for band in bands:
            if not self.takes(band):
                return None
        cdef char *written
        cdef c.wc_status status
        self.claim()
        try:
            for i in range(len(bands)):
                self.bands[i] = np.PyArray_BYTES(bands[i])
                self.rows[i] = np.PyArray_DIM(bands[i], self.axis)
            self.shape[self.axis] = c.wc_stream_samples(self.handle, self.rows)
            signal = new_array(self.ndim, self.shape, self.sample_type)
            written = np.PyArray_BYTES(signal)
            with nogil:
                status = c.wc_stream_merge(self.handle, self.bands, self.rows, written)
            check(status)
            self.samples += self.shape[self.axis]
            return signal
        finally:
            self.release()
