/* A chunk of numbers becomes their terms, which are then added up node by node. */
#include <float.h>

#include "runtime/simd.h"
#include "runtime/util.h"

enum { CHUNK = 512, SUMS = 4 };

/* With x = 2^e m and m within a factor of root two of one, log m = 2 atanh((m - 1) / (m + 1)). */
SPECIALISED vec logarithm(vec x) {
    const int fraction_bits = BY_WIDTH(FLT_MANT_DIG, DBL_MANT_DIG) - 1, terms = BY_WIDTH(5, 10);
    const mask root_half = (mask)splat((sample)0.70710678118654752440);
    const mask one = (mask)splat(1), shifted = (mask)x + (one - root_half);
    const mask fraction = shifted & (((signed_integer)1 << fraction_bits) - 1);
    const vec m = (vec)(fraction + root_half);

    /* The biased exponent lands in the last places of a large power of two. */
    typedef BY_WIDTH(uint32_t, uint64_t) bits __attribute__((vector_size(VECTOR_BYTES)));
    const vec large = splat(BY_WIDTH(0x1p23f, 0x1p52));
    const vec e = (vec)((bits)shifted >> fraction_bits | (bits)large) -
                  (large + (BY_WIDTH(FLT_MAX_EXP, DBL_MAX_EXP) - 1));

    const vec z = (m - 1) / (m + 1), square = z * z;
    vec series = splat((sample)2 / (2 * terms - 1));
    UNROLLED_FOR (int k = terms - 2; k >= 0; k--)
        series = madd(series, square, splat((sample)2 / (2 * k + 1)));
    return madd(e, splat((sample)0.69314718055994530942), series * z);
}

SPECIALISED vec term(const sample *numbers, wc_cost cost, bool is_complex, vec unit, vec weight) {
    vec real = load(numbers), imag = {0};
    if (cost == WC_MAGNITUDES && !is_complex)
        return (vec)((mask)real & ~(mask)splat((sample)-0.0)) * unit;
    if (is_complex)
        load_unzipped(numbers, &real, &imag);
    real *= unit;
    imag *= unit;
    const vec power = is_complex ? madd(real, real, imag * imag) : real * real;
    if (cost != WC_ENTROPY)
        return cost == WC_ENERGY ? power : square_root(power);
    const vec share = power * weight;
    return -share * logarithm(share);
}

SPECIALISED void find_terms(const wc_costing *spec, const sample *numbers, sample *terms,
                            ptrdiff_t count, wc_cost cost, bool is_complex) {
    const vec unit = splat((sample)spec->unit), weight = splat((sample)(1 / spec->energy));
    ptrdiff_t i = 0;
    UNROLLED_BY (2, ; i < (count & -LANES); i += LANES) {
        prefetch(numbers + (i << is_complex), LANES << is_complex);
        store(terms + i, term(numbers + (i << is_complex), cost, is_complex, unit, weight));
    }
    if (i < count) {
        sample rest[2 * LANES] = {0};
        copy_few(rest, numbers + (i << is_complex), (count - i) << is_complex, LANES);
        store(terms + i, term(rest, cost, is_complex, unit, weight));
    }
}

SPECIALISED void by_cost(const wc_costing *spec, const sample *numbers, sample *terms,
                         ptrdiff_t count, bool is_complex) {
    switch (spec->cost) {
    case WC_ENERGY: find_terms(spec, numbers, terms, count, WC_ENERGY, is_complex); break;
    case WC_ENTROPY: find_terms(spec, numbers, terms, count, WC_ENTROPY, is_complex); break;
    default: find_terms(spec, numbers, terms, count, WC_MAGNITUDES, is_complex);
    }
}

/* Each lane adds only a few terms before the sum goes on in double precision. */
static inline double sum_of(const sample *terms, ptrdiff_t count) {
    double sum = 0;
    ptrdiff_t i = 0;
    if (count >= SUMS * LANES) {
        vec sums[SUMS] = {0};
        for (; i + SUMS * LANES <= count; i += SUMS * LANES)
            UNROLLED_FOR (int s = 0; s < SUMS; s++)
                sums[s] += load(terms + i + s * LANES);
        const vec all = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        UNROLLED_FOR (int lane = 0; lane < LANES; lane++)
            sum += all[lane];
    }
    for (; i < count; i++)
        sum += terms[i];
    return sum;
}

void KERNEL_NAME(wc_costs)(const wc_costing *spec, const void *nodes, double *costs) {
    const ptrdiff_t total = spec->nodes * spec->count;
    ptrdiff_t missing = spec->count;
    double sum = 0;
    for (ptrdiff_t first = 0; first < total; first += CHUNK) {
        const ptrdiff_t count = wc_min(CHUNK, total - first);
        sample terms[CHUNK];
        if (spec->is_complex)
            by_cost(spec, (const sample *)nodes + 2 * first, terms, count, true);
        else
            by_cost(spec, (const sample *)nodes + first, terms, count, false);

        for (ptrdiff_t i = 0, run; i < count; i += run) {
            run = wc_min(missing, count - i);
            sum += sum_of(terms + i, run);
            if ((missing -= run) == 0) {
                *costs++ = sum;
                sum = 0;
                missing = spec->count;
            }
        }
    }
}
