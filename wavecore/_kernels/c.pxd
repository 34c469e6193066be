# The declarations of csrc/wavecore.h.

from libc.stdint cimport int64_t

cdef extern from "wavecore.h" nogil:
    enum: WC_MAX_AXES, WC_MAX_LEVELS, WC_MAX_WORKERS, WC_FIR_STRETCH_STEPS, WC_LIFTING_MAX_STEPS
    enum: WC_MAX_CHANNELS, WC_MBAND_STRETCH_SPANS, WC_QUINCUNX_MAX_STENCILS

    ctypedef enum wc_status:
        WC_OK, WC_NO_MEMORY, WC_INVALID, WC_TOO_LARGE
    ctypedef enum wc_type:
        WC_F32, WC_F64, WC_I32, WC_I64
    ctypedef enum wc_isa:
        WC_ISA_COUNT
    ctypedef enum wc_flow:
        WC_SPLIT, WC_MERGE

    ctypedef struct wc_stage
    ctypedef struct wc_multilevel

    const char *wc_isa_name(wc_isa isa)
    bint wc_isa_usable(wc_isa isa)
    const char *wc_compiler()

    ctypedef enum wc_extension:
        pass
    enum: WC_MAX_TERMS
    ctypedef struct wc_term:
        ptrdiff_t index
        double weight

    int wc_extend(wc_extension, ptrdiff_t, ptrdiff_t, ptrdiff_t, wc_term *)

    ctypedef struct wc_corner:
        ptrdiff_t rows, columns
        const double *weights

    ctypedef struct wc_fir_spec:
        wc_flow flow
        ptrdiff_t tap_count, offset
        const double *taps
        ptrdiff_t length
        ptrdiff_t band_length[2]
        wc_extension extension
        bint unfolds, reverses
        wc_corner corners[2][2]

    double wc_fir_error(const double *, ptrdiff_t)
    double wc_fir_conditioning(const double *, ptrdiff_t)
    wc_status wc_fir_new(const wc_fir_spec *spec, wc_type type, wc_isa isa, wc_stage **stage)

    ctypedef struct wc_stationary_spec:
        wc_flow flow
        ptrdiff_t tap_count, offset, spacing, length
        const double *taps
        int channels
        ptrdiff_t shifts[2]
        wc_extension extension

    wc_status wc_stationary_new(
        const wc_stationary_spec *spec, wc_type type, wc_isa isa, wc_stage **stage
    )

    ctypedef struct wc_lifting_step:
        int target, shift
        ptrdiff_t offset, tap_count
        const double *taps
        const double *inside_taps

    ctypedef struct wc_lifting_spec:
        wc_flow flow
        bint wraps
        ptrdiff_t length, step_count
        const wc_lifting_step *steps
        double scale[2]

    wc_status wc_lifting_new(const wc_lifting_spec *spec, wc_type type, wc_isa isa, wc_stage **stage)

    ctypedef enum wc_unitary_kind:
        WC_DENSE, WC_DCT, WC_HADAMARD

    ctypedef struct wc_mband_spec:
        wc_flow flow
        int channels
        ptrdiff_t vector_count, length, band_length, offset, term_count
        wc_unitary_kind kind
        const double *vectors
        const double *unitary
        const ptrdiff_t *source
        const double *scale
        const ptrdiff_t *halo_indices
        const double *halo_weights

    wc_status wc_mband_new(const wc_mband_spec *spec, wc_type type, wc_isa isa, wc_stage **stage)

    enum: WC_ALLPASS_MAX_ORDER
    ctypedef struct wc_recursion:
        int order
        double reflections[WC_ALLPASS_MAX_ORDER]
        ptrdiff_t warm_up

    ctypedef struct wc_allpass_spec:
        wc_flow flow
        wc_recursion recursion
        ptrdiff_t length
        bint repeats
        const double *closure

    wc_status wc_allpass_new(const wc_allpass_spec *spec, wc_type type, wc_isa isa, wc_stage **stage)
    wc_status wc_identity_new(wc_flow, wc_type, wc_stage **)
    wc_flow wc_stage_flow(const wc_stage *)
    int wc_stage_channels(const wc_stage *)
    ptrdiff_t wc_stage_band_length(const wc_stage *, ptrdiff_t, int)
    ptrdiff_t wc_stage_after(const wc_stage *)
    ptrdiff_t wc_stage_margin(const wc_stage *)
    ptrdiff_t wc_stage_table_bytes(const wc_stage *)
    void wc_stage_free(wc_stage *stage)

    void *wc_block_new(size_t)
    size_t wc_block_bytes(const void *)
    void wc_block_free(void *)
    void wc_blocks_release()
    void wc_workspace_free()

    ctypedef struct wc_stream:
        pass
    ctypedef struct wc_stream_spec:
        const wc_stage *stage
        int levels
        ptrdiff_t items, width, lead, trail

    wc_status wc_stream_new(const wc_stream_spec *, wc_stream **)
    void wc_stream_free(wc_stream *)
    void wc_stream_count(const wc_stream *, ptrdiff_t, bint, ptrdiff_t *)
    wc_status wc_stream_split(wc_stream *, const void *, ptrdiff_t, bint, char **)
    ptrdiff_t *wc_stream_taken(wc_stream *)
    ptrdiff_t wc_stream_waiting(const wc_stream *, int)
    void wc_stream_get_queue(const wc_stream *, int, void *)
    wc_status wc_stream_set_queue(wc_stream *, int, const void *, ptrdiff_t)
    ptrdiff_t wc_stream_samples(const wc_stream *, const ptrdiff_t *)
    wc_status wc_stream_merge(wc_stream *, char **, const ptrdiff_t *, void *)

    wc_status wc_extremes(const void *data, ptrdiff_t count, wc_type type, wc_isa isa, int64_t *bounds)

    ctypedef enum wc_format:
        WC_BOOL, WC_UINT8, WC_FLOAT16, WC_FLOAT32, WC_FLOAT64
    enum: WC_MAX_DIMENSIONS
    ctypedef struct wc_view:
        char *data
        wc_format format
        int dimensions
        ptrdiff_t shape[WC_MAX_DIMENSIONS]
        ptrdiff_t strides[WC_MAX_DIMENSIONS]
        wc_type type
        wc_isa isa

    wc_status wc_view_copy(const wc_view *, wc_flow, void *)
    bint wc_view_suits(const wc_multilevel *, const wc_view *)
    wc_status wc_view_run(const wc_multilevel *, const wc_view *, void *, int, int64_t *)

    enum: WC_IN_PLACE_HALOS
    wc_status wc_in_place_run(const wc_multilevel *, const wc_multilevel *, void *, const wc_view *, int)

    ctypedef enum wc_cost:
        pass

    ctypedef struct wc_costing:
        wc_cost cost
        ptrdiff_t nodes, count
        double unit, energy
        bint is_complex
        wc_type type
        wc_isa isa

    wc_status wc_costs(const wc_costing *, const void *, double *)

    enum: WC_CLUES, WC_ADAPT_AXES

    ctypedef struct wc_adaptation:
        ptrdiff_t items
        ptrdiff_t shape[WC_ADAPT_AXES]
        ptrdiff_t guide_shape[WC_ADAPT_AXES]
        const ptrdiff_t *places[WC_ADAPT_AXES]
        const double *noise
        const double *guide_noise
        int radii[2][WC_ADAPT_AXES]
        double weights[2][WC_CLUES]
        double share, floor
        bint is_complex
        wc_type type
        wc_isa isa

    wc_status wc_adapt(const wc_adaptation *, const void *, void *)

    ctypedef enum wc_rule:
        pass
    ctypedef struct wc_shrinkage:
        wc_rule rule
        double ratio
        bint is_complex
        wc_type type
        wc_isa isa

    wc_status wc_shrink(
        const wc_shrinkage *spec,
        const double *thresholds,
        ptrdiff_t rows,
        ptrdiff_t count,
        const void *input,
        void *output,
    )
    wc_status wc_shrink_each(
        const wc_shrinkage *spec,
        const void *thresholds,
        ptrdiff_t count,
        const void *input,
        void *output,
    )

    void wc_refine(
        const double *mask,
        ptrdiff_t tap_count,
        ptrdiff_t spacing,
        const double *coarse,
        ptrdiff_t coarse_count,
        double *fine,
        ptrdiff_t fine_count,
    )

    enum: WC_DUAL_TREE_MAX_AXES
    ctypedef struct wc_dual_tree:
        int bits[WC_DUAL_TREE_MAX_AXES]
        bint complex_signal, continues
        wc_type type
        wc_isa isa

    ctypedef struct wc_multilevel_spec:
        int axes, levels
        const ptrdiff_t *batch
        const ptrdiff_t *length
        const wc_stage **stages
        const ptrdiff_t *band_offsets

    wc_status wc_multilevel_new(const wc_multilevel_spec *spec, wc_multilevel **multilevel)
    wc_status wc_dual_tree_new(const wc_multilevel_spec *, const wc_dual_tree *, wc_multilevel **)
    void wc_multilevel_free(wc_multilevel *multilevel)
    wc_status wc_multilevel_run(const wc_multilevel *multilevel, const void *input, void *output, int workers)
    wc_status wc_multilevel_run_apart(const wc_multilevel *multilevel, void *signal, char **bands, int workers)

    ctypedef struct wc_quincunx
    ctypedef struct wc_tap:
        int row, column
        double weight

    ctypedef struct wc_stencil:
        int target, shift
        ptrdiff_t tap_count
        const wc_tap *taps

    ctypedef struct wc_quincunx_spec:
        wc_flow flow
        bint is_pair, wraps, repeats, lifts, transposes
        ptrdiff_t stencil_count
        const wc_stencil *stencils
        double scale[2]

    wc_status wc_quincunx_new(
        const wc_quincunx_spec *spec, wc_type type, wc_isa isa, wc_quincunx **level
    )
    void wc_quincunx_free(wc_quincunx *level)

    ctypedef struct wc_quincunx_layout:
        int levels
        const ptrdiff_t *batch
        const ptrdiff_t *length
        const wc_quincunx *pair
        const wc_quincunx *single
        const ptrdiff_t *band_offsets

    wc_status wc_quincunx_multilevel_new(const wc_quincunx_layout *, wc_multilevel **)
    wc_status wc_quincunx_run_apart(const wc_multilevel *, int, void *, char **, int)

    ctypedef struct wc_port
    ctypedef struct wc_images:
        ptrdiff_t items, rows, columns
        void *signal
        void *bands[2]
        wc_port *port

    wc_status wc_port_new(const wc_view *view, wc_flow flow, wc_port **port)
    void wc_port_free(wc_port *port)

    ctypedef struct wc_allpass_quincunx:
        wc_flow flow
        bint diagonal
        wc_recursion recursion
        wc_type type
        wc_isa isa

    wc_status wc_allpass_quincunx_run(const wc_allpass_quincunx *, const wc_images *, int workers)

    enum: WC_RATE_STEP, WC_MAX_DEPTH, WC_LEAST_BLOCK, WC_MAX_RATE_TAPS
    ctypedef struct wc_range:
        ptrdiff_t begin, end

    ctypedef struct wc_bandpass
    ctypedef struct wc_bandpass_spec:
        ptrdiff_t size, rows, bins, reach
        bint is_complex
        const double *gains
        const ptrdiff_t *used
        int depth, tap_count
        const double *taps

    ctypedef enum wc_form:
        WC_COMPLEX

    ctypedef struct wc_bandpass_job:
        const void *signal
        bint is_complex
        ptrdiff_t items
        wc_range held
        wc_form form
        double unit
        wc_range outputs
        ptrdiff_t step
        char *output
        ptrdiff_t item_bytes, row_bytes
        const ptrdiff_t *places

    wc_status wc_bandpass_new(const wc_bandpass_spec *, wc_type, wc_isa, wc_bandpass **)
    void wc_bandpass_free(wc_bandpass *filters)
    wc_status wc_bandpass_run(const wc_bandpass *filters, const wc_bandpass_job *job, int workers)

    ctypedef struct wc_squeezing:
        ptrdiff_t items, rows, length
        const ptrdiff_t *order
        const double *borders
        const double *weights
        wc_type type
        wc_isa isa

    wc_status wc_squeeze(const wc_squeezing *spec, const void *input, void *output, int workers)
    wc_status wc_best_path(const float *, const double *, ptrdiff_t, ptrdiff_t, ptrdiff_t *)

    enum: WC_SHIFTS_MAX_AXES
    ctypedef struct wc_shifts:
        int axes
        ptrdiff_t items, spacing
        ptrdiff_t lengths[4]
        double taps[4][2][2]
        const void *bands[16]
        void *signal
        wc_type type
        wc_isa isa

    wc_status wc_average_shifts(const wc_shifts *spec, int workers)
