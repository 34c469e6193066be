# Where the bands of a separable transform lie.


cdef class Layout:
    """The levels and bands of an array of `shape`, with a rule for each of its `axes` or for all.

    The coefficients are the approximation, then the details from coarse to fine, in C order of
    their channels on the axes as given. `level` is clipped to the `deepest` that is possible; None
    means the deepest that is `useful`. `narrowest` is the fewest samples that any level takes.

    A dual tree has as many of each band as it has trees. Its four rules are those of both trees
    at the first level, then at the others. Given only the last two, it continues another: its
    signal then has the trees along its first axis.
    """

    cdef readonly int level, useful, deepest
    cdef readonly Py_ssize_t narrowest
    cdef tuple rules
    cdef bint is_dual, continues
    cdef int ndim, axis_count
    cdef int axes[c.WC_MAX_AXES]
    cdef int ranks[c.WC_MAX_AXES]  # of the axes, in the array's order
    cdef np.npy_intp lengths[c.WC_MAX_DIMENSIONS]
    cdef double total

    # These are filled when first needed.
    cdef Py_ssize_t fan, band_count
    cdef np.npy_intp *shapes  # of each band as stored
    cdef np.npy_intp *starts  # of each band, and the end of the last
    cdef np.npy_intp *entries  # of each band, among the C library's offsets

    cdef lay_out(self, tuple shape, tuple axes, tuple rules, level, bint is_dual):
        cdef int a, b
        cdef Rule rule
        self.ndim, self.axis_count = len(shape), len(axes)
        if self.ndim >= c.WC_MAX_DIMENSIONS or not 0 < self.axis_count <= c.WC_MAX_AXES:
            check(c.WC_INVALID)
        self.rules, self.is_dual, self.continues = rules, is_dual, is_dual and len(rules) == 2
        if self.continues and (0 in axes or shape[0] != 1 << len(axes)):
            check(c.WC_INVALID)
        for a in range(self.ndim):
            self.lengths[a] = shape[a]
        self.useful = self.deepest = c.WC_MAX_LEVELS
        for a in range(self.axis_count):
            self.axes[a], rule = axes[a], self.rule_at(1, a, 0)
            self.useful = min(self.useful, rule.useful_levels(self.lengths[self.axes[a]]))
            self.deepest = min(self.deepest, rule.possible_levels(self.lengths[self.axes[a]]))
            for b in range(a):
                self.ranks[b if self.axes[b] > self.axes[a] else a] += 1
        self.level = min(self.deepest, self.useful if level is None else <int>level)
        self.count()

    def __dealloc__(self):
        PyMem_Free(self.shapes)

    cdef inline Rule rule_at(self, int level, int a, int tree):
        """`level` counts from 0."""
        if self.is_dual:
            return <Rule>self.rules[2 * (level > 0 and not self.continues) + tree]
        return <Rule>self.rules[a if len(self.rules) > 1 else 0]

    cdef inline Py_ssize_t copies(self) noexcept:
        """Of each band, besides those that its shape counts."""
        return 1 << self.axis_count if self.is_dual and self.level and not self.continues else 1

    cdef count(self):
        """In floating point, where a shape that is too large cannot overflow."""
        cdef Py_ssize_t lengths[c.WC_MAX_AXES]
        cdef double batch = 1, low = 1, whole
        cdef int a, level
        cdef Rule rule
        for a in range(self.ndim):
            for level in range(self.axis_count):
                if self.axes[level] == a:
                    lengths[level] = self.lengths[a]
                    low *= self.lengths[a]
                    break
            else:
                batch *= self.lengths[a]
        self.narrowest = lengths[0]
        for level in range(self.level):
            low = whole = 1
            for a in range(self.axis_count):
                rule, self.narrowest = self.rule_at(level, a, 0), min(self.narrowest, lengths[a])
                whole *= rule.band_length(lengths[a], False) + (rule.channels - 1.0) * rule.band_length(lengths[a], True)
                lengths[a] = rule.band_length(lengths[a], False)
                low *= lengths[a]
            self.total += whole - low
        self.total = (self.total + low) * batch * self.copies()

    @property
    def is_heavy(self):
        """Whether it has so many bands that its tables should not be kept without a use."""
        return self.has_many_bands()

    cdef bint has_many_bands(self):
        cdef double bands = 1
        for a in range(self.axis_count):
            bands *= self.rule_at(0, a, 0).channels
        return bands > 64

    @property
    def size(self):
        return int(self.total)

    cdef tabulate(self):
        cdef Py_ssize_t strides[c.WC_MAX_AXES]
        cdef Py_ssize_t channels[c.WC_MAX_AXES]
        cdef Py_ssize_t band, i, size
        cdef int level, a, b
        if self.total > 2.0**53:
            check(c.WC_TOO_LARGE)
        self.fan = 1
        for a in range(self.axis_count):
            channels[a], strides[a] = self.rule_at(0, a, 0).channels, 1
            self.fan *= channels[a]
        for a in range(self.axis_count):
            for b in range(self.axis_count):
                strides[a] *= channels[b] if self.ranks[b] > self.ranks[a] else 1
        self.band_count = self.level * (self.fan - 1) + 1
        cdef np.npy_intp *approx = <np.npy_intp *>PyMem_Malloc((self.band_count * (self.ndim + 2) + 1) * sizeof(np.npy_intp))
        if not approx:
            raise MemoryError
        self.shapes, self.starts = approx, approx + self.band_count * self.ndim
        self.entries = self.starts + self.band_count + 1

        # Each level's approximation is the signal of the next, and the last is stored first.
        cdef np.npy_intp *made
        cdef size_t rest
        memcpy(approx, self.lengths, self.ndim * sizeof(np.npy_intp))
        for level in range(self.level):
            for band in range(self.fan - 1, -1, -1):
                i, rest = self.first_detail(level + 1) + band - 1 if band else 0, band
                made, self.entries[i] = approx + i * self.ndim, level * self.fan
                for a in range(self.ndim):
                    made[a] = approx[a]
                for a in range(self.axis_count - 1, -1, -1):
                    b = rest & 1 if channels[a] == 2 else rest % <size_t>channels[a]
                    rest = rest >> 1 if channels[a] == 2 else rest // <size_t>channels[a]
                    made[self.axes[a]] = self.rule_at(level, a, 0).band_length(made[self.axes[a]], b > 0)
                    self.entries[i] += b * strides[a]

        self.starts[0] = 0
        for i in range(self.band_count):
            size = self.copies()
            for a in range(self.ndim):
                size *= approx[i * self.ndim + a]
            self.starts[i + 1] = self.starts[i] + size

    cdef inline Py_ssize_t first_detail(self, int level) noexcept:
        return 1 + (self.level - level) * (self.fan - 1)

    cdef inline np.npy_intp *shape_of(self, Py_ssize_t band) noexcept:
        return self.shapes + band * self.ndim

    def band(self, int level, Py_ssize_t number):
        """The start, the stop and the shape of a band. Number 0 is the last approximation."""
        with cython.critical_section(self):
            if not self.shapes:
                self.tabulate()
        if number and not (0 < level <= self.level and 0 < number < self.fan):
            check(c.WC_INVALID)
        cdef Py_ssize_t i = self.first_detail(level) + number - 1 if number else 0
        return self.starts[i], self.starts[i + 1], tuple([self.shape_of(i)[a] for a in range(self.ndim)])
