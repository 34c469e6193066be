# New arrays. Large ones take their memory from csrc/runtime/blocks.c, and own it as usual.


cdef extern from "numpy/arrayobject.h":
    ctypedef struct PyTypeObject:
        pass
    ctypedef struct PyDataMemAllocator:
        void *(*malloc)(void *, size_t) noexcept
        void *(*calloc)(void *, size_t, size_t) noexcept
        void *(*realloc)(void *, void *, size_t) noexcept
        void (*free)(void *, void *, size_t) noexcept
    ctypedef struct PyDataMem_Handler:
        char name[127]
        int version
        PyDataMemAllocator allocator

    PyTypeObject PyArray_Type
    object PyType_GenericAlloc(PyTypeObject *, Py_ssize_t)
    object PyDataMem_SetHandler(object)
    ndarray PyArray_NewFromDescr(
        PyTypeObject *, dtype, int, const np.npy_intp *, const np.npy_intp *, void *, int, void *
    )


cdef enum:
    LARGE_BYTES = 4 << 20


cdef void *allocate(void *context, size_t size) noexcept:
    return c.wc_block_new(size)


cdef void *allocate_zeros(void *context, size_t count, size_t size) noexcept:
    cdef void *block = c.wc_block_new(count * size)
    return memset(block, 0, count * size) if block else NULL


cdef void *reallocate(void *context, void *old, size_t size) noexcept:
    cdef void *block = c.wc_block_new(size)
    if block and old:
        memcpy(block, old, min(size, c.wc_block_bytes(old)))
        c.wc_block_free(old)
    return block


cdef void release(void *context, void *block, size_t size) noexcept:
    if block:
        c.wc_block_free(block)


cdef PyDataMem_Handler blocks
memcpy(blocks.name, b"wavecore", 9)
blocks.version = 1
blocks.allocator.malloc, blocks.allocator.calloc = allocate, allocate_zeros
blocks.allocator.realloc, blocks.allocator.free = reallocate, release
cdef object BLOCKS = PyCapsule_New(&blocks, "mem_handler", NULL)


cdef ndarray wrap(char *data, int ndim, const np.npy_intp *shape, dtype sample_type):
    cdef int flags = np.NPY_ARRAY_CARRAY if data else 0
    Py_INCREF(sample_type)  # NumPy takes this reference
    return PyArray_NewFromDescr(&PyArray_Type, sample_type, ndim, shape, NULL, data, flags, NULL)


cdef ndarray new_array(int ndim, const np.npy_intp *shape, dtype sample_type):
    cdef double size = sample_type.itemsize
    for i in range(ndim):
        size *= shape[i]
    if size < LARGE_BYTES:
        return wrap(NULL, ndim, shape, sample_type)
    usual = PyDataMem_SetHandler(BLOCKS)
    try:
        return wrap(NULL, ndim, shape, sample_type)
    finally:
        PyDataMem_SetHandler(usual)


cdef ndarray new_view(ndarray base, char *data, int ndim, const np.npy_intp *shape):
    cdef ndarray view = wrap(data, ndim, shape, type_of(base))
    np.set_array_base(view, base)
    return view


cdef dict kept_zeros = {}  # the latest, if they are small


cdef ndarray zeros(np.npy_intp size):
    """At least so many bytes, never to be written. Fresh ones would cost a fault for each page."""
    cdef ndarray found = kept_zeros.get(None)
    if found is None or np.PyArray_NBYTES(found) < size:
        found = np.PyArray_ZEROS(1, &size, np.NPY_UINT8, False)
        if size <= 2 * LARGE_BYTES:
            kept_zeros[None] = found
    return found


def empty(tuple shape not None, dtype sample_type not None):
    """As `numpy.empty`."""
    cdef np.npy_intp lengths[64]
    cdef int ndim = len(shape)
    if ndim > 64:
        raise ValueError(f"an array can have at most 64 axes, got {ndim}")
    for i in range(ndim):
        lengths[i] = shape[i]
    return new_array(ndim, lengths, sample_type)


def release_memory():
    """Give back the kept blocks, and this thread's scratch memory."""
    kept_zeros.clear()
    c.wc_blocks_release()
    c.wc_workspace_free()
