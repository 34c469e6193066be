# Whole separable transforms.


cdef bint run_multilevel(
    c.wc_multilevel *handle, bint merges, dtype sample_type, ndarray signal, ndarray data, int workers, int64_t *bounds
) except -1:
    """On arrays of the right sizes. Returns False unless `signal` can be used where it lies."""
    cdef char *samples = np.PyArray_BYTES(signal)
    cdef char *bands = np.PyArray_BYTES(data)
    cdef c.wc_status status
    cdef c.wc_view view
    if not np.PyArray_ISWRITEABLE(signal if merges else data):
        check(c.WC_INVALID)
    if is_native(signal, sample_type) and not bounds:
        with nogil:
            status = c.wc_multilevel_run(handle, bands if merges else samples, samples if merges else bands, workers)
    elif view_of(&view, signal, sample_type, merges) and c.wc_view_suits(handle, &view):
        with nogil:
            status = c.wc_view_run(handle, &view, bands, workers, bounds)
    else:
        return False
    check(status)
    return True


cdef class Multilevel(Layout):
    """A `Layout` that runs, in `sample_type`. Each direction is built when it is first used.

    `finer` has the lengths of earlier levels for each axis, if this carries on from some.
    """

    cdef dtype sample_type
    cdef tuple finer
    cdef c.wc_multilevel *handles[4]  # NULL for an empty array
    cdef list stages  # which must outlive those
    cdef int built  # a bit for each direction

    def __cinit__(
        self,
        tuple shape not None,
        tuple axes not None,
        tuple rules not None,
        dtype sample_type not None,
        level,
        bint is_dual=False,
        tuple finer=None,
    ):
        self.sample_type, self.finer, self.stages = sample_type, finer, []
        self.lay_out(shape, axes, rules, level, is_dual)

    def __dealloc__(self):
        for direction in range(4):
            c.wc_multilevel_free(self.handles[direction])

    cdef choose_stages(self, const c.wc_stage **stages, int direction):
        """As [tree][level][axis], with the axes in the array's order."""
        cdef int tree, level, a, code = sample_code(self.sample_type)
        cdef Py_ssize_t length
        cdef History history
        cdef Rule rule
        cdef Stage stage
        if code < 0 or self.level == 0:
            check(c.WC_INVALID)
        for tree in range(1 + self.is_dual):
            for a in range(self.axis_count):
                length = self.lengths[self.axes[a]]
                history = History(0, 0) if self.finer is None else history_of(self.finer[a])
                for level in range(self.level):
                    rule = self.rule_at(level, a, tree)
                    stage = rule.stage_for(length, direction, code, history)
                    self.stages.append(stage)
                    stages[(tree * self.level + level) * self.axis_count + self.ranks[a]] = stage.handle
                    record(&history, length)
                    length = rule.band_length(length, False)

    cdef c.wc_status new_handle(self, c.wc_multilevel_spec *spec, c.wc_multilevel **handle) noexcept:
        cdef c.wc_dual_tree trees
        cdef int a
        if not self.is_dual:
            return c.wc_multilevel_new(spec, handle)
        trees.complex_signal, trees.continues = self.sample_type.kind == b"c", self.continues
        trees.type, trees.isa = <c.wc_type>sample_code(self.sample_type), isa
        for a in range(self.axis_count):
            trees.bits[self.ranks[a]] = self.axis_count - 1 - a
        return c.wc_dual_tree_new(spec, &trees, handle)

    cdef build(self, int direction):
        cdef const c.wc_stage *stages[c.WC_MAX_AXES * c.WC_MAX_LEVELS]
        cdef ptrdiff_t batch[c.WC_MAX_AXES + 1]
        cdef ptrdiff_t length[c.WC_MAX_AXES]
        cdef Py_ssize_t i, parts = 1 + (self.sample_type.kind == b"c")
        cdef int a, axis, rank = 0
        if self.is_dual and self.axis_count > c.WC_DUAL_TREE_MAX_AXES:
            check(c.WC_INVALID)
        self.choose_stages(stages, direction)
        # That may have run Python, and so another thread; nothing does from here on.
        if not self.shapes:
            self.tabulate()
        if self.built >> direction & 1 or self.total == 0:
            self.built |= 1 << direction
            return

        batch[0] = 1
        for axis in range(self.ndim):
            for a in range(self.axis_count):
                if self.axes[a] == axis:
                    length[rank], batch[rank + 1] = self.lengths[axis], 1
                    rank += 1
                    break
            else:
                batch[rank] *= self.lengths[axis]
        batch[rank] *= parts
        batch[0] >>= self.axis_count * self.continues

        cdef ptrdiff_t *offsets = <ptrdiff_t *>PyMem_Calloc(self.level * self.fan, sizeof(ptrdiff_t))
        if not offsets:
            raise MemoryError
        for i in range(self.band_count):
            offsets[self.entries[i]] = parts * self.starts[i]
        cdef c.wc_multilevel_spec spec
        spec.axes, spec.levels, spec.band_offsets = self.axis_count, self.level, offsets
        spec.batch, spec.length, spec.stages = batch, length, stages
        cdef c.wc_status status = self.new_handle(&spec, &self.handles[direction])
        PyMem_Free(offsets)
        check(status)
        self.built |= 1 << direction

    cdef inline c.wc_multilevel *handle(self, int direction) except? NULL:
        with cython.critical_section(self):
            if not self.built >> direction & 1:
                self.build(direction)
            return self.handles[direction]

    cdef ndarray new_data(self):
        return new_array(1, &self.starts[self.band_count], self.sample_type)

    cdef bint is_data(self, given) noexcept:
        return (
            np.PyArray_CheckExact(given)
            and is_native(given, self.sample_type)
            and has_shape(given, 1, &self.starts[self.band_count])
        )

    cdef bint run(self, int direction, ndarray signal, ndarray data, int workers, int64_t *bounds) except -1:
        """On `data` that `is_data`. Returns False unless `signal` can be used where it lies."""
        cdef c.wc_multilevel *handle = self.handle(direction)
        cdef bint merges = direction_merges(direction)
        if not has_shape(signal, self.ndim, self.lengths):
            check(c.WC_INVALID)
        if self.continues and not is_native(signal, self.sample_type):
            return False
        return not handle or run_multilevel(handle, merges, self.sample_type, signal, data, workers, bounds)

    def fill(self, int direction, ndarray source not None, ndarray target not None, int workers):
        """Fill `target`, or return False if either array must first go through a buffer."""
        signal, data = (target, source) if direction_merges(direction) else (source, target)
        self.handle(direction)
        return self.is_data(data) and self.run(direction, signal, data, workers, NULL)

    def fill_measuring(self, int direction, ndarray source not None, ndarray target not None, int workers):
        """As `fill`, for integers. Returns the range of the signal's samples, or else None."""
        cdef int64_t bounds[2]
        signal, data = (target, source) if direction_merges(direction) else (source, target)
        self.handle(direction)
        if self.is_data(data) and self.run(direction, signal, data, workers, bounds):
            return bounds[0], bounds[1]

    def attempt(self, int direction, source, target, int workers):
        """`target`, or a new array for None, filled; or None if either needs a second look."""
        if self.level == 0:
            return None
        if direction_merges(direction):
            return self.attempt_merge(direction, source, target, workers)
        if not np.PyArray_CheckExact(source) or not has_shape(source, self.ndim, self.lengths):
            return None
        if not has_type(source, self.sample_type) and not np.PyArray_ISINTEGER(source):
            return None
        self.handle(direction)
        if target is None:
            target = self.new_data()
        elif not (self.is_data(target) and np.PyArray_ISCARRAY_RO(source) and can_overwrite(target, source)):
            return None
        return target if self.run(direction, source, target, workers, NULL) else None

    cdef attempt_merge(self, int direction, data, signal, int workers):
        self.handle(direction)
        if not self.is_data(data):
            return None
        if signal is None:
            signal = new_array(self.ndim, self.lengths, self.sample_type)
        elif not (
            np.PyArray_CheckExact(signal)
            and is_native(signal, self.sample_type)
            and has_shape(signal, self.ndim, self.lengths)
            and can_overwrite(signal, data)
        ):
            return None
        self.run(direction, signal, data, workers, NULL)
        return signal

    def split(self, ndarray signal not None, convert, int workers):
        """The bands, as views of one new array. `convert(array, dtype)` gives a usable copy."""
        if self.level == 0:
            return [signal]
        self.handle(0)
        cdef ndarray data = self.new_data()
        if not self.run(0, signal, data, workers, NULL):
            self.run(0, convert(signal, self.sample_type), data, workers, NULL)
        cdef char *first = np.PyArray_BYTES(data)
        cdef Py_ssize_t i, itemsize = np.PyArray_ITEMSIZE(data)
        return [
            new_view(data, first + self.starts[i] * itemsize, self.ndim, self.shape_of(i))
            for i in range(self.band_count)
        ]

    cdef ndarray usable_band(self, given, Py_ssize_t index, convert):
        if given is None:
            return zeros((self.starts[index + 1] - self.starts[index]) * self.sample_type.itemsize)
        if not np.PyArray_Check(given) or not has_shape(given, self.ndim, self.shape_of(index)):
            return None
        if not has_type(given, self.sample_type):
            return None
        return given if np.PyArray_ISCARRAY_RO(given) else convert(given, self.sample_type)

    def merge(self, list bands not None, convert, int workers):
        """The signal, or None unless each band is None, for zeros, or has its shape and type."""
        cdef Py_ssize_t i
        self.handle(1)
        if len(bands) != self.band_count:
            return None
        cdef list arrays = [self.usable_band(bands[i], i, convert) for i in range(self.band_count)]
        for array in arrays:
            if array is None:
                return None
        return self.merge_apart(1, arrays, workers)

    cdef point_at(self, char **read, list bands, Py_ssize_t signs):
        """Fill a table for wc_multilevel_run_apart(). Each of the details is so many bands."""
        cdef Py_ssize_t i, k, count, size
        cdef ndarray band
        for i in range(self.band_count):
            count = signs if i else 1
            size = (self.starts[i + 1] - self.starts[i]) // count * self.sample_type.itemsize
            for k in range(count):
                band = bands[(i - 1) * signs + 1 + k if i else 0]
                if not np.PyArray_ISCARRAY_RO(band) or np.PyArray_NBYTES(band) < size:
                    check(c.WC_INVALID)
                read[k * self.level * self.fan + self.entries[i]] = np.PyArray_BYTES(band)

    cpdef merge_apart(self, int direction, list bands, int workers):
        """The signal of contiguous bands, in the order of the data. A dual tree's are complex."""
        cdef c.wc_multilevel *handle = self.handle(direction)
        cdef Py_ssize_t signs = self.fan >> (self.sample_type.kind != b"c") if self.is_dual else 1
        if len(bands) != 1 + (self.band_count - 1) * signs or not direction_merges(direction):
            check(c.WC_INVALID)
        cdef ndarray signal = new_array(self.ndim, self.lengths, self.sample_type)
        if not handle:
            return signal
        cdef char *written = np.PyArray_BYTES(signal)
        cdef char **read = <char **>PyMem_Calloc(signs * self.level * self.fan, sizeof(char *))
        if not read:
            raise MemoryError
        cdef c.wc_status status
        try:
            self.point_at(read, bands, signs)
            with nogil:
                status = c.wc_multilevel_run_apart(handle, written, read, workers)
        finally:
            PyMem_Free(read)
        check(status)
        return signal


def overwrite(ndarray signal not None, Multilevel split not None, Multilevel merge not None, int workers):
    """Run the forward transform of one and the inverse of the other, as wc_in_place_run() does."""
    cdef c.wc_multilevel *first = split.handle(0)
    cdef c.wc_multilevel *second = merge.handle(1)
    cdef c.wc_status status
    cdef c.wc_view view
    for each in (split, merge):
        if not has_shape(signal, (<Multilevel>each).ndim, (<Multilevel>each).lengths):
            check(c.WC_INVALID)
    if not (first and second and np.PyArray_ISWRITEABLE(signal) and view_of(&view, signal, split.sample_type, True)):
        check(c.WC_INVALID)
    cdef char *samples = np.PyArray_BYTES(signal) if is_native(signal, split.sample_type) else NULL
    with nogil:
        status = c.wc_in_place_run(first, second, samples, &view, workers)
    check(status)
