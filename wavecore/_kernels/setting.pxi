# Separable transforms for a caller that has no plans.

cdef enum:
    RECENT = 8


cdef class Setting:
    """All of a `Multilevel` but its shape and depth. It keeps the latest few that are light."""

    cdef readonly tuple axes, rules
    cdef public tuple order  # for its user: how to transpose arrays first, or None
    cdef dtype sample_type
    cdef list recent

    def __init__(self, tuple axes not None, tuple rules not None, dtype sample_type not None):
        self.axes, self.rules, self.sample_type, self.recent = axes, rules, sample_type, []

    @cython.critical_section
    cdef Multilevel find(self, int ndim, const np.npy_intp *lengths, level):
        cdef Multilevel known
        cdef int wanted = -1 if level is None else level
        for each in self.recent:
            known = <Multilevel>each
            if known.ndim == ndim and not memcmp(known.lengths, lengths, ndim * sizeof(np.npy_intp)):
                if known.level == (known.useful if wanted < 0 else wanted):
                    return known
        shape = tuple([lengths[a] for a in range(ndim)])
        known = Multilevel.__new__(Multilevel, shape, self.axes, self.rules, self.sample_type, level)
        if not known.has_many_bands():
            self.recent.insert(0, known)
            del self.recent[RECENT:]
        return known

    def for_signal(self, ndarray signal not None, level):
        """The transform of an array of that shape."""
        return self.find(np.PyArray_NDIM(signal), np.PyArray_DIMS(signal), level)

    def for_band(self, ndarray band not None, int depth, int level):
        """The transform that has such a band at `depth`, and even lengths on the way; or None."""
        cdef np.npy_intp lengths[c.WC_MAX_DIMENSIONS]
        cdef int ndim = np.PyArray_NDIM(band), a, axis
        memcpy(lengths, np.PyArray_DIMS(band), ndim * sizeof(np.npy_intp))
        for a in range(len(self.axes)):
            axis = self.axes[a]
            for _ in range(depth):
                if not 0 < lengths[axis] < PY_SSIZE_T_MAX // 8:
                    return None
                lengths[axis] = 2 * lengths[axis] - ((<Rule?>self.rules[a]).extras[0] & ~1)
            if lengths[axis] < 1:
                return None
        return self.find(ndim, lengths, level)
