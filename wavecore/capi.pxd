# The declarations of wavecore_capi.h, which has the contracts. It is in wavecore.get_include().

cdef extern from "wavecore_capi.h":
    enum: WAVECORE_API_VERSION
    enum: WAVECORE_FORWARD, WAVECORE_INVERSE, WAVECORE_ADJOINT, WAVECORE_INVERSE_ADJOINT
    enum: WAVECORE_FLOAT32, WAVECORE_FLOAT64, WAVECORE_INT32, WAVECORE_INT64
    enum: WAVECORE_COMPLEX64, WAVECORE_COMPLEX128
    enum: WAVECORE_OK, WAVECORE_REFUSED, WAVECORE_INVALID, WAVECORE_OVERLAP
    enum: WAVECORE_NO_MEMORY, WAVECORE_OVERFLOW

    ctypedef struct wavecore_plan

    ctypedef struct wavecore_info:
        int type, ndim, levels
        const ptrdiff_t *shape
        ptrdiff_t signal_size, data_size, band_count

    ctypedef struct wavecore_band:
        int level, paired, ndim
        const ptrdiff_t *shape
        ptrdiff_t offset, size

    ctypedef struct wavecore_api:
        int version
        int (*borrow)(object python_plan, const wavecore_plan **plan) except -1
        int (*run)(const wavecore_plan *plan, int direction, const void *input, void *output, int workers) noexcept nogil
        int (*describe)(const wavecore_plan *plan, wavecore_info *info) noexcept nogil
        int (*band)(const wavecore_plan *plan, ptrdiff_t index, wavecore_band *band) noexcept nogil
        const char *(*explain)(int code) noexcept nogil

    const wavecore_api *wavecore_import() except NULL
