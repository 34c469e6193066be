# One level of a bank along one axis.


cdef class Stage:
    cdef c.wc_stage *handle

    def __dealloc__(self):
        c.wc_stage_free(self.handle)

    @property
    def after(self):
        return c.wc_stage_after(self.handle)

    @property
    def margin(self):
        return c.wc_stage_margin(self.handle)


def stationary_stage(
    ndarray taps not None,
    ptrdiff_t offset,
    ptrdiff_t spacing,
    ptrdiff_t length,
    bint merges,
    str sample_type,
    tuple shifts=(0, 0),
    str extension="periodic",
):
    cdef c.wc_stationary_spec spec
    spec.flow, spec.extension = c.WC_MERGE if merges else c.WC_SPLIT, EXTENSION_CODES[extension]
    spec.channels, spec.tap_count, spec.offset = len(taps), np.PyArray_SIZE(taps) // len(taps), offset
    spec.taps, spec.spacing, spec.length = doubles(taps, np.PyArray_SIZE(taps)), spacing, length
    spec.shifts[0], spec.shifts[1] = shifts
    cdef Stage stage = Stage.__new__(Stage)
    check(c.wc_stationary_new(&spec, TYPES[sample_type], isa, &stage.handle))
    return stage


def lifting_stage(
    list steps, tuple scale, ptrdiff_t length, bint wraps, bint merges, str sample_type
):
    """Each step is (target, shift, offset, taps); any rows of taps after the first are inside_taps."""
    cdef c.wc_lifting_step table[c.WC_LIFTING_MAX_STEPS]
    cdef const double[:, ::1] taps
    if len(steps) > c.WC_LIFTING_MAX_STEPS:
        check(c.WC_INVALID)
    for i, step in enumerate(steps):
        table[i].target, table[i].shift, table[i].offset, taps = step
        table[i].tap_count, table[i].taps = taps.shape[1], &taps[0, 0]
        table[i].inside_taps = &taps[1, 0] if taps.shape[0] > 1 else NULL

    cdef c.wc_lifting_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.wraps, spec.length, spec.step_count = wraps, length, len(steps)
    spec.steps = table
    spec.scale = scale
    cdef Stage stage = Stage()
    check(c.wc_lifting_new(&spec, TYPES[sample_type], isa, &stage.handle))
    return stage


def mband_stage(
    const double[:, ::1] vectors,
    const double[:, ::1] unitary,
    fast_form,
    tuple sizes,
    const Py_ssize_t[:, ::1] halo_indices,
    const double[:, ::1] halo_weights,
    bint merges,
    str sample_type,
):
    """`fast_form` is (kind, source, scale) or None; `sizes` is (length, band_length, offset)."""
    cdef const Py_ssize_t[::1] source
    cdef const double[::1] scale
    cdef c.wc_mband_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.channels, spec.unitary, spec.kind = unitary.shape[0], &unitary[0, 0], c.WC_DENSE
    spec.vector_count = vectors.shape[0]
    spec.vectors = &vectors[0, 0] if vectors.shape[0] else NULL
    if fast_form is not None:
        kind, source, scale = fast_form[0], as_indices(fast_form[1]), fast_form[2]
        spec.kind = c.WC_DCT if kind == "dct" else c.WC_HADAMARD
        spec.source, spec.scale = <const ptrdiff_t *>&source[0], &scale[0]
    spec.length, spec.band_length, spec.offset = sizes
    spec.term_count = halo_indices.shape[1]
    if halo_indices.shape[0]:
        spec.halo_indices = <const ptrdiff_t *>&halo_indices[0, 0]
        spec.halo_weights = &halo_weights[0, 0]
    cdef Stage stage = Stage()
    check(c.wc_mband_new(&spec, TYPES[sample_type], isa, &stage.handle))
    return stage


cdef c.wc_recursion recursion_of(const double[::1] reflections, ptrdiff_t warm_up) except *:
    cdef c.wc_recursion recursion
    if reflections.shape[0] > c.WC_ALLPASS_MAX_ORDER:
        check(c.WC_INVALID)
    recursion.order, recursion.warm_up = reflections.shape[0], warm_up
    for m in range(recursion.order):
        recursion.reflections[m] = reflections[m]
    return recursion


def allpass_stage(
    reflections,
    warm_up,
    const double[:, ::1] closure,
    ptrdiff_t length,
    bint repeats,
    bint merges,
    str sample_type,
):
    cdef c.wc_allpass_spec spec
    spec.flow = c.WC_MERGE if merges else c.WC_SPLIT
    spec.recursion = recursion_of(reflections, warm_up)
    spec.length, spec.repeats, spec.closure = length, repeats, NULL
    if closure is not None:
        spec.closure = &closure[0, 0]
    cdef Stage stage = Stage()
    check(c.wc_allpass_new(&spec, TYPES[sample_type], isa, &stage.handle))
    return stage
