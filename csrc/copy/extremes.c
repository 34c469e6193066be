#include "runtime/dispatch.h"
#include "runtime/util.h"

wc_status wc_extremes(const void *data, ptrdiff_t count, wc_type type, wc_isa isa,
                      int64_t bounds[2]) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->extremes[type] || count < 1)
        return WC_INVALID;
    kernels->extremes[type](data, count, bounds);
    return WC_OK;
}
