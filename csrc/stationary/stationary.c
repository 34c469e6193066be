#include "stationary.h"

#include <stdlib.h>

#include "runtime/dispatch.h"

static bool valid(const wc_stationary_spec *spec) {
    return spec->length >= 1 && spec->tap_count >= 1 && spec->spacing >= 0 &&
           spec->spacing <= spec->length && spec->offset <= 0 && -spec->offset < spec->tap_count &&
           spec->length <= PTRDIFF_MAX / 4 / spec->tap_count;
}

wc_status wc_stationary_new(const wc_stationary_spec *spec, wc_type type, wc_isa isa,
                            wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->stationary[type] || !valid(spec))
        return WC_INVALID;
    const ptrdiff_t taps = spec->tap_count, length = spec->length, bytes = wc_type_bytes(type);
    wc_stationary *built = malloc(sizeof *built + 2 * taps * sizeof(double));
    if (!built)
        return WC_NO_MEMORY;

    /* The transpose takes the taps in reverse. */
    const bool splits = spec->flow == WC_SPLIT;
    const ptrdiff_t first = (splits ? spec->offset : 1 - taps - spec->offset) * spec->spacing;
    const ptrdiff_t before = wc_min(-first, length);
    const ptrdiff_t after = wc_min(first + (taps - 1) * spec->spacing, length);
    *built = (wc_stationary){
        .base = {.apply = kernels->stationary[type],
                 .flow = spec->flow,
                 .channels = 2,
                 .undecimated = true,
                 .sample_bytes = bytes,
                 .scratch_bytes = wc_whole_lines(2 * taps * (ptrdiff_t)sizeof(void *)) +
                                  2 * 4 * WC_STATIONARY_HALO * bytes,
                 .length = length,
                 .band_length = built->band_length,
                 .block_steps = 1,
                 .before = before,
                 .after = after,
                 .edge_outputs = wc_max(before, after),
                 .edge_inputs = wc_max(before, after),
                 .wraps = true},
        .band_length = {length, length},
        .tap_count = taps,
        .first = first,
        .spacing = spec->spacing,
    };
    for (ptrdiff_t j = 0; j < taps; j++)
        for (int c = 0; c < 2; c++)
            wc_put(built->weights, type, 2 * j + c,
                   spec->taps[c * taps + (splits ? j : taps - 1 - j)]);
    *stage = &built->base;
    return WC_OK;
}
