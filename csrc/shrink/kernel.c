/* The threshold rules, by magnitude. A NaN fails every comparison, and so comes through. */
#include <float.h>

#include "runtime/simd.h"
#include "runtime/util.h"

typedef struct {
    vec low, high;
    vec slope;   /* of the firm rule, between the two */
    vec inverse; /* of `low` */
} levels;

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

SPECIALISED levels levels_of(vec low, vec high, vec slope) {
    const vec inverse = splat(1) / low, largest = splat(BY_WIDTH(FLT_MAX, DBL_MAX));
    return (levels){low, high, slope, choose(inverse < largest, inverse, largest)};
}

/* The levels of the next few numbers, from those of a threshold of one. */
SPECIALISED levels next_levels(const sample *each, levels unit) {
    const vec low = load(each);
    return levels_of(low, low * unit.high, unit.slope);
}

/* Two vectors of samples. If it `varies`, a lane whose threshold is zero comes through as it is. */
SPECIALISED void shrink_vectors(const sample *from, sample *to, const sample *each, wc_rule rule,
                                bool is_complex, bool varies, levels given) {
    if (is_complex) {
        const levels at = varies ? next_levels(each, given) : given;
        vec real, imag;
        load_unzipped(from, &real, &imag);
        vec factor = complex_factor(real, imag, rule, at);
        factor = varies ? choose(at.low == splat(0), splat(1), factor) : factor;
        store_zipped(to, real * factor, imag * factor);
    } else {
        UNROLLED_FOR (int v = 0; v < 2; v++) {
            const levels at = varies ? next_levels(each + v * LANES, given) : given;
            const vec x = load(from + v * LANES), shrunk = shrink_reals(x, rule, at);
            store(to + v * LANES, varies ? choose(at.low == splat(0), x, shrunk) : shrunk);
        }
    }
}

SPECIALISED void shrink(const sample *from, sample *to, const sample *each, ptrdiff_t count,
                        wc_rule rule, bool is_complex, bool varies, levels at) {
    const int step = 2 * LANES >> is_complex;
    ptrdiff_t i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        prefetch(from + i, 2 * LANES);
        shrink_vectors(from + i, to + i, each, rule, is_complex, varies, at);
        if (varies) {
            prefetch(each, step);
            each += step;
        }
    }
    sample rest[2 * LANES] = {0}, its_thresholds[2 * LANES] = {0};
    copy_few(rest, from + i, count - i, LANES);
    if (varies)
        copy_few(its_thresholds, each, (count - i) >> is_complex, LANES);
    shrink_vectors(rest, rest, its_thresholds, rule, is_complex, varies, at);
    copy_few(to + i, rest, count - i, LANES);
}

SPECIALISED void by_rule(const wc_shrinkage *spec, const sample *from, sample *to,
                         const sample *each, ptrdiff_t count, bool varies, double threshold) {
    const levels at = levels_of(splat((sample)threshold), splat((sample)(threshold * spec->ratio)),
                                splat((sample)(1 / (1 - 1 / spec->ratio))));
    const bool is_complex = spec->is_complex;
    switch (spec->rule) {
    case WC_SOFT: shrink(from, to, each, count, WC_SOFT, is_complex, varies, at); break;
    case WC_HARD: shrink(from, to, each, count, WC_HARD, is_complex, varies, at); break;
    case WC_GARROTE: shrink(from, to, each, count, WC_GARROTE, is_complex, varies, at); break;
    default: shrink(from, to, each, count, WC_FIRM, is_complex, varies, at);
    }
}

void KERNEL_NAME(wc_shrink)(const wc_shrinkage *spec, double threshold, const void *each,
                            const void *input, void *output, ptrdiff_t count) {
    if (each)
        by_rule(spec, input, output, each, count, true, 1);
    else if ((sample)threshold == 0)
        memmove(output, input, count * sizeof(sample));
    else
        by_rule(spec, input, output, NULL, count, false, threshold);
}
