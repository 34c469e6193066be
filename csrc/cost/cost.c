/* The costs of wavelet packets. */
#include "runtime/dispatch.h"
#include "runtime/util.h"

wc_status wc_costs(const wc_costing *spec, const void *nodes, double *costs) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->costs[spec->type] || spec->count < 1)
        return WC_INVALID;
    kernels->costs[spec->type](spec, nodes, costs);
    return WC_OK;
}
