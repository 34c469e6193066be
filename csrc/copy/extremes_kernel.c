/* The range of an array of integers, in one pass. */
#include "runtime/simd.h"
#include "runtime/util.h"

enum { STRIDE = 4 * LANES };

void KERNEL_NAME(wc_extremes)(const void *data, ptrdiff_t count, int64_t bounds[2]) {
    const signed_integer *values = data;
    signed_integer least[STRIDE], greatest[STRIDE];
    for (int lane = 0; lane < STRIDE; lane++)
        least[lane] = greatest[lane] = values[0];

    ptrdiff_t i = 0;
    for (; i + STRIDE <= count; i += STRIDE) {
        prefetch((const sample *)values + i, STRIDE);
        /* Left rolled, the loop becomes vector minima and maxima, which have no operator. */
        UNROLLED_BY (1, int lane = 0; lane < STRIDE; lane++) {
            const signed_integer value = values[i + lane];
            least[lane] = value < least[lane] ? value : least[lane];
            greatest[lane] = value > greatest[lane] ? value : greatest[lane];
        }
    }

    bounds[0] = bounds[1] = values[0];
    for (int lane = 0; lane < STRIDE; lane++) {
        const signed_integer rest = values[wc_min(i + lane, count - 1)];
        const signed_integer low = rest < least[lane] ? rest : least[lane];
        const signed_integer high = rest > greatest[lane] ? rest : greatest[lane];
        bounds[0] = low < bounds[0] ? low : bounds[0];
        bounds[1] = high > bounds[1] ? high : bounds[1];
    }
}
