/* The multilevel algorithm's step. It is a sum of shifted copies, which the compiler vectorises. */
#include "runtime/util.h"

/* Each block of the output stays in the first-level cache while all the taps are added to it. */
enum { BLOCK = WC_KIB };

void wc_refine(const double *restrict mask, ptrdiff_t tap_count, ptrdiff_t spacing,
               const double *restrict coarse, ptrdiff_t coarse_count, double *restrict fine,
               ptrdiff_t fine_count) {
    for (ptrdiff_t begin = 0; begin < fine_count; begin += BLOCK) {
        const wc_range block = {begin, wc_min(begin + BLOCK, fine_count)};
        for (ptrdiff_t n = block.begin; n < block.end; n++)
            fine[n] = 0;
        for (ptrdiff_t k = 0; k < tap_count; k++) {
            const ptrdiff_t shift = k * spacing;
            const wc_range part = wc_intersect(block, (wc_range){shift, shift + coarse_count});
            for (ptrdiff_t n = part.begin; n < part.end; n++)
                fine[n] += mask[k] * coarse[n - shift];
        }
    }
}
