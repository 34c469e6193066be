# The kernels of the continuous transform.

RATE_STEP = c.WC_RATE_STEP
MAX_DEPTH = c.WC_MAX_DEPTH
LEAST_BLOCK = c.WC_LEAST_BLOCK
MAX_RATE_TAPS = c.WC_MAX_RATE_TAPS
cdef tuple FORMS = ("complex", "real", "power", "magnitude")


cdef const ptrdiff_t *indices(ndarray array, Py_ssize_t count, Py_ssize_t limit) except? NULL:
    cdef const ptrdiff_t *values = <const ptrdiff_t *>memory(array, count * sizeof(ptrdiff_t), False)
    cdef Py_ssize_t i
    for i in range(count):
        if not 0 <= values[i] < limit:
            check(c.WC_INVALID)
    return values


cdef class Bandpass:
    """Filters that run by FFT, as in wc_bandpass_spec. `gains` is float64 or complex128."""

    cdef c.wc_bandpass *handle
    cdef Py_ssize_t rows, sample_bytes
    cdef readonly Py_ssize_t nbytes

    def __cinit__(
        self,
        ndarray gains not None,
        ndarray used not None,
        Py_ssize_t size,
        Py_ssize_t reach,
        dtype sample_type not None,
        int depth=0,
        ndarray taps=None,
    ):
        cdef c.wc_bandpass_spec spec
        spec.size, spec.reach, spec.depth = size, reach, depth
        spec.rows, spec.bins = (<object>gains).shape
        spec.is_complex = np.PyArray_ISCOMPLEX(gains)
        spec.gains = doubles(gains, spec.rows * spec.bins * (1 + spec.is_complex))
        used = as_indices(used)
        spec.used = indices(used, spec.rows, size + 1)
        spec.tap_count = len(taps) if depth else 0
        spec.taps = doubles(taps, spec.tap_count * c.WC_RATE_STEP) if depth else NULL
        self.rows, self.sample_bytes = spec.rows, part_bytes(sample_type)
        self.nbytes = (2 * size + int(used.sum()) * (1 + spec.is_complex)) * self.sample_bytes
        check(c.wc_bandpass_new(&spec, <c.wc_type>sample_code(sample_type), isa, &self.handle))

    def __dealloc__(self):
        c.wc_bandpass_free(self.handle)

    def run(
        self,
        ndarray signal not None,
        Py_ssize_t first_sample,
        ndarray output not None,
        Py_ssize_t first_output,
        ndarray places not None,
        str form,
        Py_ssize_t step,
        double unit,
        int workers,
    ):
        """From `signal`, as [item, sample], fill some rows of `output`, as [item, row, time]."""
        cdef c.wc_bandpass_job job
        cdef c.wc_status status
        job.items, held = (<object>signal).shape
        items, rows, count = (<object>output).shape
        job.is_complex, job.form = np.PyArray_ISCOMPLEX(signal), <c.wc_form><int>FORMS.index(form)
        job.signal = memory(signal, job.items * held * self.sample_bytes * (1 + job.is_complex), False)
        job.held = c.wc_range(first_sample, first_sample + held)
        job.outputs = c.wc_range(first_output, first_output + count)
        places = as_indices(places)
        job.step, job.unit, job.places = step, unit, indices(places, self.rows, rows)
        cdef Py_ssize_t number_bytes = self.sample_bytes * (1 + (job.form == c.WC_COMPLEX))
        if items != job.items or np.PyArray_ITEMSIZE(output) != number_bytes or not np.PyArray_ISBEHAVED(output):
            check(c.WC_INVALID)
        if count > 1 and np.PyArray_STRIDE(output, 2) != number_bytes:
            check(c.WC_INVALID)
        job.output = np.PyArray_BYTES(output)
        job.item_bytes, job.row_bytes = np.PyArray_STRIDE(output, 0), np.PyArray_STRIDE(output, 1)
        with nogil:
            status = c.wc_bandpass_run(self.handle, &job, workers)
        check(status)


def squeeze(ndarray source not None, ndarray order not None, ndarray borders not None, ndarray weights not None, int workers):
    """A new array like `source`, which is [item, row, time], as in wc_squeezing."""
    cdef c.wc_squeezing spec
    cdef c.wc_status status
    spec.items, spec.rows, spec.length = (<object>source).shape
    order = as_indices(order)
    spec.order, spec.borders = indices(order, spec.rows, spec.rows), doubles(borders, spec.rows - 1)
    spec.weights = doubles(weights, spec.rows)
    spec.type, spec.isa = <c.wc_type>sample_code(type_of(source)), isa
    cdef const char *read = memory(source, 2 * np.PyArray_SIZE(source) * part_bytes(type_of(source)), False)
    cdef ndarray target = new_array(3, np.PyArray_DIMS(source), type_of(source))
    cdef char *written = np.PyArray_BYTES(target)
    with nogil:
        status = c.wc_squeeze(&spec, read, written, workers)
    check(status)
    return target


def best_path(ndarray scores not None, ndarray tolls not None):
    """The row at each time, for float32 `scores` as [time, row]."""
    cdef np.npy_intp length, rows
    cdef c.wc_status status
    length, rows = (<object>scores).shape
    cdef const float *read = <const float *>memory(scores, length * rows * sizeof(float), False)
    cdef const double *costs = doubles(tolls, rows - 1)
    cdef ndarray path = np.PyArray_EMPTY(1, &length, np.NPY_INTP, False)
    cdef ptrdiff_t *written = <ptrdiff_t *>np.PyArray_DATA(path)
    with nogil:
        status = c.wc_best_path(read, costs, length, rows, written)
    check(status)
    return path
