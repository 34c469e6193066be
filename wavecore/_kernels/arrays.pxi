# Arrays as the kernels take them. NumPy's own interface is several times quicker than a buffer.


cdef inline dtype type_of(ndarray array):
    return <dtype>np.PyArray_DESCR(array)


cdef inline bint has_type(ndarray array, dtype sample_type) noexcept:
    cdef dtype given = type_of(array)
    return given is sample_type or np.PyArray_EquivTypes(given, sample_type)


cdef inline bint is_native(ndarray array, dtype sample_type) noexcept:
    return has_type(array, sample_type) and np.PyArray_ISCARRAY_RO(array)


cdef inline bint has_shape(ndarray array, int ndim, const np.npy_intp *shape) noexcept:
    return np.PyArray_NDIM(array) == ndim and not memcmp(
        np.PyArray_DIMS(array), shape, ndim * sizeof(np.npy_intp)
    )


cdef inline bint can_overwrite(ndarray target, ndarray source) noexcept:
    """Whether a contiguous array is writable, and apart from another."""
    cdef char *written = np.PyArray_BYTES(target)
    cdef char *read = np.PyArray_BYTES(source)
    return np.PyArray_ISWRITEABLE(target) and (
        written + np.PyArray_NBYTES(target) <= read or read + np.PyArray_NBYTES(source) <= written
    )


cdef char *memory(ndarray array, Py_ssize_t size, bint written) except? NULL:
    """The data of an array that must be aligned, C-contiguous and `size` bytes long."""
    cdef bint usable = np.PyArray_ISCARRAY(array) if written else np.PyArray_ISCARRAY_RO(array)
    if not usable or np.PyArray_NBYTES(array) != size:
        check(c.WC_INVALID)
    return np.PyArray_BYTES(array)


cdef const double *doubles(ndarray array, Py_ssize_t count) except? NULL:
    return <const double *>memory(array, count * sizeof(double), False)


cdef ndarray as_indices(given):
    """NumPy 1's default integer is narrower on Windows."""
    return np.PyArray_FROM_OTF(given, np.NPY_INTP, np.NPY_ARRAY_IN_ARRAY)


cdef inline Py_ssize_t part_bytes(dtype given) noexcept:
    return given.itemsize >> (given.kind == b"c")


cdef int sample_code(dtype given) noexcept:
    """The wc_type of a number's parts, or -1 if the kernels have none."""
    cdef Py_ssize_t size = part_bytes(given)
    if given.kind not in b"fci" or size not in (4, 8) or not np.PyArray_ISNBO(given.byteorder):
        return -1
    return (c.WC_I32 if given.kind == b"i" else c.WC_F32) + (size == 8)


cdef int format_code(dtype given) noexcept:
    """The wc_format of a number's parts, or -1."""
    cdef Py_ssize_t size = part_bytes(given)
    cdef int doublings = (size > 1) + (size > 2) + (size > 4)
    if size > 8 or not np.PyArray_ISNBO(given.byteorder) or given.type not in b"?bBhHiIlLqQefdFD":
        return -1
    if given.kind in b"iu":
        return c.WC_UINT8 + 2 * doublings + (given.kind == b"i")
    if given.kind in b"fc":
        return c.WC_FLOAT16 + doublings - 1
    return c.WC_BOOL if given.kind == b"b" else -1


cdef bint view_of(c.wc_view *view, ndarray array, dtype sample_type, bint written) noexcept:
    """Describe an array that stands for samples of that type, if the C library can convert it."""
    cdef int ndim = np.PyArray_NDIM(array), axis
    cdef int format = format_code(type_of(array)), code = sample_code(sample_type)
    cdef bint is_complex = sample_type.kind == b"c"
    if format < 0 or code < 0 or not np.PyArray_ISALIGNED(array):
        return False
    if is_complex != np.PyArray_ISCOMPLEX(array) or (written and format == c.WC_FLOAT16):
        return False
    if sample_type.kind == b"i" and format >= c.WC_FLOAT16:
        return False
    view.data, view.dimensions, view.isa = np.PyArray_BYTES(array), ndim + is_complex, isa
    view.format, view.type = <c.wc_format>format, <c.wc_type>code
    for axis in range(ndim):
        view.shape[axis], view.strides[axis] = np.PyArray_DIM(array, axis), np.PyArray_STRIDE(array, axis)
    view.shape[ndim], view.strides[ndim] = 2, part_bytes(type_of(array))
    return True


cdef bint pair_as_double(c.wc_view *view, const char *samples) noexcept:
    """Have a plain copy take each complex64 whole. NumPy aligns one only as its parts."""
    cdef size_t offsets = <size_t>view.data | <size_t>samples
    view.dimensions -= 1
    for axis in range(view.dimensions):
        offsets |= view.strides[axis]
    if view.format != c.WC_FLOAT32 or view.type != c.WC_F32 or offsets % 8:
        return False
    view.format, view.type = c.WC_FLOAT64, c.WC_F64
    return True
