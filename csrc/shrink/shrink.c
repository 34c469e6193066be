/* Thresholds. The kernel takes one for all its numbers, unless it is given one for each. */
#include "runtime/dispatch.h"
#include "runtime/util.h"

wc_status wc_shrink(const wc_shrinkage *spec, const double *thresholds, ptrdiff_t rows,
                    ptrdiff_t count, const void *input, void *output) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->shrink[spec->type])
        return WC_INVALID;
    const ptrdiff_t row_bytes = count * wc_type_bytes(spec->type);
    for (ptrdiff_t r = 0; r < rows; r++)
        kernels->shrink[spec->type](spec, thresholds[r], NULL, (const char *)input + r * row_bytes,
                                    (char *)output + r * row_bytes, count);
    return WC_OK;
}

wc_status wc_shrink_each(const wc_shrinkage *spec, const void *thresholds, ptrdiff_t count,
                         const void *input, void *output) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    if (!kernels || spec->type >= WC_TYPE_COUNT || !kernels->shrink[spec->type])
        return WC_INVALID;
    kernels->shrink[spec->type](spec, 0, thresholds, input, output, count);
    return WC_OK;
}
