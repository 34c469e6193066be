/* The threshold rules, by magnitude. A NaN fails every comparison, and so comes through. */
#include <float.h>

#include "../dispatch.h"
#include "../simd.h"

typedef struct {
    vec low, high;
    vec slope;   /* of the firm rule, between the two */
    vec inverse; /* of `low` */
} levels;

SPECIALISED vec choose(mask condition, vec yes, vec no) {
    return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}

SPECIALISED vec shrink_reals(vec x, wc_rule rule, levels at) {
    const mask sign = (mask)x & (mask)splat((sample)-0.0);
    const vec size = (vec)((mask)x ^ sign), soft = x - (vec)((mask)at.low | sign);
    switch (rule) {
    case WC_HARD: return choose(size < at.low, splat(0), x);
    case WC_SOFT: return choose(size <= at.low, splat(0), soft);
    case WC_GARROTE: return choose(size <= at.low, splat(0), x - at.low * (at.low / x));
    default: return choose(size <= at.low, splat(0), choose(size < at.high, soft * at.slope, x));
    }
}

SPECIALISED vec square_root(vec value) {
    UNROLLED_BY (1, int lane = 0; lane < LANES; lane++)
        value[lane] = BY_WIDTH(__builtin_sqrtf, __builtin_sqrt)(value[lane]);
    return value;
}

/* Measured in thresholds, a magnitude overflows or underflows only where that changes nothing. */
SPECIALISED vec complex_factor(vec real, vec imag, wc_rule rule, levels at) {
    const vec a = real * at.inverse, b = imag * at.inverse, one = splat(1), power = a * a + b * b;
    if (rule == WC_HARD)
        return choose(power < one - splat(2 * BY_WIDTH(FLT_EPSILON, DBL_EPSILON)), splat(0), one);
    vec factor = one - one / (rule == WC_GARROTE ? power : square_root(power));
    if (rule == WC_FIRM)
        factor = choose(factor * at.slope < one, factor * at.slope, one);
    return choose(power <= one, splat(0), factor);
}

SPECIALISED void shrink_vectors(const sample *from, sample *to, wc_rule rule, bool is_complex,
                                levels at) {
    if (is_complex) {
        vec real, imag;
        load_unzipped(from, &real, &imag);
        const vec factor = complex_factor(real, imag, rule, at);
        store_zipped(to, real * factor, imag * factor);
    } else {
        UNROLLED_FOR (int v = 0; v < 2; v++)
            store(to + v * LANES, shrink_reals(load(from + v * LANES), rule, at));
    }
}

SPECIALISED void shrink(const sample *from, sample *to, ptrdiff_t count, wc_rule rule,
                        bool is_complex, levels at) {
    ptrdiff_t i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        prefetch(from + i, 2 * LANES);
        shrink_vectors(from + i, to + i, rule, is_complex, at);
    }
    sample rest[2 * LANES] = {0};
    copy_few(rest, from + i, count - i, LANES);
    shrink_vectors(rest, rest, rule, is_complex, at);
    copy_few(to + i, rest, count - i, LANES);
}

void KERNEL_NAME(wc_shrink)(const wc_shrinkage *spec, double threshold, const void *input,
                            void *output, ptrdiff_t count) {
    const sample low = (sample)threshold, largest = BY_WIDTH(FLT_MAX, DBL_MAX);
    if (low == 0) {
        memmove(output, input, count * sizeof(sample));
        return;
    }
    const levels at = {splat(low), splat((sample)(threshold * spec->ratio)),
                       splat((sample)(1 / (1 - 1 / spec->ratio))),
                       splat(1 / low < largest ? 1 / low : largest)};
    switch (spec->rule) {
    case WC_SOFT: shrink(input, output, count, WC_SOFT, spec->is_complex, at); break;
    case WC_HARD: shrink(input, output, count, WC_HARD, spec->is_complex, at); break;
    case WC_GARROTE: shrink(input, output, count, WC_GARROTE, spec->is_complex, at); break;
    default: shrink(input, output, count, WC_FIRM, spec->is_complex, at);
    }
}
