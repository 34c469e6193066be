#include "stationary.h"

#include <stdlib.h>

#include "runtime/dispatch.h"

static bool valid(const wc_stationary_spec *spec) {
    const bool smooths = spec->channels == 1 && spec->flow == WC_SPLIT;
    const bool mirrors = spec->extension == WC_SYMMETRIC || spec->extension == WC_REFLECT;
    return (smooths || spec->channels == 2) &&
           (spec->extension == WC_PERIODIC ||
            (smooths && mirrors && spec->tap_count <= WC_STATIONARY_HALO)) &&
           spec->length >= 1 && spec->tap_count >= 1 &&
           spec->length <= PTRDIFF_MAX / 8 / spec->tap_count && spec->spacing >= 0 &&
           spec->spacing <= 2 * spec->length && spec->offset <= 0 &&
           -spec->offset < spec->tap_count && llabs(spec->shifts[0]) <= spec->length &&
           llabs(spec->shifts[1]) <= spec->length;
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
    const bool splits = spec->flow == WC_SPLIT, wraps = spec->extension == WC_PERIODIC;
    const ptrdiff_t span = (taps - 1) * spec->spacing;
    ptrdiff_t first[2];
    wc_range reach = {0, 0};
    for (int c = 0; c < 2; c++) {
        const ptrdiff_t start = spec->shifts[c % spec->channels] + spec->offset * spec->spacing;
        first[c] = splits ? start : -start - span;
        reach = wc_hull(reach, (wc_range){first[c], first[c] + span});
    }
    const ptrdiff_t before = wc_min(-reach.begin, length), after = wc_min(reach.end, length);
    const ptrdiff_t mirror = 2 * length - 1 - (spec->extension == WC_REFLECT);
    *built = (wc_stationary){
        .base = {.apply = kernels->stationary[type],
                 .flow = spec->flow,
                 .channels = spec->channels,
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
                 .edge_inputs = wc_max(before, after) + !wraps,
                 .wraps = wraps},
        .band_length = {length, length},
        .tap_count = taps,
        .first = {first[0], first[1]},
        .spacing = spec->spacing,
        .reach = reach,
        .period = wraps ? length : wc_max(mirror + (spec->extension == WC_SYMMETRIC), 1),
        .mirror = mirror,
    };
    for (ptrdiff_t j = 0; j < taps; j++)
        for (int c = 0; c < spec->channels; c++)
            wc_put(built->weights, type, 2 * j + c,
                   spec->taps[c * taps + (splits ? j : taps - 1 - j)]);
    *stage = &built->base;
    return WC_OK;
}
