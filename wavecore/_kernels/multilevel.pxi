# Whole separable transforms.


cdef class Multilevel:
    """`stages` are by tree, then level, then axis as given. `dual_tree` is (sample type, isa).

    The coefficients are the approximation, then the details from coarse to fine, in C order of
    their channels on the axes as given. A dual tree has as many of each band as it has trees.
    """

    cdef c.wc_multilevel *handle  # NULL for an empty array
    cdef tuple stages
    cdef dtype sample_type
    cdef Py_ssize_t ndim, band_count, entry_count, signal_bytes, coefficient_bytes
    cdef bint merges
    cdef np.npy_intp *shapes  # of the signal, then of each band as stored
    cdef np.npy_intp *starts  # of each band, and the end of the last
    cdef np.npy_intp *entries  # of each band, among the C library's offsets

    def __cinit__(self, tuple shape, tuple axes, tuple stages, dtype sample_type, tuple dual_tree=None):
        cdef const c.wc_stage *handles[c.WC_MAX_AXES * c.WC_MAX_LEVELS]
        cdef Py_ssize_t i, count = len(axes)
        if not 0 < len(stages) <= c.WC_MAX_AXES * c.WC_MAX_LEVELS or count > c.WC_MAX_AXES:
            check(c.WC_INVALID)
        self.stages, self.sample_type, self.ndim = stages, sample_type, len(shape)
        cdef list inward = sorted(axes)
        cdef list ranks = [inward.index(axis) for axis in axes]
        for i in range(len(stages)):
            handles[i - i % count + <Py_ssize_t>ranks[i % count]] = (<Stage?>stages[i]).handle
        self.merges = c.wc_stage_flow(handles[0]) == c.WC_MERGE

        cdef ptrdiff_t batch[c.WC_MAX_AXES + 1]
        cdef ptrdiff_t length[c.WC_MAX_AXES]
        cdef Py_ssize_t parts = 1 + np.PyDataType_ISCOMPLEX(sample_type)
        bounds = [-1, *inward, self.ndim]
        for i in range(count + 1):
            batch[i] = prod(shape[bounds[i] + 1 : bounds[i + 1]]) * (parts if i == count else 1)
        for i in range(count):
            length[i] = shape[inward[i]]

        cdef c.wc_multilevel_spec spec
        spec.axes, spec.levels = count, len(stages) // count
        spec.batch, spec.length, spec.stages = batch, length, handles
        cdef c.wc_dual_tree trees
        if dual_tree is not None:
            trees.complex_signal = parts == 2
            trees.type, trees.isa = TYPES[dual_tree[0]], isa_code(dual_tree[1])
            for i in range(min(count, c.WC_DUAL_TREE_MAX_AXES)):
                trees.bits[<int>ranks[i]] = count - 1 - i
            spec.levels //= 2
        self.lay_out(&spec, shape, axes, ranks, dual_tree is not None)
        if self.signal_bytes:
            self.build(&spec, NULL if dual_tree is None else &trees, parts)

    cdef lay_out(self, const c.wc_multilevel_spec *spec, tuple shape, tuple axes, list ranks, bint is_dual):
        cdef Py_ssize_t[c.WC_MAX_LEVELS] bands
        cdef Py_ssize_t level, band, rest, i, a, size, inner
        for level in range(spec.levels):
            bands[level] = 1
            for a in range(spec.axes):
                bands[level] *= c.wc_stage_channels(spec.stages[level * spec.axes + a])
            self.entry_count += bands[level]
        self.band_count = self.entry_count - spec.levels + 1
        self.shapes = <np.npy_intp *>PyMem_Calloc(self.band_count + 1, (self.ndim + 2) * sizeof(np.npy_intp))
        if not self.shapes:
            raise MemoryError
        self.starts = self.shapes + (self.band_count + 1) * self.ndim
        self.entries = self.starts + self.band_count + 1
        for i in range(self.ndim):
            self.shapes[i] = shape[i]

        # Each level's approximation is the signal of the next, and the last is stored first.
        cdef np.npy_intp *approx = self.shapes + self.ndim
        cdef np.npy_intp *made
        cdef const c.wc_stage **stages
        cdef Py_ssize_t strides[c.WC_MAX_AXES]
        cdef Py_ssize_t first = self.band_count, first_entry = 0
        memcpy(approx, self.shapes, self.ndim * sizeof(np.npy_intp))
        for level in range(spec.levels):
            stages, inner = <const c.wc_stage **>spec.stages + level * spec.axes, 1
            for a in reversed(range(spec.axes)):
                strides[a] = inner
                inner *= c.wc_stage_channels(stages[a])
            first -= bands[level] - 1
            for band in reversed(range(bands[level])):
                i, rest = first + band - 1 if band else 0, band
                made, self.entries[i] = approx + i * self.ndim, first_entry
                memmove(made, approx, self.ndim * sizeof(np.npy_intp))
                for axis, a in zip(reversed(axes), reversed(ranks)):
                    inner = c.wc_stage_channels(stages[a])
                    made[axis] = c.wc_stage_band_length(stages[a], made[axis], rest % inner)
                    self.entries[i] += rest % inner * strides[a]
                    rest //= inner
            first_entry += bands[level]

        for i in range(self.band_count):
            size = np.PyArray_MultiplyList(approx + i * self.ndim, self.ndim)
            self.starts[i + 1] = self.starts[i] + (size << spec.axes if is_dual else size)
        self.signal_bytes = prod(shape) * self.sample_type.itemsize
        self.coefficient_bytes = self.starts[self.band_count] * self.sample_type.itemsize

    cdef build(self, c.wc_multilevel_spec *spec, c.wc_dual_tree *trees, Py_ssize_t parts):
        cdef ptrdiff_t *offsets = <ptrdiff_t *>PyMem_Calloc(self.entry_count, sizeof(ptrdiff_t))
        if not offsets:
            raise MemoryError
        for i in range(self.band_count):
            offsets[self.entries[i]] = parts * self.starts[i]
        spec.band_offsets = offsets
        cdef c.wc_status status = c.wc_dual_tree_new(spec, trees, &self.handle) if trees else c.wc_multilevel_new(spec, &self.handle)
        PyMem_Free(offsets)
        check(status)

    def __dealloc__(self):
        c.wc_multilevel_free(self.handle)
        PyMem_Free(self.shapes)

    cdef fill(self, ndarray source, ndarray target, int workers):
        cdef Py_ssize_t[2] sizes = [self.signal_bytes, self.coefficient_bytes]
        cdef const char *read = memory(source, sizes[self.merges], False)
        cdef char *written = memory(target, sizes[not self.merges], True)
        cdef c.wc_status status = c.WC_OK
        if self.handle:
            with nogil:
                status = c.wc_multilevel_run(self.handle, read, written, workers)
        check(status)

    # Returns False, having done nothing, unless both arrays can be used as they are.
    def __call__(self, ndarray source not None, ndarray target not None, int workers):
        if not (is_native(source, self.sample_type) and is_native(target, self.sample_type)):
            return False
        self.fill(source, target, workers)
        return True

    cdef bint is_side(self, given, bint is_signal) noexcept:
        if not np.PyArray_CheckExact(given) or not is_native(given, self.sample_type):
            return False
        if is_signal:
            return has_shape(given, self.ndim, self.shapes)
        return has_shape(given, 1, &self.starts[self.band_count])

    def shortcut(self, source, target, int workers):
        """`target`, or a new array for None, filled; or None if either needs a second look."""
        if not self.is_side(source, not self.merges):
            return None
        if target is None and self.merges:
            target = new_array(self.ndim, self.shapes, self.sample_type)
        elif target is None:
            target = new_array(1, &self.starts[self.band_count], self.sample_type)
        elif not self.is_side(target, self.merges) or not can_overwrite(target, source):
            return None
        self.fill(source, target, workers)
        return target

    cdef ndarray native(self, ndarray array, convert):
        return array if is_native(array, self.sample_type) else convert(array, self.sample_type)

    def split(self, ndarray signal not None, convert, int workers):
        """The bands, as views of one new array. `convert(array, dtype)` gives a usable copy."""
        cdef ndarray data = new_array(1, &self.starts[self.band_count], self.sample_type)
        self.fill(self.native(signal, convert), data, workers)
        cdef char *first = np.PyArray_BYTES(data)
        cdef Py_ssize_t i, itemsize = np.PyArray_ITEMSIZE(data)
        return [
            new_view(data, first + self.starts[i] * itemsize, self.ndim, self.shape_of(i))
            for i in range(self.band_count)
        ]

    cdef np.npy_intp *shape_of(self, Py_ssize_t band) noexcept:
        return self.shapes + (band + 1) * self.ndim

    cdef ndarray band(self, given, Py_ssize_t index, convert):
        if given is None:
            return np.PyArray_ZEROS(self.ndim, self.shape_of(index), self.sample_type.type_num, False)
        if not np.PyArray_Check(given) or not has_shape(given, self.ndim, self.shape_of(index)):
            return None
        return self.native(given, convert) if has_type(given, self.sample_type) else None

    def merge(self, list bands not None, convert, int workers):
        """The signal, or None unless each band is None, for zeros, or has its shape and type."""
        cdef Py_ssize_t i
        if len(bands) != self.band_count:
            return None
        cdef list arrays = [self.band(bands[i], i, convert) for i in range(self.band_count)]
        for array in arrays:
            if array is None:
                return None
        cdef ndarray signal = new_array(self.ndim, self.shapes, self.sample_type)
        if not self.handle:
            return signal
        cdef char *written = np.PyArray_BYTES(signal)
        cdef char **read = <char **>PyMem_Calloc(self.entry_count, sizeof(char *))
        if not read:
            raise MemoryError
        for i in range(self.band_count):
            read[self.entries[i]] = np.PyArray_BYTES(<ndarray>arrays[i])
        cdef c.wc_status status
        with nogil:
            status = c.wc_multilevel_run_apart(self.handle, written, read, workers)
        PyMem_Free(read)
        check(status)
        return signal
