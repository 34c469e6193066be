/* The scratch of adaptive shrinkage: a few lines, and for each box a ring of the slices that it
 * spans along the outer axis, with every row summed along the last. */
#ifndef WC_ADAPTIVE_H
#define WC_ADAPTIVE_H

#include "runtime/util.h"

enum { WC_ADAPT_LINES = 3 };

/* In samples. It leaves room for whole vectors, and for a box to stick out at either end. */
static inline ptrdiff_t wc_adapt_pitch(const wc_adaptation *spec) {
    const ptrdiff_t longest = wc_max(spec->shape[2], spec->guide_shape[2]);
    return (longest + 15) / 16 * 16 + 2 * WC_MAX_BOX_RADIUS;
}

static inline ptrdiff_t wc_ring_slices(const wc_adaptation *spec, int box) {
    return wc_min(2 * spec->radii[box][0] + 1, spec->shape[0]);
}

#endif
