#include "dispatch.h"

#define FLOATS(kernel) kernel##_f32, kernel##_f64
#define INTEGERS(kernel) kernel##_i32, kernel##_i64

#define DEFINE_KERNELS(isa, bytes)                                                                 \
    wc_kernel FLOATS(wc_fir_##isa), FLOATS(wc_lifting_##isa), INTEGERS(wc_lifting_##isa);          \
    wc_kernel FLOATS(wc_mband_##isa), FLOATS(wc_allpass_##isa), FLOATS(wc_stationary_##isa);       \
    wc_allpass_image_kernel FLOATS(wc_allpass_image_##isa);                                        \
    wc_quincunx_kernel FLOATS(wc_quincunx_##isa), INTEGERS(wc_quincunx_##isa);                     \
    wc_butterflies_kernel FLOATS(wc_butterflies_##isa);                                            \
    wc_accumulate_kernel FLOATS(wc_accumulate_##isa);                                              \
    wc_shrink_kernel FLOATS(wc_shrink_##isa);                                                      \
    wc_turn_kernel FLOATS(wc_turn_##isa);                                                          \
    wc_scan INTEGERS(wc_extremes_##isa);                                                           \
    static const wc_kernels isa = {                                                                \
        .vector_bytes = bytes,                                                                     \
        .fir = {FLOATS(wc_fir_##isa)},                                                             \
        .lifting = {FLOATS(wc_lifting_##isa), INTEGERS(wc_lifting_##isa)},                         \
        .mband = {FLOATS(wc_mband_##isa)},                                                         \
        .allpass = {FLOATS(wc_allpass_##isa)},                                                     \
        .allpass_image = {FLOATS(wc_allpass_image_##isa)},                                         \
        .quincunx = {FLOATS(wc_quincunx_##isa), INTEGERS(wc_quincunx_##isa)},                      \
        .butterflies = {FLOATS(wc_butterflies_##isa)},                                             \
        .accumulate = {FLOATS(wc_accumulate_##isa)},                                               \
        .stationary = {FLOATS(wc_stationary_##isa)},                                               \
        .shrink = {FLOATS(wc_shrink_##isa)},                                                       \
        .turn = {FLOATS(wc_turn_##isa), FLOATS(wc_turn_##isa)},                                    \
        .extremes = {NULL, NULL, INTEGERS(wc_extremes_##isa)},                                     \
    }

DEFINE_KERNELS(baseline, 16);
#ifdef __x86_64__
DEFINE_KERNELS(avx2, 32);
DEFINE_KERNELS(avx512, 64);

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void) {
#ifdef WC_EMULATE_AVX512 /* the self-test's 64-byte vectors, built from baseline instructions */
    return true;
#else
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
#endif
}
#endif

const wc_kernels *wc_kernels_for(wc_isa isa) {
    switch (isa) {
    case WC_BASELINE: return &baseline;
#ifdef __x86_64__
    case WC_AVX2: return has_avx2() ? &avx2 : NULL;
    case WC_AVX512: return has_avx512() ? &avx512 : NULL;
#endif
    default: return NULL;
    }
}

wc_status wc_extremes(const void *data, ptrdiff_t count, wc_type type, wc_isa isa,
                      int64_t bounds[2]) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->extremes[type] || count < 1)
        return WC_INVALID;
    kernels->extremes[type](data, count, bounds);
    return WC_OK;
}

wc_status wc_turn(const wc_plane *plane, wc_type type, wc_isa isa) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || wc_min(plane->rows, plane->columns) < WC_TURN_LEAST)
        return WC_INVALID;
    kernels->turn[type](plane);
    return WC_OK;
}

wc_status wc_shrink(const wc_shrinkage *spec, const double *thresholds, ptrdiff_t rows,
                    ptrdiff_t count, const void *input, void *output) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->shrink[spec->type])
        return WC_INVALID;
    const ptrdiff_t row_bytes = count * wc_type_bytes(spec->type);
    for (ptrdiff_t r = 0; r < rows; r++)
        kernels->shrink[spec->type](spec, thresholds[r], NULL, (const char *)input + r * row_bytes,
                                    (char *)output + r * row_bytes, count);
    return WC_OK;
}

wc_status wc_shrink_each(const wc_shrinkage *spec, const void *thresholds, ptrdiff_t count,
                         const void *input, void *output) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->shrink[spec->type])
        return WC_INVALID;
    kernels->shrink[spec->type](spec, 0, thresholds, input, output, count);
    return WC_OK;
}

bool wc_isa_usable(wc_isa isa) {
    return wc_kernels_for(isa) != NULL;
}

const char *wc_isa_name(wc_isa isa) {
    static const char *const names[WC_ISA_COUNT] = {"baseline", "avx2", "avx512"};
    return names[isa];
}

const char *wc_compiler(void) {
#ifdef __clang__
    return "Clang " __clang_version__;
#else
    return "GCC " __VERSION__;
#endif
}
