# Kernels that need no plan.


def extremes(ndarray array not None, str isa):
    """The least and the greatest value of an aligned, C-contiguous array of int32 or int64."""
    cdef int64_t bounds[2]
    cdef c.wc_status status
    cdef c.wc_isa code = isa_code(isa)
    cdef c.wc_type sample_type = c.WC_I32 if np.PyArray_ITEMSIZE(array) == 4 else c.WC_I64
    cdef ptrdiff_t count = np.PyArray_SIZE(array)
    cdef const char *read = memory(array, np.PyArray_NBYTES(array), False)
    with nogil:
        status = c.wc_extremes(read, count, sample_type, code, bounds)
    check(status)
    return bounds[0], bounds[1]


cdef int contiguous_axis(ndarray array) noexcept:
    for axis in range(np.PyArray_NDIM(array)):
        if np.PyArray_STRIDE(array, axis) == np.PyArray_ITEMSIZE(array):
            if np.PyArray_DIM(array, axis) >= c.WC_TURN_LEAST:
                return axis
    return -1


def turn(ndarray source not None, ndarray target not None, str isa):
    """Copy between arrays of one type that are contiguous along different axes, or return False."""
    cdef int ndim = np.PyArray_NDIM(source), axis
    cdef int along = contiguous_axis(source), across = contiguous_axis(target)
    cdef Py_ssize_t size = np.PyArray_ITEMSIZE(source)
    if along < 0 or across < 0 or along == across or size not in (4, 8):
        return False
    if not (
        has_type(source, <dtype>np.PyArray_DESCR(target))
        and has_shape(target, ndim, np.PyArray_DIMS(source))
        and np.PyArray_ISWRITEABLE(target)
    ):
        return False
    cdef np.npy_intp *shape = np.PyArray_DIMS(source)
    cdef np.npy_intp *read = np.PyArray_STRIDES(source)
    cdef np.npy_intp *written = np.PyArray_STRIDES(target)
    # NumPy's flag is not enough: it aligns a complex64 as its parts.
    cdef size_t offsets = <size_t>np.PyArray_DATA(source) | <size_t>np.PyArray_DATA(target)
    for axis in range(ndim):
        offsets |= read[axis] | written[axis]
    if offsets % size:
        return False

    cdef c.wc_plane plane
    plane.rows, plane.input_pitch = shape[across], read[across] // size
    plane.columns, plane.output_pitch = shape[along], written[along] // size
    cdef Py_ssize_t i, rest, planes = np.PyArray_SIZE(source) // (plane.rows * plane.columns)
    cdef c.wc_isa code = isa_code(isa)
    cdef c.wc_status status = c.WC_OK
    with nogil:
        for i in range(planes):
            plane.input, plane.output, rest = np.PyArray_DATA(source), np.PyArray_DATA(target), i
            for axis in range(ndim - 1, -1, -1):
                if axis != along and axis != across:
                    plane.input = <const char *>plane.input + rest % shape[axis] * read[axis]
                    plane.output = <char *>plane.output + rest % shape[axis] * written[axis]
                    rest //= shape[axis]
            status = c.wc_turn(&plane, c.WC_F32 if size == 4 else c.WC_F64, code)
    check(status)
    return True


cdef Py_ssize_t describe_shrinkage(
    c.wc_shrinkage *spec, ndarray source, str rule, double ratio, str isa
) except -1:
    """Fill `spec`, and return the bytes of a sample."""
    spec.rule, spec.ratio, spec.isa = <c.wc_rule><int>RULES.index(rule), ratio, isa_code(isa)
    spec.is_complex = np.PyArray_ISCOMPLEX(source)
    cdef Py_ssize_t sample_bytes = np.PyArray_ITEMSIZE(source) // (1 + spec.is_complex)
    spec.type = c.WC_F32 if sample_bytes == 4 else c.WC_F64
    return sample_bytes


def shrink(ndarray source not None, ndarray target not None, thresholds, str rule, double ratio, str isa):
    """Two floating-point arrays of one type and size, cut into a run for each threshold."""
    cdef c.wc_shrinkage spec
    cdef Py_ssize_t sample_bytes = describe_shrinkage(&spec, source, rule, ratio, isa)
    cdef Py_ssize_t size = np.PyArray_NBYTES(source)
    cdef ndarray values = np.PyArray_FROM_OTF(thresholds, np.NPY_DOUBLE, np.NPY_ARRAY_IN_ARRAY)
    cdef const double *first = <const double *>np.PyArray_DATA(values)
    cdef ptrdiff_t rows = np.PyArray_SIZE(values), count = size // sample_bytes // rows
    cdef const char *read = memory(source, size, False)
    cdef char *written = memory(target, size, True)
    cdef c.wc_status status
    with nogil:
        status = c.wc_shrink(&spec, first, rows, count, read, written)
    check(status)


def shrink_each(
    ndarray source not None,
    ndarray target not None,
    ndarray thresholds not None,
    str rule,
    double ratio,
    str isa,
):
    """The same with a threshold for each number, in the type of its parts."""
    cdef c.wc_shrinkage spec
    cdef Py_ssize_t sample_bytes = describe_shrinkage(&spec, source, rule, ratio, isa)
    cdef Py_ssize_t size = np.PyArray_NBYTES(source)
    cdef ptrdiff_t count = size // sample_bytes
    cdef const char *each = memory(thresholds, np.PyArray_SIZE(source) * sample_bytes, False)
    cdef const char *read = memory(source, size, False)
    cdef char *written = memory(target, size, True)
    cdef c.wc_status status
    with nogil:
        status = c.wc_shrink_each(&spec, each, count, read, written)
    check(status)


def refine(const double[::1] mask, ptrdiff_t spacing, const double[::1] coarse, double[::1] fine):
    with nogil:
        c.wc_refine(
            &mask[0], mask.shape[0], spacing, &coarse[0], coarse.shape[0], &fine[0], fine.shape[0]
        )
