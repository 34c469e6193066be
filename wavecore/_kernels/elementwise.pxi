# Kernels that need no plan.


def extremes(ndarray array not None):
    """The least and the greatest value of an aligned, C-contiguous array of int32 or int64."""
    cdef int64_t bounds[2]
    cdef c.wc_status status
    cdef c.wc_type sample_type = c.WC_I32 if np.PyArray_ITEMSIZE(array) == 4 else c.WC_I64
    cdef ptrdiff_t count = np.PyArray_SIZE(array)
    cdef const char *read = memory(array, np.PyArray_NBYTES(array), False)
    with nogil:
        status = c.wc_extremes(read, count, sample_type, isa, bounds)
    check(status)
    return bounds[0], bounds[1]


def copy(ndarray target not None, ndarray source not None):
    """Copy between a native array and one of any layout and type, or else return False."""
    cdef c.wc_view view
    cdef c.wc_flow flow
    cdef c.wc_status status
    cdef char *samples
    if not has_shape(target, np.PyArray_NDIM(source), np.PyArray_DIMS(source)):
        return False
    if not np.PyArray_ISWRITEABLE(target) or np.PyArray_SIZE(source) == 0:
        return False
    if np.PyArray_ISCARRAY(target) and view_of(&view, source, type_of(target), False):
        flow, samples = c.WC_SPLIT, np.PyArray_BYTES(target)
    elif np.PyArray_ISCARRAY_RO(source) and view_of(&view, target, type_of(source), True):
        flow, samples = c.WC_MERGE, np.PyArray_BYTES(source)
    else:
        return False
    if np.PyArray_ISCOMPLEX(source) and not pair_as_double(&view, samples):
        return False
    with nogil:
        status = c.wc_view_copy(&view, flow, samples)
    check(status)
    return True


def extension_terms(str extension, given, ptrdiff_t length, ptrdiff_t block):
    """For each position, the indices and the weights of the samples that add up to its value."""
    cdef const Py_ssize_t[::1] positions = as_indices(given)
    cdef c.wc_term terms[c.WC_MAX_TERMS]
    cdef c.wc_extension code = EXTENSION_CODES[extension]
    cdef np.npy_intp[2] shape = [positions.shape[0], c.WC_MAX_TERMS]
    cdef int i, count, most = 0
    indices, weights = np.PyArray_ZEROS(2, shape, np.NPY_INTP, 0), np.PyArray_ZEROS(2, shape, np.NPY_DOUBLE, 0)
    cdef Py_ssize_t *index = <Py_ssize_t *>np.PyArray_DATA(indices)
    cdef double *weight = <double *>np.PyArray_DATA(weights)
    for at in range(shape[0]):
        count = c.wc_extend(code, block, length, positions[at], terms)
        most = max(most, count)
        for i in range(count):
            index[at * shape[1] + i], weight[at * shape[1] + i] = terms[i].index, terms[i].weight
    return indices[:, : max(most, 1)].copy(), weights[:, : max(most, 1)].copy()


cdef Py_ssize_t describe_shrinkage(
    c.wc_shrinkage *spec, ndarray source, str rule, double ratio
) except -1:
    """Fill `spec`, and return the bytes of a sample."""
    spec.rule, spec.ratio, spec.isa = <c.wc_rule><int>RULES.index(rule), ratio, isa
    spec.is_complex = np.PyArray_ISCOMPLEX(source)
    cdef Py_ssize_t sample_bytes = np.PyArray_ITEMSIZE(source) // (1 + spec.is_complex)
    spec.type = c.WC_F32 if sample_bytes == 4 else c.WC_F64
    return sample_bytes


def shrink(ndarray source not None, ndarray target not None, thresholds, str rule, double ratio):
    """Two floating-point arrays of one type and size, cut into a run for each threshold."""
    cdef c.wc_shrinkage spec
    cdef Py_ssize_t sample_bytes = describe_shrinkage(&spec, source, rule, ratio)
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
):
    """The same with a threshold for each number, in the type of its parts."""
    cdef c.wc_shrinkage spec
    cdef Py_ssize_t sample_bytes = describe_shrinkage(&spec, source, rule, ratio)
    cdef Py_ssize_t size = np.PyArray_NBYTES(source)
    cdef ptrdiff_t count = size // sample_bytes
    cdef const char *each = memory(thresholds, np.PyArray_SIZE(source) * sample_bytes, False)
    cdef const char *read = memory(source, size, False)
    cdef char *written = memory(target, size, True)
    cdef c.wc_status status
    with nogil:
        status = c.wc_shrink_each(&spec, each, count, read, written)
    check(status)


def adapt(
    ndarray band not None,
    ndarray guide not None,
    ndarray noises not None,
    list places,
    tuple radii,
    ndarray weights not None,
    double share=0,
    double floor=1,
):
    """As wc_adapt(), on items along the first axis. `noises` has a row for the band and one for its guide."""
    cdef list parents = []
    cdef c.wc_adaptation spec
    cdef c.wc_status status
    cdef int axes = np.PyArray_NDIM(band) - 1, a, slot
    cdef ptrdiff_t first = 0
    if not 0 < axes <= c.WC_ADAPT_AXES or np.PyArray_NDIM(guide) != 1 + axes or len(guide) != len(band):
        check(c.WC_INVALID)
    if not has_type(guide, type_of(band)):
        check(c.WC_INVALID)
    memset(&spec, 0, sizeof(spec))
    for slot in range(c.WC_ADAPT_AXES):
        spec.shape[slot] = spec.guide_shape[slot] = 1
        spec.places[slot] = NULL if places is None else &first
    for a in range(axes):
        slot = c.WC_ADAPT_AXES - 1 if a == axes - 1 else a  # an image's rows are slices, which keeps the rings small
        spec.shape[slot], spec.guide_shape[slot] = np.PyArray_DIM(band, 1 + a), np.PyArray_DIM(guide, 1 + a)
        spec.radii[0][slot], spec.radii[1][slot] = radii
        if places is not None:
            parents.append(as_indices(places[a]))
            spec.places[slot] = <const ptrdiff_t *>memory(parents[a], spec.shape[slot] * sizeof(ptrdiff_t), False)
    spec.items, spec.share, spec.floor = len(band), share, floor
    spec.noise = doubles(noises, 2 * spec.items)
    spec.guide_noise = spec.noise + spec.items
    memcpy(spec.weights, doubles(weights, 2 * c.WC_CLUES), sizeof(spec.weights))
    spec.is_complex, spec.type, spec.isa = np.PyArray_ISCOMPLEX(band), <c.wc_type>sample_code(type_of(band)), isa
    cdef const char *read = memory(guide, np.PyArray_NBYTES(guide), False)
    cdef char *written = memory(band, np.PyArray_NBYTES(band), True)
    with nogil:
        status = c.wc_adapt(&spec, read, written)
    check(status)


def costs(ndarray nodes not None, str cost, double unit, double energy):
    """That of each entry along the first axis of a native floating-point array, as in wc_costing."""
    cdef c.wc_costing spec
    cdef c.wc_status status
    spec.cost, spec.unit, spec.energy = <c.wc_cost><int>("energy", "entropy", "l1").index(cost), unit, energy
    spec.nodes, spec.count = len(nodes), np.PyArray_SIZE(nodes) // len(nodes)
    spec.is_complex, spec.type, spec.isa = np.PyArray_ISCOMPLEX(nodes), <c.wc_type>sample_code(type_of(nodes)), isa
    cdef ndarray result = np.PyArray_EMPTY(1, np.PyArray_DIMS(nodes), np.NPY_DOUBLE, False)
    cdef const char *read = memory(nodes, np.PyArray_NBYTES(nodes), False)
    cdef double *written = <double *>np.PyArray_DATA(result)
    with nogil:
        status = c.wc_costs(&spec, read, written)
    check(status)
    return result


def refine(const double[::1] mask, ptrdiff_t spacing, const double[::1] coarse, double[::1] fine):
    with nogil:
        c.wc_refine(
            &mask[0], mask.shape[0], spacing, &coarse[0], coarse.shape[0], &fine[0], fine.shape[0]
        )


def iterated(ndarray low not None, ndarray high not None, int level, np.npy_intp size, double sign):
    """What a coefficient of each channel becomes over so many levels, times their root of two each.

    Both come after a zero, and are padded to `size`. The second is also multiplied by `sign`.
    """
    cdef Py_ssize_t count = np.PyArray_SIZE(low), length = 1, j
    cdef int depth
    if not 0 < level < 48 or size < (count - 1) * ((<Py_ssize_t>1 << level) - 1) + 2:
        check(c.WC_INVALID)
    cdef np.npy_intp room = 2 * count + size
    cdef ndarray work = np.PyArray_EMPTY(1, &room, np.NPY_DOUBLE, False)
    cdef list results = [np.PyArray_ZEROS(1, &size, np.NPY_DOUBLE, False) for _ in range(2)]
    cdef double *taps = <double *>np.PyArray_DATA(work)
    cdef const double *given[2]
    given[0], given[1] = doubles(low, count), doubles(high, count)
    for j in range(count):
        taps[j], taps[count + j] = sqrt(2) * given[0][j], sign * sqrt(2) * given[1][j]

    # The levels before the last are shared, and take turns in the halves of `work`.
    cdef double *coarse = taps + 2 * count
    cdef double *fine = coarse + size // 2
    coarse[0] = 1
    for depth in range(level - 1):
        c.wc_refine(taps, count, 1 << depth, coarse, length, fine, length + ((count - 1) << depth))
        coarse, fine, length = fine, coarse, length + ((count - 1) << depth)
    for j in range(2):
        fine = <double *>np.PyArray_DATA(<ndarray>results[j]) + 1
        c.wc_refine(taps + j * count, count, 1 << (level - 1), coarse, length, fine, length + ((count - 1) << (level - 1)))
    return results


def average_shifts(list bands not None, ndarray taps not None, Py_ssize_t spacing, int workers):
    """A new signal, as in wc_shifts, from native real bands of one shape."""
    cdef c.wc_shifts spec
    cdef c.wc_status status
    cdef ndarray first = bands[0]
    cdef int ndim = np.PyArray_NDIM(first), a
    spec.axes, spec.items, spec.spacing, spec.isa = len(taps), 1, spacing, isa
    if not 0 < spec.axes <= min(ndim, c.WC_SHIFTS_MAX_AXES) or len(bands) != 1 << spec.axes:
        check(c.WC_INVALID)
    spec.type = <c.wc_type>sample_code(type_of(first))
    memcpy(spec.taps, doubles(taps, 4 * spec.axes), 4 * spec.axes * sizeof(double))
    for a in range(ndim):
        if a < ndim - spec.axes:
            spec.items *= np.PyArray_DIM(first, a)
        else:
            spec.lengths[a - (ndim - spec.axes)] = np.PyArray_DIM(first, a)
    for a in range(len(bands)):
        spec.bands[a] = memory(bands[a], np.PyArray_NBYTES(first), False)
    cdef ndarray signal = new_array(ndim, np.PyArray_DIMS(first), type_of(first))
    spec.signal = np.PyArray_BYTES(signal)
    with nogil:
        status = c.wc_average_shifts(&spec, workers)
    check(status)
    return signal
