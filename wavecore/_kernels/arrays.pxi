# Arrays as the kernels take them. NumPy's own interface is several times quicker than a buffer.


cdef inline bint has_type(ndarray array, dtype sample_type) noexcept:
    cdef dtype given = <dtype>np.PyArray_DESCR(array)
    return given is sample_type or np.PyArray_EquivTypes(given, sample_type)


cdef inline bint is_native(ndarray array, dtype sample_type) noexcept:
    return has_type(array, sample_type) and np.PyArray_ISCARRAY_RO(array)


cdef char *memory(ndarray array, Py_ssize_t size, bint written) except? NULL:
    """The data of an array that must be aligned, C-contiguous and `size` bytes long."""
    cdef bint usable = np.PyArray_ISCARRAY(array) if written else np.PyArray_ISCARRAY_RO(array)
    if not usable or np.PyArray_NBYTES(array) != size:
        check(c.WC_INVALID)
    return np.PyArray_BYTES(array)


cdef ndarray new_array(int ndim, const np.npy_intp *shape, dtype sample_type, char *data=NULL):
    Py_INCREF(sample_type)  # NumPy takes this reference
    return PyArray_NewFromDescr(
        &PyArray_Type, sample_type, ndim, shape, NULL, data, np.NPY_ARRAY_CARRAY if data else 0, NULL
    )


cdef ndarray new_view(ndarray base, char *data, int ndim, const np.npy_intp *shape):
    cdef ndarray view = new_array(ndim, shape, <dtype>np.PyArray_DESCR(base), data)
    np.set_array_base(view, base)
    return view
