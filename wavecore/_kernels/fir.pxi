# Two-channel banks of finite filters. People try hundreds of them, so a new one must be cheap.
#
# `filters` always means dec_lo, dec_hi, rec_lo and rec_hi, as the rows of a C-contiguous float64 array.


cdef ndarray new_filters(Py_ssize_t count):
    """Zeros that cannot be made writable, for the caller to fill."""
    cdef np.npy_intp[2] shape = [4, count]
    storage = PyBytes_FromStringAndSize(NULL, 4 * count * sizeof(double))
    cdef char *data = <char *>memset(PyBytes_AsString(storage), 0, 4 * count * sizeof(double))
    cdef ndarray filters = wrap(data, 2, shape, np.PyArray_DescrFromType(np.NPY_DOUBLE))
    np.PyArray_CLEARFLAGS(filters, np.NPY_ARRAY_WRITEABLE)
    np.set_array_base(filters, storage)
    return filters


cdef bint read_taps(given, double *taps, Py_ssize_t count) except -1:
    """Returns False unless it is so many plain floats of a sane size. A -0.0 becomes 0.0."""
    cdef Py_ssize_t j
    if np.PyArray_CheckExact(given):
        given = given.tolist()
    if type(given) not in (list, tuple) or len(given) != count:
        return False
    for j in range(count):
        tap = given[j]
        if not isinstance(tap, float) or not fabs(<double>tap) < 1e50:
            return False
        taps[j] = <double>tap + 0.0
    return True


def plain_filters(given, Py_ssize_t most):
    """The filters, read-only, if they are four of one even length and need no conversion."""
    if type(given) not in (list, tuple) or len(given) != 4:
        return None
    first = given[0]
    is_sequence = type(first) in (list, tuple) or (np.PyArray_CheckExact(first) and first.ndim == 1)
    cdef Py_ssize_t count = len(first) if is_sequence else 0, row
    if not 0 < count <= most or count % 2:
        return None
    cdef ndarray filters = new_filters(count)
    for row in range(4):
        if not read_taps(given[row], <double *>np.PyArray_DATA(filters) + row * count, count):
            return None
    return filters


def mirrored_filters(dec_lo, rec_lo):
    """The read-only filters of two low-pass ones that are symmetric or already of one even length."""
    cdef ndarray analysis = np.PyArray_FROM_OTF(dec_lo, np.NPY_DOUBLE, np.NPY_ARRAY_IN_ARRAY)
    cdef ndarray synthesis = np.PyArray_FROM_OTF(rec_lo, np.NPY_DOUBLE, np.NPY_ARRAY_IN_ARRAY)
    cdef Py_ssize_t first = np.PyArray_SIZE(analysis), second = np.PyArray_SIZE(synthesis)
    cdef Py_ssize_t count = (max(first, second) + 1) // 2 * 2, j
    cdef ndarray filters = new_filters(count)
    cdef double *dec = <double *>np.PyArray_DATA(filters)
    cdef double *rec = dec + 2 * count
    memcpy(dec + (count - first + 1) // 2, doubles(analysis, first), first * sizeof(double))
    memcpy(rec + (count - second) // 2, doubles(synthesis, second), second * sizeof(double))
    for j in range(count):
        dec[j], rec[j] = dec[j] + 0.0, rec[j] + 0.0
        dec[count + j], rec[count + j] = (rec[j], 0.0 - dec[j]) if j & 1 else (0.0 - rec[j], dec[j])
    return filters


def fir_error(ndarray filters not None):
    cdef Py_ssize_t count = np.PyArray_SIZE(filters) // 8 * 2
    return c.wc_fir_error(doubles(filters, 4 * count), count)


def fir_conditioning(ndarray filters not None):
    cdef Py_ssize_t count = np.PyArray_SIZE(filters) // 8 * 2
    return c.wc_fir_conditioning(doubles(filters, 4 * count), count)


cdef class FirRule(Rule):
    """A rule that makes its own stages, from `filters` and the fields of wc_fir_spec.

    `extensions` are those of the split, and of the transpose of the inverse, which `unfolds`. A
    subclass may have ``corners(length, dual, finer)``: the low and the high rows at the start, then
    at the end.
    """

    cdef public ndarray filters
    cdef public Py_ssize_t offset
    cdef public tuple extensions
    cdef public bint unfolds, reverses

    def make_stage(self, Py_ssize_t length, bint merges, bint dual, str sample_type, tuple finer):
        cdef c.wc_fir_spec spec
        cdef c.wc_corner *corner = &spec.corners[0][0]
        cdef Py_ssize_t count = np.PyArray_SIZE(self.filters) // 4, j
        cdef const double *filters = doubles(self.filters, 4 * count)
        memset(&spec, 0, sizeof(spec))
        spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
        spec.tap_count, spec.offset, spec.length = count, self.offset, length
        spec.band_length[0], spec.band_length[1] = self.band_length(length, False), self.band_length(length, True)
        spec.extension, spec.unfolds = EXTENSION_CODES[self.extensions[dual]], dual and self.unfolds
        spec.reverses = self.reverses
        corners = () if self.corners is None else self.corners(length, dual, finer)
        for rows in corners[:4]:
            corner.rows, corner.columns = rows.shape
            corner.weights = doubles(rows, corner.rows * corner.columns)
            corner += 1

        # A split convolves, so its weights on consecutive samples are the filters in reverse.
        reversed_taps = PyBytes_FromStringAndSize(NULL, 2 * count * sizeof(double))
        cdef double *taps = <double *>PyBytes_AsString(reversed_taps)
        for j in range(count):
            taps[j], taps[count + j] = filters[count - 1 - j], filters[2 * count - 1 - j]
        spec.taps = filters + 2 * count if dual else taps
        cdef Stage stage = Stage.__new__(Stage)
        check(c.wc_fir_new(&spec, TYPES[sample_type], isa, &stage.handle))
        return stage
