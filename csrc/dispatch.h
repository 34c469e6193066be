/* One table of kernels per instruction set. */
#ifndef WC_DISPATCH_H
#define WC_DISPATCH_H

#include "stage.h"

typedef struct {
    ptrdiff_t vector_bytes;
    wc_kernel *fir[WC_TYPE_COUNT];
} wc_kernels;

/* NULL if this processor cannot run `isa`. */
const wc_kernels *wc_kernels_for(wc_isa isa);

#endif
