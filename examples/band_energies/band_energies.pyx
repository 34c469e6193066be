# cython: language_level=3, boundscheck=False, wraparound=False
"""The energy in each band of many short signals, whose coefficients never leave the cache."""

from cython.parallel import prange, threadid
from wavecore cimport capi

import os

import numpy as np
import wavecore

cdef const capi.wavecore_api *api = capi.wavecore_import()


cdef void add_up(const capi.wavecore_plan *plan, const float *data, double *energies, ptrdiff_t bands) noexcept nogil:
    cdef capi.wavecore_band band
    cdef ptrdiff_t b, i
    for b in range(bands):
        api.band(plan, b, &band)
        for i in range(band.offset, band.offset + band.size):
            energies[b] += data[i] * data[i]


def band_energies(const float[:, ::1] signals, wavelet, level=None):
    """For each row of `signals`: the energy of the approximation, then of the details from coarse to fine."""
    lender = wavecore.Plan(signals.shape[1], np.float32, wavelet, level)  # it must outlive the loop
    cdef const capi.wavecore_plan *plan
    cdef capi.wavecore_info info
    api.borrow(lender, &plan)
    api.describe(plan, &info)

    cdef int threads = os.cpu_count() or 1
    cdef float[:, ::1] data = np.empty((threads, info.data_size), np.float32)
    cdef double[:, ::1] energies = np.zeros((signals.shape[0], info.band_count))
    cdef int[::1] codes = np.empty(signals.shape[0], np.intc)
    cdef Py_ssize_t row
    for row in prange(signals.shape[0], nogil=True, num_threads=threads):
        codes[row] = api.run(plan, capi.WAVECORE_FORWARD, &signals[row, 0], &data[threadid(), 0], 1)
        if codes[row] == capi.WAVECORE_OK:
            add_up(plan, &data[threadid(), 0], &energies[row, 0], info.band_count)

    if code := np.min(codes, initial=capi.WAVECORE_OK):
        raise RuntimeError(api.explain(code).decode())
    return np.asarray(energies)
