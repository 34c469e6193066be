/* One table of kernels per instruction set. */
#ifndef WC_DISPATCH_H
#define WC_DISPATCH_H

#include "allpass.h"
#include "forest.h"
#include "quincunx.h"
#include "stage.h"

typedef void wc_scan(const void *data, ptrdiff_t count, int64_t bounds[2]);

typedef void wc_turn_kernel(const wc_plane *plane);

/* One threshold serves every number, unless `each` has their own. */
typedef void wc_shrink_kernel(const wc_shrinkage *spec, double threshold, const void *each,
                              const void *input, void *output, ptrdiff_t count);

/* An entry is NULL for a type that the kernel does not take. */
typedef struct {
    ptrdiff_t vector_bytes;
    wc_kernel *fir[WC_TYPE_COUNT], *lifting[WC_TYPE_COUNT], *mband[WC_TYPE_COUNT];
    wc_kernel *allpass[WC_TYPE_COUNT], *stationary[WC_TYPE_COUNT];
    wc_allpass_image_kernel *allpass_image[WC_TYPE_COUNT];
    wc_quincunx_kernel *quincunx[WC_TYPE_COUNT];
    wc_butterflies_kernel *butterflies[WC_TYPE_COUNT];
    wc_accumulate_kernel *accumulate[WC_TYPE_COUNT];
    wc_shrink_kernel *shrink[WC_TYPE_COUNT];
    wc_turn_kernel *turn[WC_TYPE_COUNT];
    wc_scan *extremes[WC_TYPE_COUNT];
} wc_kernels;

/* NULL if this processor cannot run `isa`. */
const wc_kernels *wc_kernels_for(wc_isa isa);

#endif
