# Arrays as the kernels take them. NumPy's own interface is several times quicker than a buffer.


cdef inline bint has_type(ndarray array, dtype sample_type) noexcept:
    cdef dtype given = <dtype>np.PyArray_DESCR(array)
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
