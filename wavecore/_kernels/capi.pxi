# The table that other projects' compiled code calls; wavecore/include/wavecore_capi.h has the contracts.


# What a wavecore_plan points to.
cdef struct Lent:
    c.wc_multilevel *handles[4]  # by direction; NULL if there are no levels
    int directions
    c.wc_isa isa
    size_t number_bytes, alignment
    int64_t limit  # on the magnitudes of an integer signal
    capi.wavecore_info info
    capi.wavecore_band *bands


cdef class Loan:
    """All that a plan lends. `natives` has what runs each of its directions, or None for a copy.

    Each of `bands` is (level, start, stop, shape, paired).
    """

    cdef Lent lent
    cdef list natives, shapes  # which must outlive that

    def __cinit__(self, list natives, dtype sample_type, tuple shape, int levels, list bands, int64_t limit):
        cdef Lent *lent = &self.lent
        self.natives, self.shapes = natives, []
        for direction, native in enumerate(natives):
            if isinstance(native, Multilevel):
                lent.handles[direction] = (<Multilevel>native).handle(direction)
            elif native is not None:
                lent.handles[direction] = (<QuincunxMultilevel?>native).handle
        lent.directions, lent.isa, lent.limit = len(natives), isa, limit
        lent.number_bytes, lent.alignment = sample_type.itemsize, part_bytes(sample_type)

        lent.info.type = sample_code(sample_type) + capi.WAVECORE_COMPLEX64 * (sample_type.kind == b"c")
        lent.info.ndim, lent.info.shape, lent.info.levels = len(shape), self.kept(shape), levels
        lent.info.signal_size, lent.info.data_size, lent.info.band_count = prod(shape), bands[-1][2], len(bands)
        lent.bands = <capi.wavecore_band *>PyMem_Malloc(len(bands) * sizeof(capi.wavecore_band))
        if not lent.bands:
            raise MemoryError
        for i, (level, start, stop, its_shape, paired) in enumerate(bands):
            lent.bands[i] = capi.wavecore_band(level, paired, len(its_shape), self.kept(its_shape), start, stop - start)

    def __dealloc__(self):
        PyMem_Free(self.lent.bands)

    cdef const ptrdiff_t *kept(self, tuple shape) except NULL:
        cdef ndarray lengths = as_indices(shape)
        self.shapes.append(lengths)
        return <const ptrdiff_t *>np.PyArray_DATA(lengths)

    @property
    def address(self):
        return <uintptr_t>&self.lent


cdef int api_borrow(object python_plan, const capi.wavecore_plan **plan) except -1:
    if not plan:
        raise ValueError("borrow was given a null pointer for its result")
    plan[0] = <const capi.wavecore_plan *><uintptr_t>import_module("wavecore.capi").borrow(python_plan)
    return capi.WAVECORE_OK


cdef bint is_too_large(const Lent *lent, const void *signal) noexcept nogil:
    cdef int64_t bounds[2]
    c.wc_extremes(signal, lent.info.signal_size, <c.wc_type>lent.info.type, lent.isa, bounds)
    return bounds[0] < -lent.limit or bounds[1] > lent.limit


cdef int api_run(
    const capi.wavecore_plan *plan, int direction, const void *input, void *output, int workers
) noexcept nogil:
    cdef const Lent *lent = <const Lent *>plan
    cdef uintptr_t read = <uintptr_t>input, written = <uintptr_t>output
    if not (lent and read and written) or (read | written) & (lent.alignment - 1):
        return capi.WAVECORE_INVALID
    if not (0 <= direction < lent.directions and 1 <= workers <= c.WC_MAX_WORKERS):
        return capi.WAVECORE_INVALID
    cdef size_t[2] sizes = [lent.info.signal_size * lent.number_bytes, lent.info.data_size * lent.number_bytes]
    cdef bint merges = direction_merges(direction)
    if read < written + sizes[not merges] and written < read + sizes[merges]:
        return capi.WAVECORE_OVERLAP
    if not lent.handles[direction]:
        memcpy(output, input, sizes[0])
        return capi.WAVECORE_OK
    if lent.directions == 2 and not merges and is_too_large(lent, input):
        return capi.WAVECORE_OVERFLOW
    if c.wc_multilevel_run(lent.handles[direction], input, output, workers) != c.WC_OK:
        return capi.WAVECORE_NO_MEMORY
    # The kernels wrap round, one-to-one, so a result that is a safe signal is the true one.
    if lent.directions == 2 and merges and is_too_large(lent, output):
        return capi.WAVECORE_OVERFLOW
    return capi.WAVECORE_OK


cdef int api_describe(const capi.wavecore_plan *plan, capi.wavecore_info *info) noexcept nogil:
    if not plan or not info:
        return capi.WAVECORE_INVALID
    info[0] = (<const Lent *>plan).info
    return capi.WAVECORE_OK


cdef int api_band(const capi.wavecore_plan *plan, ptrdiff_t index, capi.wavecore_band *band) noexcept nogil:
    if not plan or not band or not 0 <= index < (<const Lent *>plan).info.band_count:
        return capi.WAVECORE_INVALID
    band[0] = (<const Lent *>plan).bands[index]
    return capi.WAVECORE_OK


cdef const char *api_explain(int code) noexcept nogil:
    if code == capi.WAVECORE_OK:
        return "no error"
    if code == capi.WAVECORE_REFUSED:
        return "the plan does not run wholly in C"
    if code == capi.WAVECORE_INVALID:
        return "a pointer is null or misaligned, or a direction, an index or workers is out of range"
    if code == capi.WAVECORE_OVERLAP:
        return "the input and the output overlap"
    if code == capi.WAVECORE_NO_MEMORY:
        return "there is no memory for the working space"
    if code == capi.WAVECORE_OVERFLOW:
        return "the signal is too large for integer coefficients of its type"
    return "there is no such code"


cdef capi.wavecore_api api
api.version, api.borrow, api.run = capi.WAVECORE_API_VERSION, api_borrow, api_run
api.describe, api.band, api.explain = api_describe, api_band, api_explain
C_API = PyCapsule_New(&api, "wavecore.capi._table", NULL)
C_RUN, C_EXPLAIN = <uintptr_t>api.run, <uintptr_t>api.explain
