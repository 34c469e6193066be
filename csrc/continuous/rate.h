/* Raising the rate of complex samples, which are pairs, by WC_RATE_STEP. */
#ifndef WC_RATE_H
#define WC_RATE_H

#include "bandpass.h"
#include "runtime/simd.h"

/* A group is the outputs of one coarse sample. */
enum {
    GROUP_SAMPLES = 2 * WC_RATE_STEP,
    GROUP_VECTORS = GROUP_SAMPLES / LANES,
    GROUPS = 8 / GROUP_VECTORS
};

#define PART(i) ((i) % 2)

SPECIALISED vec splat_pair(const sample *pair) {
#if SAMPLE_BYTES == 4
    typedef double doubles __attribute__((vector_size(VECTOR_BYTES)));
    typedef int64_t bits __attribute__((vector_size(VECTOR_BYTES)));
    int64_t both;
    memcpy(&both, pair, sizeof both);
    return (vec)(doubles)(both | (bits){0});
#elif defined(__AVX512DQ__) && VECTOR_BYTES == 64
    return _mm512_broadcast_f64x2(_mm_loadu_pd(pair));
#elif defined(__FMA__) && VECTOR_BYTES == 32
    return _mm256_broadcast_pd((const __m128d *)pair);
#else
    const vec first = {pair[0], pair[1]};
    return SHUFFLE(first, first, PART);
#endif
}

SPECIALISED void raise_groups(const sample *taps, int tap_count, const sample *from, sample *to,
                              int groups) {
    vec sums[GROUPS][GROUP_VECTORS] = {0};
    UNROLLED_BY (2, int j = 0; j < tap_count; j++)
        UNROLLED_FOR (int g = 0; g < groups; g++) {
            const vec x = splat_pair(from + 2 * (g + j));
            UNROLLED_FOR (int v = 0; v < GROUP_VECTORS; v++)
                sums[g][v] = madd(x, load(taps + j * GROUP_SAMPLES + v * LANES), sums[g][v]);
        }
    prefetch(to, groups * GROUP_SAMPLES);
    UNROLLED_FOR (int g = 0; g < groups; g++)
        UNROLLED_FOR (int v = 0; v < GROUP_VECTORS; v++)
            store(to + g * GROUP_SAMPLES + v * LANES, sums[g][v]);
}

/* `from` starts at the first tap of the first group. */
static void raise_rate(const wc_bandpass *filters, const sample *from, sample *to,
                       ptrdiff_t groups) {
    const sample *taps = filters->taps;
    const int tap_count = filters->tap_count;
    ptrdiff_t g = 0;
    for (; g + GROUPS <= groups; g += GROUPS)
        raise_groups(taps, tap_count, from + 2 * g, to + g * GROUP_SAMPLES, GROUPS);
    for (; g < groups; g++)
        raise_groups(taps, tap_count, from + 2 * g, to + g * GROUP_SAMPLES, 1);
}

/* Only `count` of the outputs, `step` apart from `time` on. */
static void raise_sparsely(const wc_bandpass *filters, const sample *from, sample *to,
                           ptrdiff_t time, ptrdiff_t step, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++, time += step) {
        const sample *x = from + 2 * (time / WC_RATE_STEP);
        const sample *taps = (const sample *)filters->taps + 2 * (time % WC_RATE_STEP);
        sample re = 0, im = 0;
        for (int j = 0; j < filters->tap_count; j++) {
            re = scalar_madd(x[2 * j], taps[j * GROUP_SAMPLES], re);
            im = scalar_madd(x[2 * j + 1], taps[j * GROUP_SAMPLES], im);
        }
        to[2 * i] = re;
        to[2 * i + 1] = im;
    }
}

#endif
